/* Judges the messages of one file, UE by UE. */
#ifndef IMSRIG_CAPTURE_AUDIT_H
#define IMSRIG_CAPTURE_AUDIT_H

#include "core/capture/capture.h"
#include "core/capture/census.h"
#include "core/capture/keyring.h"
#include "core/capture/pasted.h"
#include "core/capture/roles.h"

struct audit {
    const struct capture_spec *spec;
    enum history_source source;
    struct roles roles;
    struct census census;
    struct keyring *keyring;
    size_t messages;           /* of SIP, anyone's */
    size_t losses[LOSS_COUNT]; /* that are no known UE's */
    struct vec notes;          /* of char *: on the whole file */
};

void audit_init(struct audit *a, const struct capture_spec *spec, enum history_source source);
struct sink audit_sink(struct audit *a);
void audit_pasted(struct audit *a, const struct pasted *p);
void audit_free(struct audit *a);

#endif
