/* Reassembly of TCP, and the SIP messages in it. */
#ifndef IMSRIG_CAPTURE_STREAMS_H
#define IMSRIG_CAPTURE_STREAMS_H

#include "core/capture/datagram.h"

struct streams;

struct streams *streams_new(const struct sink *sink);
void streams_add(struct streams *all, const struct datagram *segment); /* from its TCP header on */
void streams_free(struct streams *all); /* delivers what was waiting behind gaps */

#endif
