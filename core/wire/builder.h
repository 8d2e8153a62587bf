/* What site.c and ways.c share while the site is built. On failure, each has said what to do. */
#ifndef IMSRIG_WIRE_BUILDER_H
#define IMSRIG_WIRE_BUILDER_H

#include "core/wire/site.h"

/* The kernel reports a carrier change at once only if an interface and its peer or parent differ
 * in index, and otherwise within a second. These are far from those of any host. */
enum { LOOPBACK = 1, LINK_INDEX = 30001, CORE_INDEX, SEAT_INDEX, FIRST_PORT_INDEX };

struct builder {
    struct site *site;
    const struct wire_spec *spec;
    struct netlink outside, inside;
    int outside_space, inside_space;
    struct interface parent;
    usec_t waited;
};

void site_set(const char *name, const char *value); /* below /proc/sys/net */

/* Before leaving the caller's namespace. */
int ways_check_interface(struct builder *b);
void ways_check_forwarding(const struct topology *t);
void ways_name_rig(struct builder *b);

int ways_build_link(struct builder *b);
int ways_build_core(struct builder *b);
int ways_furnish_seat(struct builder *b, struct netlink *nl, size_t i); /* nl is the seat's */
void ways_await(struct builder *b);

#endif
