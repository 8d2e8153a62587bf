/* The rig's timing decides verdicts, so it runs at real-time priority where it may. While it is
 * busy, as under a flood, it steps down, so as not to starve the devices and the operator. */
#ifndef IMSRIG_WIRE_PRIORITY_H
#define IMSRIG_WIRE_PRIORITY_H

#include "core/base/clock.h"

struct priority {
    struct timer review;
    usec_t reviewed, cpu_then;
    bool raised;
};

/* Call while the process still has its rights. Without them nothing changes. */
void priority_raise(struct priority *p, struct clock *clock);
void priority_close(struct priority *p); /* accepts a zeroed one */

#endif
