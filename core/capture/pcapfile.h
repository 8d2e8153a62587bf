/* The frames of a pcap or pcapng stream. */
#ifndef IMSRIG_CAPTURE_PCAPFILE_H
#define IMSRIG_CAPTURE_PCAPFILE_H

#include <stdio.h>

#include "core/base/clock.h"

#define PCAPFILE_MAGIC_LEN 4

struct pcapfile;

struct frame {
    unsigned number; /* from 1, as Wireshark counts */
    usec_t time;
    int link; /* its link type */
    const uint8_t *data;
    size_t len;
};

bool pcapfile_has_magic(const uint8_t *magic);
/* `magic` has been read from the stream already, so that a pipe will do. Borrows the stream. */
struct pcapfile *pcapfile_open(FILE *stream, const uint8_t *magic);
/* The frame lasts until the next call. False at the end of what can be read. */
bool pcapfile_next(struct pcapfile *f, struct frame *out);
const char *pcapfile_damage(const struct pcapfile *f); /* why it ended early, or NULL */
void pcapfile_close(struct pcapfile *f);

const char *pcapfile_link_name(int link); /* "IEEE802_11", or "unassigned" */

#endif
