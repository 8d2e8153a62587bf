/* A growing array of pointers, none of them NULL. Zero-initialise it. */
#ifndef IMSRIG_BASE_VEC_H
#define IMSRIG_BASE_VEC_H

#include <stdbool.h>
#include <stddef.h>

struct vec {
    void **items;
    size_t len, cap;
};

/* VEC_EACH(const char *, name, &names) puts(name); break and continue work as usual. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are a type and a declared name */
#define VEC_EACH(type, var, v)                                                                     \
    for (size_t var##_at = 0, var##_once = 1; var##_once; var##_once = 0)                          \
        for (type var; var##_at < (v)->len && (var = (v)->items[var##_at], 1); var##_at++)
/* NOLINTEND(bugprone-macro-parentheses) */

void vec_push(struct vec *v, void *item);
void vec_remove_at(struct vec *v, size_t index); /* keeps the order */
bool vec_remove(struct vec *v, const void *item);
void *vec_last(const struct vec *v); /* NULL when empty */
bool vec_has(const struct vec *v, const void *item);
bool vec_has_string(const struct vec *v, const char *s);
void vec_free(struct vec *v);     /* the array only */
void vec_free_all(struct vec *v); /* also free()s each item */

#endif
