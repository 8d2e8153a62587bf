/* DNS, DHCPv6 and the router on a virtual clock, for their tests and fuzzers. */
#ifndef IMSRIG_TESTS_LINKBED_H
#define IMSRIG_TESTS_LINKBED_H

#include "core/net/link.h"
#include "core/rig/rig.h"

struct linkbed {
    struct link link;
    struct clock *clock;
    struct roster roster;
    struct rig *rig;
    struct buf answer; /* the last payload that the rig sent */
    struct addr to;    /* and where */
    struct buf ladder; /* a line for each hop since the last question */
};

struct linkbed *linkbed_new(const struct topology *topology);
void linkbed_free(struct linkbed *b);
/* Hands the rig one payload. False if it sends nothing back. */
bool linkbed_ask(struct linkbed *b, const struct path *path, const void *data, size_t len);
struct addr linkbed_addr(const char *ip, uint16_t port);

#endif
