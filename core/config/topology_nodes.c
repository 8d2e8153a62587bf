#include "core/config/topology_nodes.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bounds.h"
#include "core/base/text.h"
#include "core/config/values.h"
#include "core/sip/uri.h"

#define NETWORKS 2
#define ANY_NETWORK NETWORKS
#define LONGEST_ID 24
#define MOST_IDENTITIES 16
#define MOST_CLIENT_PORTS 256
#define DEFAULT_PORT_S 10001
#define DEFAULT_PORT_C_FIRST 10002
#define DEFAULT_PORT_C_LAST 10017
#define DEFAULT_MEDIA_PORT 3456

#define SIP_KEYS "kind", "network", "name", "address", "port", "external"

/* Both in the order of enum node_type. */
static const char *const kind_names[] = { "hss", "p-cscf", "i-cscf", "s-cscf", "ue",
                                          "dns", "dhcp",   "router", NULL };
static const struct {
    uint16_t port;
    const char *keys[10];
} kinds[] = {
    { 0, { "kind" } },
    { SIP_DEFAULT_PORT, { SIP_KEYS, "protected-ports" } },
    { SIP_DEFAULT_PORT, { SIP_KEYS } },
    { SIP_DEFAULT_PORT, { SIP_KEYS } },
    { SIP_DEFAULT_PORT, { SIP_KEYS, "public-id", "media-port" } },
    { 53, { "kind", "name", "address" } },
    { 547, { "kind", "name", "address" } },
    { 0, { "kind", "name", "address" } },
};

/* Nodes of one kind and network take these in order. A needed role is needed only if its network
 * has any node. */
static const struct role {
    const char *name;
    enum node_type type;
    unsigned network;
    bool needed;
} roles[] = {
    { "P-CSCFa1", NODE_PCSCF, 0, true },
    { "I-CSCFa1", NODE_ICSCF, 0, true },
    { "S-CSCFa1", NODE_SCSCF, 0, true },
    { "S-CSCFa3", NODE_SCSCF, 0, false },
    { "P-CSCFa2", NODE_PCSCF, 1, true },
    { "I-CSCFa2", NODE_ICSCF, 1, true },
    { "S-CSCFa2", NODE_SCSCF, 1, true },
    { "UEa2", NODE_UE, ANY_NETWORK, false },
    { "UEa2b", NODE_UE, ANY_NETWORK, false },
    { "UEa3", NODE_UE, ANY_NETWORK, false },
    { "HSS", NODE_HSS, 0, true },
    { "DNS", NODE_DNS, 0, true },
    { "DHCP", NODE_DHCP, 0, false },
    { "R1", NODE_ROUTER, 0, true },
};

static bool speaks_sip(const struct topo_node *n)
{
    return kinds[n->type].port == SIP_DEFAULT_PORT;
}

static bool fits(const struct role *r, const struct topo_node *n)
{
    return r->type == n->type && (r->network == ANY_NETWORK || r->network == n->network);
}

static void read_id(struct topo_node *n, const struct yaml *key)
{
    bool ok = *key->text && strlen(key->text) <= LONGEST_ID;

    n->id = mem_strdup(key->text);
    for (const char *c = n->id; *c; c++)
        ok &= isalnum((unsigned char)*c) || strchr("-_.'", *c) || *c & 0x80;
    if (!ok)
        yaml_error(key, "use up to 24 letters, digits, dots, hyphens and underscores",
                   "\"%s\" cannot be a node's key", n->id);
    if (text_equal_nocase(n->id, "UEa1"))
        yaml_error(key, "remove the node, and describe the device in a device file",
                   "UEa1 is the device under test");
    for (const struct role *r = roles; r < roles + ARRAY_LEN(roles); r++) {
        if (!text_equal_nocase(n->id, r->name))
            continue;
        if (fits(r, n))
            n->role = mem_strdup(r->name);
        else
            yaml_error(key, "give the node another key, or correct its kind or network",
                       "cases use the name %s for a node of kind %s%s", r->name,
                       kind_names[r->type],
                       r->network == 1 ? " in network 2"
                       : r->network    ? ""
                                       : " in network 1");
    }
}

static void read_name(const struct topology *t, struct topo_node *n, const struct yaml *at)
{
    char *name = values_host(at);
    const struct topo_node *other = topology_node_by_host(t, name);

    if (other || text_equal_nocase(name, t->ue_name) || text_equal_nocase(name, t->domain))
        yaml_error(at, "give each node a name of its own", "%s is also the name of %s", name,
                   other                                ? other->id
                   : text_equal_nocase(name, t->domain) ? "the home domain"
                                                        : "the device");
    n->name = name;
}

static void check_clash(const struct topology *t, const struct topo_node *n, const struct addr *a,
                        const struct yaml *at)
{
    const struct topo_node *other = topology_node_at(t, a);
    bool shared = other && other->external && n->external;

    if (shared && addr_equal(topology_address(other, a), a))
        yaml_error(at, "give one of them another address or port", "%s is also where %s listens",
                   addr_hostport(a).s, other->id);
    else if (other && !shared)
        yaml_error(at, "give each node an address of its own", "%s is also the address of %s",
                   addr_ip(a).s, other->id);
    VEC_EACH(const struct topo_subnet *, pool, &t->routed)
        if (addr_in_prefix(a, &pool->prefix, pool->bits))
            yaml_error(at, "move the node, or narrow the pool", "%s is in the routed pool %s/%u",
                       addr_ip(a).s, addr_ip(&pool->prefix).s, pool->bits);
}

static void check_place(const struct topo_subnet *link, const struct topo_node *n,
                        const struct addr *a, const struct yaml *at)
{
    if (!addr_is_set(&link->prefix)) {
        yaml_error(at, "remove the address, or give the link a prefix of this family",
                   "the link has no IPv%d", addr_is_ip4(a) ? 4 : 6);
        return;
    }
    bool on_link = addr_in_prefix(a, &link->prefix, link->bits);

    if (addr_same_ip(a, &link->first_ue))
        yaml_error(at, "give the node, or ue-address of the link, another address",
                   "%s is also the address of the device", addr_ip(a).s);
    else if (n->type == NODE_ROUTER && !topology_subnet_holds(link, a))
        yaml_error(at, "the router is the devices' gateway: give it an address in their prefix",
                   "%s is no host address in %s/%u", addr_ip(a).s, addr_ip(&link->prefix).s,
                   link->bits);
    else if (n->type != NODE_ROUTER && on_link && !n->external)
        yaml_error(at, "the rig's nodes are behind the router: use an address in another prefix",
                   "%s is on the devices' link", addr_ip(a).s);
}

static void check_families(const struct topology *t, const struct topo_node *n,
                           const struct yaml *at)
{
    bool lacks6 = addr_is_set(&t->link6.prefix) && !addr_is_set(&n->ip6);
    bool lacks4 = addr_is_set(&t->link4.prefix) && !addr_is_set(&n->ip4) && n->type != NODE_DHCP;

    if (!yaml_len(at) || (!n->external && (lacks6 || lacks4)))
        yaml_error(at, "give the node one address for each prefix of the link: [IPv6, IPv4]",
                   "%s has no IPv%d address", n->id, lacks6 ? 6 : 4);
}

static void read_addresses(const struct topology *t, struct topo_node *n, const struct yaml *list,
                           uint16_t port)
{
    bool ok = list != NULL;

    if (list && n->type == NODE_DHCP && !addr_is_set(&t->link6.prefix)) {
        yaml_error(list, "remove this node",
                   "the DHCP server speaks DHCPv6, and the link has no IPv6");
        return;
    }
    for (size_t i = 0; i < yaml_len(list); i++) {
        const struct yaml *at = yaml_at(list, i);
        struct addr a;

        if (!values_address(at, &a)) {
            ok = false;
            continue;
        }
        struct addr *slot = addr_is_ip4(&a) ? &n->ip4 : &n->ip6;

        a.port = port;
        if (addr_is_set(slot))
            yaml_error(at, "give a node one address of each family", "a second IPv%d address",
                       addr_is_ip4(&a) ? 4 : 6);
        check_clash(t, n, &a, at);
        check_place(addr_is_ip4(&a) ? &t->link4 : &t->link6, n, &a, at);
        *slot = a;
    }
    if (ok)
        check_families(t, n, list);
}

static void read_client_ports(struct topo_node *n, const struct yaml *at)
{
    char *range = mem_strdup(yaml_text(at));
    char *dash = range ? strchr(range, '-') : NULL;
    uint64_t first, last;

    if (dash)
        *dash = '\0';
    if (dash && text_to_u64(range, &first) && text_to_u64(dash + 1, &last) && first > 0 &&
        first < last && last <= UINT16_MAX && last - first < MOST_CLIENT_PORTS) {
        n->port_c_first = (uint16_t)first;
        n->port_c_last = (uint16_t)last;
    } else if (range) {
        yaml_error(at, "each set of SAs takes a new port: write a range such as 10002-10017",
                   "\"%s\" is not a range of 2 to %d ports", at->text, MOST_CLIENT_PORTS);
    }
    free(range);
}

static void read_protected_ports(struct topo_node *n, const struct yaml *node, unsigned port)
{
    static const char *const keys[] = { "server", "client", NULL };
    const struct yaml *map = yaml_get(node, "protected-ports");
    unsigned server = DEFAULT_PORT_S;

    n->port_c_first = DEFAULT_PORT_C_FIRST;
    n->port_c_last = DEFAULT_PORT_C_LAST;
    yaml_keys(map, keys);
    yaml_uint(yaml_get(map, "server"), 1, UINT16_MAX, &server);
    read_client_ports(n, yaml_get(map, "client"));
    n->port_s = (uint16_t)server;

    bool server_twice = server == port || (server >= n->port_c_first && server <= n->port_c_last);

    if (server_twice || (port >= n->port_c_first && port <= n->port_c_last))
        yaml_error(map ? map : yaml_get(node, "port"),
                   "keep port, and the server and client of protected-ports, apart",
                   "%s uses port %u twice", n->id, server_twice ? server : port);
}

static void check_identity_free(const struct topology *t, const struct topo_node *n,
                                const char *uri, const struct yaml *at)
{
    for (size_t i = 0; i <= t->nodes.len; i++) {
        const struct topo_node *other = i < t->nodes.len ? t->nodes.items[i] : n;

        VEC_EACH(const char *, id, &other->public_ids)
            if (values_same_identity(id, uri))
                yaml_error(at, "list each identity once", "%s already has this identity",
                           other->id);
    }
}

static void read_ue(const struct topology *t, struct topo_node *n, const struct yaml *node,
                    unsigned port)
{
    const struct yaml *ids = yaml_need(node, "public-id"), *media = yaml_get(node, "media-port");
    unsigned media_port = DEFAULT_MEDIA_PORT;

    if (ids && (!yaml_len(ids) || yaml_len(ids) > MOST_IDENTITIES))
        yaml_error(ids, "write sip:user@domain, or a list that starts with such a URI",
                   "a UE has 1 to %d identities", MOST_IDENTITIES);
    for (size_t i = 0; i < yaml_len(ids) && i < MOST_IDENTITIES; i++) {
        const struct yaml *at = yaml_at(ids, i);
        const char *uri = yaml_text(at);

        if (!uri || !values_check_identity(at, uri))
            continue;
        if (i == 0 && tolower((unsigned char)*uri) != 's')
            yaml_error(at, "list a sip: identity first", "the first identity is not a SIP URI");
        check_identity_free(t, n, uri, at);
        vec_push(&n->public_ids, mem_strdup(uri));
    }
    if (yaml_uint(media, 2, UINT16_MAX - 1, &media_port) && media_port % 2)
        yaml_error(media, "RTCP takes the odd port above it: use an even one", "%u is odd",
                   media_port);
    else if (port == media_port || port == media_port + 1)
        yaml_error(media ? media : yaml_get(node, "port"),
                   "keep port apart from media-port and the one above it", "%s uses port %u twice",
                   n->id, port);
    n->media_port = (uint16_t)media_port;
}

/* The node joins the topology last, so that it clashes only with those before it. */
static bool read_node(struct topology *t, const struct yaml *node)
{
    int type;

    if (!yaml_choice(yaml_need(node, "kind"), "kind", kind_names, &type))
        return false;
    struct topo_node *n = mem_zalloc(sizeof(*n));
    unsigned network = 1, port = kinds[type].port;
    bool placed = true;

    n->type = (enum node_type)type;
    yaml_keys(node, kinds[type].keys);
    if (speaks_sip(n)) {
        const struct yaml *at = yaml_get(node, "network");

        placed = !at || yaml_uint(at, 1, NETWORKS, &network);
        yaml_uint(yaml_get(node, "port"), 1, UINT16_MAX, &port);
        yaml_bool(yaml_get(node, "external"), &n->external);
    } else if (topology_first(t, n->type, 0)) {
        yaml_error(node->key, "remove one: it serves all networks", "a second node of kind %s",
                   kind_names[type]);
    } else {
        n->primary = true;
    }
    n->network = network - 1;
    if (network > t->network_count)
        t->network_count = network;
    read_id(n, node->key);
    if (n->type != NODE_HSS) {
        read_name(t, n, yaml_need(node, "name"));
        read_addresses(t, n, yaml_need(node, "address"), (uint16_t)port);
    }
    if (n->type == NODE_PCSCF)
        read_protected_ports(n, node, port);
    if (n->type == NODE_UE)
        read_ue(t, n, node, port);
    vec_push(&t->nodes, n);
    return placed;
}

static struct topo_node *cast(struct topology *t, const struct role *r)
{
    VEC_EACH(struct topo_node *, n, &t->nodes)
        if (text_equal(n->role, r->name))
            return n;
    VEC_EACH(struct topo_node *, n, &t->nodes) {
        if (!n->role && fits(r, n)) {
            n->role = mem_strdup(r->name);
            return n;
        }
    }
    return NULL;
}

static void cast_roles(struct topology *t, const struct yaml *nodes)
{
    for (const struct role *r = roles; r < roles + ARRAY_LEN(roles); r++) {
        struct topo_node *n = cast(t, r);

        if (n && !topology_first(t, n->type, n->network)) {
            n->primary = true;
        } else if (!n && r->needed && r->network < t->network_count) {
            char *help = mem_printf("add a node such as %s, with \"kind: %s\"%s", r->name,
                                    kind_names[r->type], r->network ? " and \"network: 2\"" : "");

            yaml_error(nodes->key, help, "network %u has no %s", r->network + 1,
                       kind_names[r->type]);
            free(help);
        }
    }
    VEC_EACH(struct topo_node *, n, &t->nodes) {
        if (!n->role)
            n->role = mem_strdup(n->id);
        if (!topology_first(t, n->type, n->network))
            n->primary = true;
    }
}

void topology_nodes_read(struct topology *t, const struct yaml *nodes)
{
    bool all_known = true;

    if (!yaml_is_map(nodes))
        return;
    if (nodes->items.len > BOUND_NODES) {
        yaml_error(nodes->key, "remove some", "more than %d nodes", BOUND_NODES);
        return;
    }
    t->network_count = 1;
    VEC_EACH(const struct yaml *, node, &nodes->items)
        all_known &= read_node(t, node);
    if (!all_known) /* the node that seems missing may be the one that could not be read */
        return;
    cast_roles(t, nodes);

    const struct topo_node *router = topology_first(t, NODE_ROUTER, 0);

    if (router) {
        t->link6.router = router->ip6;
        t->link4.router = router->ip4;
    }
}
