/* The addresses that the DHCPv6 server hands out: BOUND_LEASES of them, from the documented UE
 * address up. A lease that has run out is noticed when it is next looked at, so none needs a timer.
 */
#ifndef IMSRIG_LINK_LEASE_H
#define IMSRIG_LINK_LEASE_H

#include "core/base/bounds.h"
#include "core/rig/rig.h"

#define LEASE_LONGEST_DUID 130 /* RFC 8415 11.1, with its type */

/* One identity association of one client. Zero it first: its bytes key a table. */
struct lease_key {
    uint8_t iaid[4];
    uint8_t duid_len;
    uint8_t duid[LEASE_LONGEST_DUID];
};

struct lease {
    struct lease_key key;
    struct addr address;
    usec_t until;
    enum { LEASE_OFFERED, LEASE_BOUND, LEASE_DECLINED } state;
};

struct leases {
    const struct rig *rig;
    struct lease *slots[BOUND_LEASES]; /* by distance from the first address */
    struct table by_key;
};

struct lease *leases_find(struct leases *all, const struct lease_key *key); /* or NULL */
/* The client's lease, or a new offer: of `wish`, if that is given and free, or else of the lowest
 * free address. NULL if there is none. */
struct lease *leases_offer(struct leases *all, const struct lease_key *key,
                           const struct addr *wish);
void leases_bind(struct leases *all, struct lease *l, usec_t lifetime);
void leases_release(struct leases *all, struct lease *l);
/* Someone else has the address: nobody is offered it for `lifetime`. */
void leases_decline(struct leases *all, struct lease *l, usec_t lifetime);
void leases_free(struct leases *all); /* its contents */

#endif
