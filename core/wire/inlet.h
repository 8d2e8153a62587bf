/* A datagram socket on the loop: UDP, raw or packet. It reads one small batch at each turn, so
 * that a flood on it delays neither timers nor other sockets. */
#ifndef IMSRIG_WIRE_INLET_H
#define IMSRIG_WIRE_INLET_H

#include <linux/filter.h>
#include <linux/if_packet.h>

#include "core/base/clock.h"
#include "core/net/addr.h"

struct batch;
struct inlet;
struct wire;

struct datagram {
    usec_t time;
    uint8_t *data;
    size_t len;
    struct addr peer;                /* on an IP socket */
    const struct sockaddr_ll *frame; /* on a packet socket */
    struct msghdr *message;
};

/* Only `take` is required. None may close the inlet. */
struct inlet_ops {
    void (*take)(struct inlet *in, const struct datagram *d);
    /* An ICMP error came back for what was sent to d->peer. */
    void (*refused)(struct inlet *in, const struct datagram *d, const char *why);
    /* Input is piling up, and most of the last batch came from one address. */
    void (*crowded)(struct inlet *in, const struct addr *by);
    /* Replaces the note in wire->overflowed. */
    void (*overflowed)(struct inlet *in);
    void (*emptied)(struct inlet *in);
};

/* Lives inside its owner. Zeroed, it is closed. */
struct inlet {
    struct wire *wire;
    const struct inlet_ops *ops;
    struct event *event;
    int fd;
    struct addr local; /* what it is bound to */
    uint32_t drops;
};

void inlet_ignore(struct inlet *in); /* an `overflowed` for input that no verdict rests on */

/* Room for reading, which all inlets share. */
struct batch *inlet_new_batch(void);

/* `local` may be NULL, and is left unbound then. */
int inlet_open(struct inlet *in, struct wire *w, const struct inlet_ops *ops, int family, int type,
               int protocol, const struct addr *local);
/* A packet socket that hears nothing before inlet_tune, and then only what passes the filter. */
int inlet_open_packet(struct inlet *in, struct wire *w, const struct inlet_ops *ops,
                      struct sock_filter *filter, size_t filter_len);
int inlet_filter(const struct inlet *in, struct sock_filter *filter, size_t len);
int inlet_tune(struct inlet *in, uint16_t ethertype, int interface);
void inlet_close(struct inlet *in);
void inlet_pause(struct inlet *in, bool paused);
/* Reads a batch now. False if that was all. */
bool inlet_read(struct inlet *in);
int inlet_send(struct inlet *in, const struct addr *to, const void *data, size_t len);

int inlet_option(int fd, int level, int name, int value);
/* Copies out one item of a message's ancillary data. */
bool inlet_control(struct msghdr *message, int level, int type, void *out, size_t len);
usec_t inlet_time(const struct wire *w, struct msghdr *message); /* when the kernel got it */

#endif
