/* The addresses and the upper layer of an IP packet. */
#ifndef IMSRIG_WIRE_OUTLINE_H
#define IMSRIG_WIRE_OUTLINE_H

#include <stddef.h>

#include "core/net/addr.h"

struct outline {
    struct addr src, dst; /* with ports, for UDP and TCP */
    uint8_t protocol;     /* after IPv6 options; IPPROTO_FRAGMENT for a fragment of either family */
    size_t offset;        /* of the upper layer */
    size_t len;           /* of the whole packet, without the link's padding */
};

/* False if it is not a whole IP packet. */
bool outline_read(struct outline *out, const uint8_t *ip, size_t len);

#endif
