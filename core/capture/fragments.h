/* Reassembly of IPv4 and IPv6 fragments. */
#ifndef IMSRIG_CAPTURE_FRAGMENTS_H
#define IMSRIG_CAPTURE_FRAGMENTS_H

#include "core/capture/datagram.h"

struct fragments;

struct fragment {
    uint32_t id;
    size_t offset;
    bool more;
};

/* `abandoned` gets the beginning of each datagram that was never completed. */
struct fragments *fragments_new(void (*abandoned)(void *arg, struct datagram *start), void *arg);
/* If this completes a datagram, puts the whole in *d and returns its bytes for the caller to free.
 * Otherwise NULL. */
void *fragments_add(struct fragments *f, struct datagram *d, const struct fragment *piece);
void fragments_free(struct fragments *f);

#endif
