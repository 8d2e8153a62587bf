/* ESP on raw sockets. The kernel fragments and reassembles for them. */
#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>

#include "core/wire/parts.h"

static void take(struct inlet *in, const struct datagram *d)
{
    struct addr src = addr_with_port(&d->peer, 0);
    size_t header = addr_is_ip4(&src) ? (d->data[0] & 0x0fU) * 4 : 0;

    if (header <= d->len)
        fabric_input_esp(&in->wire->link, d->time, &src, &in->local, d->data + header,
                         d->len - header);
}

static void refused(struct inlet *in, const struct datagram *d, const char *why)
{
    struct path sent = { .src = in->local, .dst = addr_with_port(&d->peer, 0) };

    fabric_input_unreachable(&in->wire->link, d->time, &sent, why);
}

static struct inlet *socket_at(const struct wire *w, const struct addr *addr)
{
    VEC_EACH(struct inlet *, in, &w->esp) {
        if (addr_same_ip(&in->local, addr))
            return in;
    }
    return NULL;
}

static int open_at(struct wire *w, const struct addr *addr)
{
    static const struct inlet_ops ops = { .take = take, .refused = refused };
    struct addr local = addr_with_port(addr, 0);

    if (!addr_is_set(addr) || socket_at(w, addr))
        return 0;
    struct inlet *in = mem_zalloc(sizeof(*in));
    vec_push(&w->esp, in);
    return inlet_open(in, w, &ops, addr_is_ip4(addr) ? AF_INET : AF_INET6, SOCK_RAW, IPPROTO_ESP,
                      &local);
}

int raw_esp_open(struct wire *w)
{
    int error = 0;

    VEC_EACH(const struct topo_node *, node, &w->site.topology->nodes) {
        if (error || node->type != NODE_PCSCF || node->external)
            continue;
        error = open_at(w, &node->ip6);
        if (!error)
            error = open_at(w, &node->ip4);
    }
    return error;
}

int raw_esp_send(struct wire *w, const struct addr *src, const struct addr *dst, const void *esp,
                 size_t len)
{
    struct inlet *in = socket_at(w, src);
    struct addr to = addr_with_port(dst, 0);

    return in ? inlet_send(in, &to, esp, len) : EADDRNOTAVAIL;
}

void raw_esp_close(struct wire *w)
{
    VEC_EACH(struct inlet *, in, &w->esp)
        inlet_close(in);
    vec_free_all(&w->esp);
}
