/* From frames to SIP messages: link layers, IP, tunnels, ESP, UDP and TCP. */
#ifndef IMSRIG_CAPTURE_DISSECT_H
#define IMSRIG_CAPTURE_DISSECT_H

#include "core/capture/keyring.h"
#include "core/capture/pcapfile.h"

struct dissector;

struct dissector *dissect_new(struct keyring *keyring, const struct sink *sink); /* borrows both */
bool dissect_frame(struct dissector *s, const struct frame *frame); /* false: unknown link type */
void dissect_free(struct dissector *s); /* first delivers or reports whatever is unfinished */

#endif
