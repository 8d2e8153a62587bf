/* Text files as editors save them. */
#ifndef IMSRIG_CONFIG_ENCODING_H
#define IMSRIG_CONFIG_ENCODING_H

#include <stdint.h>

#include "core/base/buf.h"

/* The first thing in a file that is not text. */
struct encoding_flaw {
    const char *message, *help; /* NULL if there is none */
    size_t offset;              /* of its stand-in in the decoded text */
};

/* Turns UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, into UTF-8 with LF line ends.
 * What cannot be read becomes U+FFFD. */
struct encoding_flaw encoding_decode(struct buf *out, const uint8_t *data, size_t len);
/* Only the change of encoding: line ends stay, and so does every byte of an 8-bit file. */
void encoding_to_utf8(struct buf *out, const uint8_t *data, size_t len);

#endif
