/* The sequence numbers of AKA, for each private identity. With a folder, only a resync repeats a
 * number: neither kill -9 nor a second rig does. docs/ipsec.md describes the file. */
#ifndef IMSRIG_AUTH_SQN_H
#define IMSRIG_AUTH_SQN_H

#include <stdint.h>

/* From one number to the next: SEQ grows by one, above five bits of IND (TS 33.102 C.3.2). */
#define SQN_STEP 32

struct sqn_store;

/* $IMSRIG_STATE, or imsrig under $XDG_STATE_HOME or ~/.local/state. The caller frees it. */
char *sqn_default_folder(void);

/* A NULL folder keeps the numbers in memory only; otherwise it is made if missing. Open the store
 * before giving up privileges. A corrupt file, or one of a newer format, is refused and left as
 * it is. On failure it has said what to do. */
int sqn_open(struct sqn_store **out, const char *folder);
void sqn_close(struct sqn_store *s); /* accepts NULL */

/* The number for the next vector: above `start` (aka_keys.sqn) when nothing is stored, and above
 * the last one otherwise. If the file cannot be written, it says so once and goes on in memory. */
uint64_t sqn_next(struct sqn_store *s, const char *private_id, uint64_t start);
/* After a verified AUTS: the next number follows the SIM's, even if that is a step back. */
void sqn_resync(struct sqn_store *s, const char *private_id, uint64_t sim_sqn);

#endif
