/* A device and a topology may each be right, and still not go together. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "core/config/device.h"
#include "core/config/values.h"

static bool is_reachable(const struct topology *t, const struct addr *a)
{
    VEC_EACH(const struct topo_subnet *, pool, &t->routed)
        if (addr_in_prefix(a, &pool->prefix, pool->bits))
            return true;
    return topology_subnet_holds(addr_is_ip4(a) ? &t->link4 : &t->link6, a);
}

static bool address_fits(const struct device *d, const struct topology *t)
{
    const struct yaml *at = yaml_get(d->source, "address");

    for (unsigned i = 0; at && i < d->count; i++) {
        struct addr a = addr_plus(&d->address, i);
        const struct topo_node *node = topology_node_at(t, &a);

        if (node)
            yaml_error(at, "give the device an address of its own", "%s is the address of %s in %s",
                       addr_ip(&a).s, node->id, t->path);
        else if (!is_reachable(t, &a))
            yaml_error(at, "correct the address, or choose another --topology",
                       "%s is neither on the link nor in a routed pool of %s", addr_ip(&a).s,
                       t->path);
        else
            continue;
        return false;
    }
    return true;
}

/* Is `uri` the identity of any of the file's devices? Only the numbers that it holds are tried. */
static bool stands_for(const struct device *d, const char *pattern, const char *uri)
{
    const char *mark = strstr(pattern, "{n}");
    bool same = !mark && values_same_identity(pattern, uri);
    uint64_t n = 0;

    for (size_t at = mark ? (size_t)(mark - pattern) : SIZE_MAX; at < strlen(uri) && !same; at++) {
        if (!isdigit((unsigned char)uri[at]))
            break;
        n = n * 10 + (uint64_t)(uri[at] - '0');
        if (!n || n > d->count)
            break;
        char *id = device_numbered(pattern, (unsigned)n);

        same = values_same_identity(id, uri);
        free(id);
    }
    return same;
}

static bool identity_fits(const struct device *d, const struct topo_node *far, const char *uri)
{
    static const char *const keys[] = { "msisdn", "public-ids", "public-id", "imsi", "builtin" };
    const struct yaml *at = NULL;

    VEC_EACH(const char *, id, &d->public_ids) {
        if (!stands_for(d, id, uri))
            continue;
        /* The first identity cannot have come from the keys that add further ones. */
        for (size_t i = id_at ? 0 : 2; i < ARRAY_LEN(keys) && !at; i++)
            at = yaml_get(d->source, keys[i]);
        yaml_error(at ? at : d->source, "give the device, or that node, another identity",
                   "%s is also an identity of %s in the topology", uri, far->id);
        return false;
    }
    return true;
}

bool device_fits(const struct device *d, const struct topology *t)
{
    bool fits = address_fits(d, t);

    VEC_EACH(const struct topo_node *, n, &t->nodes)
        VEC_EACH(const char *, uri, &n->public_ids)
            fits &= identity_fits(d, n, uri);
    return fits;
}
