/* Asking whether a device is still there. */
#include <stdlib.h>

#include "core/net/inside.h"

#define TRIES 4
#define INTERVAL (750 * MSEC)

struct probe {
    struct fabric *fabric;
    struct addr who;
    unsigned tries;
    bool present;
    struct timer timer;
    void (*done)(void *arg, bool present);
    void *arg;
    LIST_ENTRY(probe) entry;
};

static void free_probe(struct probe *p)
{
    timer_stop(&p->timer);
    LIST_REMOVE(p, entry);
    free(p);
}

static void on_timer(void *arg)
{
    struct probe *p = arg;

    if (p->present || p->tries++ == TRIES) {
        struct probe ended = *p;

        free_probe(p);
        ended.done(ended.arg, ended.present);
        return;
    }
    struct link *l = fabric_link_to(p->fabric, &p->who);

    timer_start(&p->timer, INTERVAL);
    if (l && l->ops->probe)
        l->ops->probe(l, &p->who);
}

void fabric_probe(struct fabric *f, const struct addr *who, void (*done)(void *arg, bool present),
                  void *arg)
{
    struct probe *p = mem_alloc(sizeof(*p));

    *p = (struct probe){ .fabric = f, .who = *who, .done = done, .arg = arg };
    LIST_INSERT_HEAD(&f->probes, p, entry);
    timer_init(&p->timer, f->clock, on_timer, p);
    timer_start(&p->timer, 0);
}

void fabric_input_presence(struct link *l, const struct addr *who)
{
    struct probe *p;

    LIST_FOREACH(p, &l->fabric->probes, entry) {
        if (p->tries && addr_same_ip(&p->who, who)) {
            p->present = true;
            timer_start(&p->timer, 0);
        }
    }
}

static void cancel(struct fabric *f, bool all, const void *arg)
{
    for (struct probe *p = LIST_FIRST(&f->probes), *next; p; p = next) {
        next = LIST_NEXT(p, entry);
        if (all || p->arg == arg)
            free_probe(p);
    }
}

void fabric_cancel_probes(struct fabric *f, void *arg)
{
    cancel(f, false, arg);
}

void probe_discard(struct fabric *f)
{
    cancel(f, true, NULL);
}
