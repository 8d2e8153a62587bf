#include "core/sip/timers.h"

#include <strings.h>

#include "core/base/mem.h"

bool sip_timer_by_name(const struct sip_timers *t, const char *name, usec_t *out)
{
    usec_t transaction = 64 * t->t1;
    const struct {
        const char *name;
        usec_t value;
    } timers[] = {
        { "t1", t->t1 },
        { "t2", t->t2 },
        { "t4", t->t4 },
        { "timer-a", t->t1 },
        { "timer-b", transaction },
        { "timer-d", transaction }, /* 32 s in RFC 3261; TS 24.229 scales it with T1 */
        { "timer-e", t->t1 },
        { "timer-f", transaction },
        { "timer-g", t->t1 },
        { "timer-h", transaction },
        { "timer-i", t->t4 },
        { "timer-j", transaction },
        { "timer-k", t->t4 },
    };

    for (size_t i = 0; i < ARRAY_LEN(timers); i++) {
        if (strcasecmp(name, timers[i].name) == 0) {
            *out = timers[i].value;
            return true;
        }
    }
    return false;
}
