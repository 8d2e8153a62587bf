/* A table that keeps only what was used most recently, so that no input makes it grow. */
#ifndef IMSRIG_CAPTURE_RECENT_H
#define IMSRIG_CAPTURE_RECENT_H

#include <stdbool.h>
#include <sys/queue.h>

#include "core/base/table.h"

struct recent {
    struct table by_key;
    TAILQ_HEAD(, recent_entry) by_use; /* oldest first */
    size_t limit;
    void (*drop)(void *value); /* for each value that leaves; may be NULL */
};

void recent_init(struct recent *r, size_t limit, void (*drop)(void *value));
void *recent_get(struct recent *r, const void *key, size_t len);             /* counts as a use */
void recent_put(struct recent *r, const void *key, size_t len, void *value); /* replaces */
void recent_remove(struct recent *r, const void *key, size_t len);
bool recent_drop_oldest(struct recent *r); /* false if it is empty */
void recent_free(struct recent *r);        /* its contents, oldest first */

#endif
