/* The built-in UE's Authorization: digest with its password, or with its SIM's RES (RFC 3310). */
#ifndef IMSRIG_UE_CREDENTIALS_H
#define IMSRIG_UE_CREDENTIALS_H

#include "core/auth/aka.h"
#include "core/auth/digest.h"
#include "core/base/buf.h"

struct subscriber;

enum challenge_kind {
    CREDENTIALS_UNREADABLE,
    CREDENTIALS_GOOD,
    CREDENTIALS_BAD_MAC,
    CREDENTIALS_BAD_SQN,
};

struct credentials {
    const struct subscriber *who;
    const char *uri;
    bool aka;
    uint64_t sqn;             /* the highest that the SIM has accepted */
    struct aka_vector vector; /* of the last challenge */
    char *answer;             /* the value of Authorization for it, or NULL */
    char *nonce;
    struct digest_text rspauth; /* what proves the network, in a 200 with no body */
};

void credentials_free(struct credentials *c); /* its contents */

/* Reads a 401 and prepares the answer, which for an invalid AKA challenge says what was wrong.
 * Unreadable also stands for a digest nonce whose answer was just refused. */
enum challenge_kind credentials_answer(struct credentials *c, const struct sip_msg *challenge);
/* Authorization with the last answer, or one that only names the user. */
void credentials_put(const struct credentials *c, struct buf *b, bool with_answer);
/* False if a 200 holds an rspauth that the holder of our password would not have made. */
bool credentials_trust(const struct credentials *c, const struct sip_msg *response);

#endif
