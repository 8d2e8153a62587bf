/* A length of time in a flow, which may depend on the device: "30s", "timer-f + 2 * t1". */
#ifndef IMSRIG_FLOW_SPAN_H
#define IMSRIG_FLOW_SPAN_H

#include "core/config/device.h"

struct span {
    bool set;
    usec_t fixed;
    unsigned t1s, t2s, t4s, waits;
};

bool span_load(struct span *out, const struct yaml *node); /* reports a mistake */
usec_t span_on(const struct span *s, const struct device *device);

#endif
