/* The SAs that UEs and P-CSCFs were seen to agree on, and the opening of ESP with them. */
#ifndef IMSRIG_CAPTURE_KEYRING_H
#define IMSRIG_CAPTURE_KEYRING_H

#include "core/auth/keys.h"
#include "core/capture/datagram.h"

struct keyring;

struct keyring *keyring_new(void);
void keyring_free(struct keyring *k);

/* The set that a challenge to a UE's REGISTER sets up, or NULL if there is none. It is seen from
 * the P-CSCF, as in a run, and the caller gets a reference. `keys` is NULL if they are unknown. */
struct sa_set *keyring_learn(struct keyring *k, const struct hop *request,
                             const struct hop *challenge, const struct aka_keys *keys);
/* Replaces an ESP packet by what it holds, which lasts until the next call, or says why not. */
bool keyring_open(struct keyring *k, struct datagram *d, enum loss *why);

#endif
