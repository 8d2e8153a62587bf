/* What a UE checks of any request before it acts on it (RFC 3261 8.2), and OPTIONS. */
#ifndef IMSRIG_UE_SCREEN_H
#define IMSRIG_UE_SCREEN_H

#include "core/rig/txn.h"

struct ue;

/* False if the request has been refused. A far UE refuses only what it cannot act on: judging the
 * device is not its job, and a call that it turned away would hide later findings. */
bool screen_request(struct ue *ue, struct server_txn *txn);
void screen_answer_options(struct ue *ue, struct server_txn *txn);

#endif
