#include "nodes/cscf/slots.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/mem.h"

void *slots_get(const struct slots *s, const struct subscriber *who)
{
    return who && who->index < s->len ? s->items[who->index] : NULL;
}

void slots_put(struct slots *s, const struct subscriber *who, void *record)
{
    if (who->index >= s->len) {
        size_t len = 2 * who->index + 1;

        s->items = mem_resize(s->items, len, sizeof(void *));
        memset(s->items + s->len, 0, (len - s->len) * sizeof(void *));
        s->len = len;
    }
    s->items[who->index] = record;
}

void *slots_take(struct slots *s, const struct subscriber *who)
{
    void *record = slots_get(s, who);

    if (record)
        s->items[who->index] = NULL;
    return record;
}

void slots_free(struct slots *s, void (*free_record)(void *))
{
    for (size_t i = 0; i < s->len; i++)
        if (s->items[i])
            free_record(s->items[i]);
    free(s->items);
    *s = (struct slots){ 0 };
}
