#include "core/base/vec.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/mem.h"

void vec_push(struct vec *v, void *item)
{
    if (v->len == v->cap) {
        v->cap = v->cap ? 2 * v->cap : 2;
        v->items = mem_resize(v->items, v->cap, sizeof(void *));
    }
    v->items[v->len++] = item;
}

void vec_remove_at(struct vec *v, size_t index)
{
    v->len--;
    memmove(v->items + index, v->items + index + 1, (v->len - index) * sizeof(void *));
}

bool vec_remove(struct vec *v, const void *item)
{
    for (size_t i = 0; i < v->len; i++) {
        if (v->items[i] == item) {
            vec_remove_at(v, i);
            return true;
        }
    }
    return false;
}

bool vec_has(const struct vec *v, const void *item)
{
    for (size_t i = 0; i < v->len; i++)
        if (v->items[i] == item)
            return true;
    return false;
}

void *vec_last(const struct vec *v)
{
    return v->len ? v->items[v->len - 1] : NULL;
}

bool vec_has_string(const struct vec *v, const char *s)
{
    for (size_t i = 0; i < v->len; i++)
        if (strcmp(v->items[i], s) == 0)
            return true;
    return false;
}

void vec_free(struct vec *v)
{
    free(v->items);
    *v = (struct vec){ 0 };
}

void vec_free_all(struct vec *v)
{
    for (size_t i = 0; i < v->len; i++)
        free(v->items[i]);
    vec_free(v);
}
