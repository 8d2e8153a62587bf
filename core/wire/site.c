#include "core/wire/site.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <netinet/in.h>

#define OUTSIDE_NAME "imsrig0"
#define SEAT_NAME "eth0"

/* The kernel reports a carrier change at once only if an interface and its peer or parent differ
 * in index, and otherwise within a second. These are far from those of any host. */
enum { LOOPBACK = 1, LINK_INDEX = 30001, CORE_INDEX, SEAT_INDEX, FIRST_PORT_INDEX };

struct builder {
    struct site *site;
    const struct wire_spec *spec;
    struct netlink outside, inside;
    int outside_space, inside_space;
    struct interface parent;
    unsigned waited; /* milliseconds */
};

int site_complain(int error, const char *fmt, ...)
{
    va_list ap;

    va_start(ap, fmt);
    char *text = mem_vprintf(fmt, ap);
    va_end(ap);
    fprintf(stderr, "imsrig: %s\n", text);
    free(text);
    return error;
}

int site_check(const struct netlink *nl)
{
    const char *help = "";

    if (!nl->error)
        return 0;
    if (nl->error == EPERM)
        help = "\nhelp: run it with sudo; a container needs CAP_SYS_ADMIN, CAP_NET_ADMIN and "
               "CAP_NET_RAW";
    else if (nl->error == EOPNOTSUPP)
        help = "\nhelp: load the kernel modules veth, bridge and macvlan";
    return site_complain(nl->error, "cannot %s: %s%s", nl->doing, strerror(nl->error), help);
}

static int write_text(const char *path, const char *text)
{
    int fd = open(path, O_WRONLY | O_CLOEXEC);
    int error = fd < 0 || write(fd, text, strlen(text)) < 0 ? errno : 0;

    if (fd >= 0)
        close(fd);
    return error;
}

/* A kernel without a setting also lacks the behaviour that it would turn off. */
static void set(const char *name, const char *value)
{
    char *path = mem_printf("/proc/sys/net/%s", name);
    int error = write_text(path, value);

    if (error && error != ENOENT)
        site_complain(error, "warning: cannot set %s: %s", path, strerror(error));
    free(path);
}

/* A new namespace inherits the host's IPv4 settings. */
static void set_basics(void)
{
    set("ipv4/conf/all/rp_filter", "0");
    set("ipv4/conf/default/rp_filter", "0");
    set("ipv4/conf/all/arp_ignore", "0");
    set("ipv4/conf/default/arp_ignore", "0");
    set("ipv4/ip_unprivileged_port_start", "0");
    set("ipv6/conf/default/accept_dad", "0");
    set("ipv6/conf/default/accept_ra", "0");
}

/* For what a rig that has just ended still holds: the kernel clears it in the background. */
static bool wait_a_little(struct builder *b)
{
    usleep(5000);
    b->waited += 5;
    return b->waited < 3000;
}

static int current_space(void)
{
    return open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
}

static int check_interface(struct builder *b)
{
    const char *name = b->spec->interface;

    netlink_get(&b->outside, name, &b->parent);
    if (b->outside.error == ENODEV)
        return site_complain(ENODEV, "there is no interface %s\nhelp: `ip -br link` lists them",
                             name);
    if (b->outside.error)
        return site_check(&b->outside);
    if (!b->parent.ethernet)
        return site_complain(EINVAL,
                             "%s is not an Ethernet interface\nhelp: for a device behind a "
                             "tunnel or a packet core, use --routed",
                             name);
    if (!(b->parent.flags & IFF_UP))
        return site_complain(ENETDOWN, "%s is down\nhelp: sudo ip link set %s up", name, name);
    if (!b->spec->force && netlink_carries_default_route(&b->outside, b->parent.index))
        return site_complain(EBUSY,
                             "%s carries this machine's default route, and imsrig would send "
                             "router advertisements and answer DHCP on that network\n"
                             "help: use an interface that leads only to the device, or --force",
                             name);
    return site_check(&b->outside);
}

static int map_id(const char *path, unsigned id)
{
    char line[32];

    snprintf(line, sizeof(line), "%u %u 1", id, id);
    return write_text(path, line);
}

static int enter_user_space(struct site *s)
{
    uid_t uid = geteuid();
    gid_t gid = getegid();
    int error = unshare(CLONE_NEWUSER | CLONE_NEWNET) ? errno : 0;

    if (!error)
        error = write_text("/proc/self/setgroups", "deny");
    if (!error)
        error = map_id("/proc/self/uid_map", uid);
    if (!error)
        error = map_id("/proc/self/gid_map", gid);
    if (!error && (s->user_space = open("/proc/self/ns/user", O_RDONLY | O_CLOEXEC)) < 0)
        error = errno;
    if (error)
        site_complain(error,
                      "cannot make a user namespace: %s\nhelp: run it with sudo, or allow them: "
                      "see the sysctls user.max_user_namespaces, kernel.unprivileged_userns_clone "
                      "and kernel.apparmor_restrict_unprivileged_userns",
                      strerror(error));
    return error;
}

static int enter(struct builder *b)
{
    if (unshare(CLONE_NEWNET) == 0)
        return 0;
    if (errno != EPERM)
        return site_complain(errno, "cannot make a network namespace: %s", strerror(errno));
    if (b->spec->interface || b->spec->routed)
        return site_complain(EPERM,
                             "%s needs root\nhelp: run it with sudo; a device with `start:` in "
                             "its file needs none",
                             b->spec->interface ? "--interface" : "--routed");
    return enter_user_space(b->site);
}

/* The same at every start, or the devices' neighbour caches would point at the last run. The rig
 * is station 0, and the seats follow. */
static void pin_mac(const struct builder *b, size_t station, uint8_t *mac)
{
    mac[0] = 0x02;
    memcpy(mac + 1, b->parent.mac + 3, 3);
    mac[4] = (uint8_t)((station + 1) >> 8);
    mac[5] = (uint8_t)(station + 1);
}

static struct addr link_local_of(const uint8_t *mac)
{
    const uint8_t ip[16] = { 0xfe, 0x80, [8] = mac[0] ^ 2, mac[1], mac[2],
                             0xff, 0xfe, mac[3],           mac[4], mac[5] };

    return addr_from_ip6(ip, 0);
}

/* `nl` belongs to the namespace of `end`. */
static int join_cable(struct builder *b, struct netlink *nl, const struct netlink_end *end)
{
    const char *name = b->spec->interface;

    netlink_add_macvlan(&b->outside, end, b->parent.index);
    if (b->outside.error == EBUSY)
        return site_complain(EBUSY,
                             "%s is part of a bridge or a bond\nhelp: give --interface the "
                             "name of that instead",
                             name);
    if (b->outside.error)
        return site_check(&b->outside);
    for (;;) {
        netlink_up(nl, end->index, 0, 0);
        if (nl->error != EADDRINUSE && nl->error != EBUSY)
            return site_check(nl);
        if (!wait_a_little(b))
            return site_complain(EADDRINUSE,
                                 "another imsrig is using %s\nhelp: stop it, or give one rig "
                                 "several --device files",
                                 name);
        netlink_take_error(nl);
    }
}

static void add_router(struct builder *b, const struct topo_subnet *subnet)
{
    if (addr_is_set(&subnet->router))
        netlink_add_address(&b->inside, LINK_INDEX, &subnet->router, subnet->bits);
}

static int build_link(struct builder *b)
{
    struct site *s = b->site;
    struct netlink_end end = { SITE_LINK, LINK_INDEX, s->mac, b->inside_space, 0 };

    s->link = LINK_INDEX;
    s->cable = b->spec->interface != NULL;
    if (s->cable) {
        int error = join_cable(b, &b->inside, &end);

        if (error)
            return error;
    } else {
        netlink_add_bridge(&b->inside, &end);
        netlink_up(&b->inside, LINK_INDEX, 0, 0);
    }
    /* Forwards nothing by itself, but without the router flag in our neighbour advertisements a
     * device would delete its default route. */
    set("ipv6/conf/" SITE_LINK "/forwarding", "1");
    set("ipv4/conf/" SITE_LINK "/arp_announce", "2");
    if (site_has_family(s, AF_INET6))
        netlink_add_address(&b->inside, LINK_INDEX, &s->link_local, 64);
    add_router(b, &s->topology->link6);
    add_router(b, &s->topology->link4);
    /* A neighbour in a node's own prefix solicits the node itself, and IPv6 answers only for the
     * addresses of the interface that was asked. */
    VEC_EACH(const struct addr *, a, &s->addresses) {
        if (!addr_is_ip4(a) && !addr_same_ip(a, &s->topology->link6.router))
            netlink_add_address(&b->inside, LINK_INDEX, a, 0);
    }
    return site_check(&b->inside);
}

static void warn_unless_forwarding(int family)
{
    const char *path = family == AF_INET ? "/proc/sys/net/ipv4/ip_forward"
                                         : "/proc/sys/net/ipv6/conf/all/forwarding";
    FILE *file = fopen(path, "re");

    if (file && fgetc(file) == '0')
        site_complain(0,
                      "warning: this machine does not forward IPv%d, so a phone behind its packet "
                      "core cannot reach the rig over it\nhelp: sudo sysctl -w net.%s=1",
                      family == AF_INET ? 4 : 6,
                      family == AF_INET ? "ipv4.ip_forward" : "ipv6.conf.all.forwarding");
    if (file)
        fclose(file);
}

static void check_forwarding(const struct topology *t)
{
    bool ip4 = false, ip6 = false;

    VEC_EACH(const struct topo_subnet *, pool, &t->routed)
        *(addr_is_ip4(&pool->prefix) ? &ip4 : &ip6) = true;
    if (ip4)
        warn_unless_forwarding(AF_INET);
    if (ip6)
        warn_unless_forwarding(AF_INET6);
}

/* With one MAC and no ARP at both ends the pair is point to point, and the caller's end needs no
 * address. Its routes go when the pair goes. */
static int build_core(struct builder *b)
{
    struct site *s = b->site;
    struct netlink_end theirs = { OUTSIDE_NAME, 0, s->mac, b->outside_space, 0 };
    struct netlink_end ours = { SITE_CORE, CORE_INDEX, s->mac, b->inside_space, 0 };
    struct interface outside;

    for (;;) {
        netlink_add_veth(&b->outside, &ours, &theirs);
        if (b->outside.error != EEXIST)
            break;
        if (!wait_a_little(b))
            return site_complain(EEXIST, "the interface " OUTSIDE_NAME " exists\n"
                                         "help: stop the other imsrig that runs with --routed");
        netlink_take_error(&b->outside);
    }
    netlink_get(&b->outside, OUTSIDE_NAME, &outside);
    netlink_up(&b->outside, outside.index, IFF_NOARP, 0);
    if (b->outside.error)
        return site_check(&b->outside);
    s->core = CORE_INDEX;
    netlink_up(&b->inside, CORE_INDEX, IFF_NOARP, 0);
    VEC_EACH(const struct addr *, a, &s->addresses) {
        netlink_add_route(&b->outside, outside.index, a, addr_is_ip4(a) ? 32 : 128, NULL, 0);
        if (b->outside.error)
            return site_complain(b->outside.error,
                                 "cannot route %s to the rig: %s\nhelp: give the nodes addresses "
                                 "that this machine has no other use for, with --topology",
                                 addr_ip(a).s, strerror(b->outside.error));
    }
    VEC_EACH(const struct topo_subnet *, pool, &s->topology->routed)
        netlink_add_route(&b->inside, CORE_INDEX, &pool->prefix, pool->bits, NULL, 0);
    return site_check(&b->inside);
}

static void add_seat_address(struct netlink *nl, const struct addr *a,
                             const struct topo_subnet *subnet)
{
    if (!addr_is_set(a))
        return;
    bool usual = addr_in_prefix(a, &subnet->prefix, subnet->bits);
    netlink_add_address(nl, SEAT_INDEX, a, usual ? subnet->bits : 0);
    netlink_add_route(nl, SEAT_INDEX, a, 0, addr_is_set(&subnet->router) ? &subnet->router : NULL,
                      0);
}

/* A packet sent before the kernel has noticed the carrier is lost. */
static void await_running(struct builder *b, struct netlink *nl, const char *name)
{
    struct interface state;

    do
        netlink_get(nl, name, &state);
    while (!nl->error && !(state.flags & IFF_RUNNING) && wait_a_little(b));
}

static int furnish_seat(struct builder *b, struct netlink *nl, size_t i)
{
    const struct wire_seat *seat = &b->spec->seats[i];
    char name[IFNAMSIZ];
    uint8_t mac[ETH_ALEN];
    struct netlink_end end = { SEAT_NAME, SEAT_INDEX, mac, b->site->seats[i], 0 };
    struct netlink_end port = { name, FIRST_PORT_INDEX + (int)i, NULL, b->inside_space,
                                LINK_INDEX };

    pin_mac(b, i + 1, mac);
    snprintf(name, sizeof(name), "seat%u", (unsigned)i);
    netlink_up(nl, LOOPBACK, 0, 0);
    if (b->site->cable) {
        int error = join_cable(b, nl, &end);

        if (error)
            return error;
    } else {
        netlink_add_veth(&b->inside, &port, &end);
        netlink_up(&b->inside, port.index, 0, 0);
        if (b->inside.error)
            return site_check(&b->inside);
        netlink_up(nl, SEAT_INDEX, 0, 0);
        await_running(b, &b->inside, name);
        await_running(b, nl, SEAT_NAME);
    }
    if (addr_is_set(&seat->ip6)) {
        struct addr local = link_local_of(mac);

        netlink_add_address(nl, SEAT_INDEX, &local, 64);
    }
    add_seat_address(nl, &seat->ip6, &b->site->topology->link6);
    add_seat_address(nl, &seat->ip4, &b->site->topology->link4);
    return site_check(nl);
}

static int build_seat(struct builder *b, size_t i)
{
    struct site *s = b->site;
    struct netlink nl;

    if (unshare(CLONE_NEWNET) || (s->seats[i] = current_space()) < 0)
        return site_complain(errno, "cannot make a namespace for device %zu: %s", i + 1,
                             strerror(errno));
    s->seat_count++;
    set_basics();
    netlink_open(&nl);
    int error = setns(b->inside_space, CLONE_NEWNET)
                    ? site_complain(errno, "cannot change namespace: %s", strerror(errno))
                    : furnish_seat(b, &nl, i);
    netlink_close(&nl);
    return error;
}

static bool default_is_core(const struct site *s)
{
    return s->core && !s->cable;
}

/* Every other address counts as a neighbour, so a device or an external node may have any. */
static void add_default_route(struct builder *b, int family)
{
    struct addr any = family == AF_INET ? addr_from_ip4("\0\0\0", 0) : (struct addr){ 0 };

    if (site_has_family(b->site, family))
        netlink_add_route(&b->inside, default_is_core(b->site) ? CORE_INDEX : LINK_INDEX, &any, 0,
                          NULL, 0);
}

/* Devices reach an external node through us, their router. Otherwise nothing passes. */
static void set_forwarding(const struct topology *t)
{
    const char *value = "0";

    VEC_EACH(const struct topo_node *, node, &t->nodes) {
        if (node->external)
            value = "1";
    }
    set("ipv4/conf/all/forwarding", value);
    set("ipv6/conf/all/forwarding", value);
}

static int furnish(struct builder *b)
{
    const struct wire_spec *spec = b->spec;
    struct site *s = b->site;

    b->inside_space = current_space();
    netlink_open(&b->inside);
    netlink_up(&b->inside, LOOPBACK, 0, 0);
    if (b->inside.error)
        return site_check(&b->inside);
    set_basics();
    set_forwarding(s->topology);
    set("ipv4/tcp_max_tw_buckets", "0"); /* so that a fixed pair of ports can reconnect */
    VEC_EACH(const struct addr *, a, &s->addresses)
        netlink_add_address(&b->inside, LOOPBACK, a, 0);

    int error = site_check(&b->inside);
    if (!error && (spec->interface || spec->seat_count || !spec->routed))
        error = build_link(b);
    if (!error && spec->routed)
        error = build_core(b);
    for (size_t i = 0; !error && i < spec->seat_count; i++)
        error = build_seat(b, i);
    if (error)
        return error;
    add_default_route(b, AF_INET6);
    add_default_route(b, AF_INET);
    if (s->core)
        await_running(b, &b->inside, SITE_CORE);
    if (s->cable ? b->parent.flags & IFF_RUNNING : s->seat_count)
        await_running(b, &b->inside, SITE_LINK);
    return site_check(&b->inside);
}

static void list_addresses(struct site *s)
{
    VEC_EACH(struct topo_node *, node, &s->topology->nodes) {
        struct addr *both[] = { &node->ip6, &node->ip4 };

        for (size_t i = 0; i < ARRAY_LEN(both) && !node->external; i++) {
            if (addr_is_set(both[i]) && !site_owns(s, both[i]))
                vec_push(&s->addresses, both[i]);
        }
    }
}

int site_build(struct site *s, const struct wire_spec *spec)
{
    struct builder b = { s, spec, .outside_space = current_space(), .inside_space = -1 };

    *s = (struct site){ .topology = spec->topology, .user_space = -1 };
    s->seats = mem_resize(NULL, spec->seat_count + 1, sizeof(*s->seats));
    list_addresses(s);
    netlink_open(&b.outside);
    if (spec->routed)
        check_forwarding(s->topology);

    int error = spec->interface ? check_interface(&b) : site_check(&b.outside);
    pin_mac(&b, 0, s->mac);
    s->link_local = link_local_of(s->mac);
    if (!error)
        error = enter(&b);
    if (!error)
        error = furnish(&b);
    netlink_close(&b.outside);
    netlink_close(&b.inside);
    close(b.outside_space);
    if (b.inside_space >= 0)
        close(b.inside_space);
    return error;
}

void site_release(struct site *s)
{
    while (s->seat_count)
        close(s->seats[--s->seat_count]);
    if (s->user_space >= 0)
        close(s->user_space);
    s->user_space = -1;
}

void site_free(struct site *s)
{
    if (!s->topology)
        return;
    site_release(s);
    free(s->seats);
    vec_free(&s->addresses);
}

bool site_has_family(const struct site *s, int family)
{
    VEC_EACH(const struct addr *, a, &s->addresses) {
        if (addr_is_ip4(a) == (family == AF_INET))
            return true;
    }
    return false;
}

bool site_owns(const struct site *s, const struct addr *a)
{
    VEC_EACH(const struct addr *, ours, &s->addresses) {
        if (addr_same_ip(ours, a))
            return true;
    }
    return addr_same_ip(a, &s->link_local) || addr_same_ip(a, &s->topology->link6.router) ||
           addr_same_ip(a, &s->topology->link4.router);
}

bool site_behind_router(const struct site *s, const struct addr *a)
{
    const struct topo_subnet *link = addr_is_ip4(a) ? &s->topology->link4 : &s->topology->link6;

    if (!s->core || !s->link)
        return s->core != 0;
    VEC_EACH(const struct topo_subnet *, pool, &s->topology->routed) {
        if (addr_in_prefix(a, &pool->prefix, pool->bits))
            return true;
    }
    return default_is_core(s) && !addr_is_link_local(a) &&
           !(link->bits && addr_in_prefix(a, &link->prefix, link->bits));
}

socklen_t site_socket_address(const struct site *s, const struct addr *a,
                              struct sockaddr_storage *out)
{
    socklen_t len = addr_to_socket(a, out);

    if (out->ss_family == AF_INET6 && (addr_is_link_local(a) || addr_is_multicast(a)))
        ((struct sockaddr_in6 *)out)->sin6_scope_id = s->link;
    return len;
}
