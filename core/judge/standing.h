/* Where a device stands with its registrar at some point of its history. */
#ifndef IMSRIG_JUDGE_STANDING_H
#define IMSRIG_JUDGE_STANDING_H

#include "core/judge/history.h"
#include "core/sip/msg.h"

/* A REGISTER and its final response. Both are NULL where the history has no such exchange. */
struct exchange {
    const struct hop *request, *response;
};

struct standing {
    struct exchange last;      /* the response is NULL while none has come */
    struct exchange challenge; /* the latest 401 */
    struct exchange too_brief; /* the latest 423 */
    struct exchange granted;   /* the latest 2xx that left a binding */
    /* The 401 of the last authentication that succeeded, which with AKA defines the established
     * SAs, and that of the one before it in the same registration. */
    struct exchange accepted, superseded;
    const struct hop *credited; /* the latest REGISTER that held a digest response */
    const struct hop *ended;    /* what ended the granted registration, if anything did */
};

/* From the first `count` hops. */
void standing_read(struct standing *s, const struct history *h, size_t count);
/* Brings one that stands for the first `from` hops up to date. */
void standing_advance(struct standing *s, const struct history *h, size_t from, size_t count);
bool standing_rests_on(const struct standing *s, const struct hop *hop);

/* The contact that a REGISTER is about: the first that it does not remove, or else the first. */
const struct sip_addr *standing_contact(const struct sip_msg *m);
bool standing_is_removal(const struct sip_msg *m);
/* Does this REGISTER turn down an AKA challenge, with AUTS or an empty response? */
bool standing_is_report(const struct sip_msg *m);
/* The Authorization line for the realm of the latest challenge, or else the first; or NULL. */
const struct sip_item *standing_credentials(const struct standing *s, const struct sip_msg *m);

#endif
