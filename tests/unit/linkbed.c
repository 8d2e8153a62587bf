#include "tests/unit/linkbed.h"

#include <stdlib.h>

#include "nodes/nodes.h"

static int keep(struct link *l, struct path *path, enum service service UNUSED, const void *data,
                size_t len)
{
    struct linkbed *b = CONTAINER_OF(l, struct linkbed, link);

    buf_free(&b->answer);
    buf_add(&b->answer, data, len);
    b->to = path->dst;
    return 0;
}

static void tap(void *arg, struct hop *hop)
{
    struct linkbed *b = arg;

    buf_printf(&b->ladder, "%s\n", hop->note);
}

struct linkbed *linkbed_new(const struct topology *topology)
{
    static const struct node_kind *const kinds[] = { &dns_kind, &dhcp_kind, &router_kind, NULL };
    static const struct link_ops ops = { .send = keep };
    struct linkbed *b = mem_zalloc(sizeof(*b));

    b->link.ops = &ops;
    b->clock = clock_new_virtual();
    b->rig = rig_new(b->clock, topology, &b->roster);
    fabric_attach(b->rig->fabric, &b->link, NULL);
    fabric_set_hooks(b->rig->fabric, &(struct fabric_hooks){ .tap = tap, .arg = b });
    if (rig_start(b->rig, kinds))
        abort();
    return b;
}

void linkbed_free(struct linkbed *b)
{
    rig_stop(b->rig);
    fabric_detach(&b->link);
    rig_free(b->rig);
    roster_free(&b->roster);
    clock_free(b->clock);
    buf_free(&b->answer);
    buf_free(&b->ladder);
    free(b);
}

bool linkbed_ask(struct linkbed *b, const struct path *path, const void *data, size_t len)
{
    buf_free(&b->answer);
    buf_free(&b->ladder);
    fabric_input(&b->link, clock_now(b->clock), path, false, data, len);
    while (clock_step(b->clock))
        ;
    return b->answer.len > 0;
}

struct addr linkbed_addr(const char *ip, uint16_t port)
{
    struct addr a = { 0 };

    addr_parse(&a, ip);
    return addr_with_port(&a, port);
}
