/* The whole network on a virtual clock, with scripted phones on cables in memory. */
#ifndef IMSRIG_TESTS_COREBED_H
#define IMSRIG_TESTS_COREBED_H

#include "core/auth/aka.h"
#include "core/net/memlink.h"
#include "core/rig/rig.h"
#include "core/sip/msg.h"

#define BED_PASSWORD "open sesame"
#define BED_PORT_S 6000 /* a phone's protected server port; its client ports follow */

struct phone {
    struct bed *bed;
    struct subscriber *who; /* NULL for the stranger */
    const char *identity;
    struct fabric *fabric;
    struct memlink *cable;
    struct vec ports, sets;
    struct path path; /* for what it sends */
    struct vec heard; /* of struct hop, retransmissions included */
    size_t taken;
    const struct hop *last; /* the one that phone_next took last */
    struct sip_msg *sent;   /* its last request */
    unsigned sequence;
    struct sa_end offer; /* in its last Security-Client */
};

struct bed {
    struct clock *clock;
    struct topology *topology;
    struct device *device;
    struct roster roster;
    struct rig *rig;
    struct phone alice, bob, stranger; /* sip:user1@ with tel:+15550001, and likewise user2 */
    struct buf diagnoses;              /* a line each; a bench fault starts with "bench: " */
    struct vec texts;
    struct vec hops; /* all that passed the tap */
    bool (*arriving)(struct bed *b, struct hop *hop);
};

struct bed *bed_new(struct topology *t); /* borrows it */
void bed_free(struct bed *b);
const char *bed_text(struct bed *b, const char *fmt, ...) PRINTF_LIKE(2, 3); /* the bed frees it */
int bed_order(struct phone *about, const char *node, struct order order);
/* The latest message to a node that starts like this, or NULL. */
const struct sip_msg *bed_seen(const struct bed *b, const char *node, const char *start);

/* Makes the phone send to another node, in clear. */
void phone_aim(struct phone *p, const char *node);
/* In `lines`, LF stands for CRLF. Via, From, To, Call-ID, CSeq, Max-Forwards and Contact are added
 * unless it has them; a header with no value is left out. */
const struct sip_msg *phone_request(struct phone *p, const char *method, const char *uri,
                                    const char *lines);
/* A request in the dialog that `m`, a request to the phone or a response to its own, has made. */
const struct sip_msg *phone_follow(struct phone *p, const struct sip_msg *m, const char *method,
                                   const char *lines);
void phone_respond(struct phone *p, const struct sip_msg *request, unsigned status,
                   const char *lines);
/* The next message, if one has come or comes within 100 ms. */
const struct sip_msg *phone_next(struct phone *p);
/* Sends a REGISTER, and returns the next message. */
const struct sip_msg *phone_register(struct phone *p, const char *lines);
/* An Authorization line that answers a 401. With a count of 0 it has no qop. */
const char *phone_authorization(struct phone *p, const struct sip_msg *challenge,
                                const char *username, const void *password, size_t len,
                                unsigned count);
const char *phone_digest(struct phone *p, const struct sip_msg *challenge, unsigned count);
/* Both REGISTERs of digest, each with these lines. Returns the last response. */
const struct sip_msg *phone_register_digest(struct phone *p, const char *lines);

const char *phone_security_client(struct phone *p); /* with new SPIs and a new client port */
struct aka_vector phone_read_challenge(const struct phone *p, const struct sip_msg *challenge);
/* Installs the SAs of a 401 and sends on them from now on. Returns the Security-Verify line. */
const char *phone_protect(struct phone *p, const struct sip_msg *challenge,
                          const struct aka_vector *v);
/* Answers a 401 on its SAs, and returns the response. */
const struct sip_msg *phone_answer_aka(struct phone *p, const struct sip_msg *challenge,
                                       const char *lines);
void phone_use(struct phone *p, unsigned set); /* from 1; 0 for none */

#endif
