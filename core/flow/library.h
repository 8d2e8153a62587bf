/* The cases that can be run: the shipped ones, and those of users' files. */
#ifndef IMSRIG_FLOW_LIBRARY_H
#define IMSRIG_FLOW_LIBRARY_H

#include "core/flow/flow.h"
#include "core/judge/catalogue.h"

struct library {
    struct catalogue *catalogue;
    struct vec flows; /* of struct flow, in natural order of id */
    struct vec files; /* the YAML trees that they point into */
};

struct library *library_load(void); /* NULL after a report */
void library_free(struct library *l);
const struct flow *library_find(const struct library *l, const char *id);
/* Appends the flows whose id matches a shell pattern and that `out` lacks. Returns the matches. */
size_t library_match(const struct library *l, const char *pattern, struct vec *out);

#endif
