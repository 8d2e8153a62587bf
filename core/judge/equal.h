/* Equality of header values, by what they mean. */
#ifndef IMSRIG_JUDGE_EQUAL_H
#define IMSRIG_JUDGE_EQUAL_H

#include "core/sip/msg.h"

/* All values of one header, in order. Two absent headers are equal. From and To compare as
 * RFC 3261 20.20 says; the top Via is compared without what a receiver adds to it. */
bool equal_headers(const struct sip_msg *a, const struct sip_msg *b, enum sip_header id);
/* The line of a's first value that is not b's, or 0 if a only lacks values. */
unsigned equal_differing_line(const struct sip_msg *a, const struct sip_msg *b, enum sip_header id);
/* The URI, and every parameter of it and of the header, as a route must be kept. */
bool equal_addrs(const struct sip_addr *a, const struct sip_addr *b);
bool equal_targets(const struct sip_msg *a, const struct sip_msg *b);

#endif
