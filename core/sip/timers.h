/* The timers of RFC 3261 table 4, from one hop's T1, T2 and T4. */
#ifndef IMSRIG_SIP_TIMERS_H
#define IMSRIG_SIP_TIMERS_H

#include "core/base/clock.h"

struct sip_timers {
    usec_t t1, t2, t4;
};

/* TS 24.229 7.7: towards and in a UE, and between network elements. */
#define SIP_TIMERS_ACCESS ((struct sip_timers){ 2 * SEC, 16 * SEC, 17 * SEC })
#define SIP_TIMERS_NETWORK ((struct sip_timers){ 500 * MSEC, 4 * SEC, 5 * SEC })

/* "t1", "t2", "t4", or "timer-a" to "timer-k", as on an unreliable transport. False if unknown. */
bool sip_timer_by_name(const struct sip_timers *t, const char *name, usec_t *out);

#endif
