#include "core/capture/recent.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/mem.h"

struct recent_entry {
    TAILQ_ENTRY(recent_entry) link;
    void *value;
    size_t key_len;
    char key[];
};

void recent_init(struct recent *r, size_t limit, void (*drop)(void *value))
{
    *r = (struct recent){ .limit = limit, .drop = drop };
    TAILQ_INIT(&r->by_use);
}

static void forget(struct recent *r, struct recent_entry *e)
{
    TAILQ_REMOVE(&r->by_use, e, link);
    table_remove_bytes(&r->by_key, e->key, e->key_len);
    if (r->drop)
        r->drop(e->value);
    free(e);
}

void *recent_get(struct recent *r, const void *key, size_t len)
{
    struct recent_entry *e = table_get_bytes(&r->by_key, key, len);

    if (!e)
        return NULL;
    TAILQ_REMOVE(&r->by_use, e, link);
    TAILQ_INSERT_TAIL(&r->by_use, e, link);
    return e->value;
}

void recent_put(struct recent *r, const void *key, size_t len, void *value)
{
    struct recent_entry *e;

    if (recent_get(r, key, len) == value)
        return;
    recent_remove(r, key, len);
    if (r->by_key.len >= r->limit)
        recent_drop_oldest(r);
    e = mem_alloc(sizeof(*e) + len);
    e->value = value;
    e->key_len = len;
    memcpy(e->key, key, len);
    table_put_bytes(&r->by_key, key, len, e);
    TAILQ_INSERT_TAIL(&r->by_use, e, link);
}

void recent_remove(struct recent *r, const void *key, size_t len)
{
    struct recent_entry *e = table_get_bytes(&r->by_key, key, len);

    if (e)
        forget(r, e);
}

bool recent_drop_oldest(struct recent *r)
{
    if (TAILQ_EMPTY(&r->by_use))
        return false;
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it misses that TAILQ_REMOVE moves the head */
    forget(r, TAILQ_FIRST(&r->by_use));
    return true;
}

void recent_free(struct recent *r)
{
    while (recent_drop_oldest(r))
        continue;
    table_free(&r->by_key, NULL);
}
