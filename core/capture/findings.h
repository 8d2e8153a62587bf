/* Gathers one UE's checks into its result, in memory that a long capture does not grow. */
#ifndef IMSRIG_CAPTURE_FINDINGS_H
#define IMSRIG_CAPTURE_FINDINGS_H

#include "core/base/table.h"
#include "core/config/device.h"
#include "core/report/result.h"

struct findings {
    struct result *result;
    struct table folds;
    size_t messages; /* offered for the ladder */
};

/* Takes the checks on one message, leaving the list empty, and keeps the message if the ladder
 * has room or a new finding points to it. `device` gives waivers, and may be NULL. */
void findings_add(struct findings *f, struct hop *hop, struct vec *checks,
                  const struct device *device);
void findings_free(struct findings *f); /* with the result */

#endif
