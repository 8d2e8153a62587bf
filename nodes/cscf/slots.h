/* A node's own record for each subscriber, by the roster's index. Zero-initialise it. */
#ifndef IMSRIG_CSCF_SLOTS_H
#define IMSRIG_CSCF_SLOTS_H

#include "core/rig/roster.h"

struct slots {
    void **items;
    size_t len;
};

void *slots_get(const struct slots *s, const struct subscriber *who); /* NULL for a NULL `who` */
void slots_put(struct slots *s, const struct subscriber *who, void *record);
void *slots_take(struct slots *s, const struct subscriber *who);
void slots_free(struct slots *s, void (*free_record)(void *));

#endif
