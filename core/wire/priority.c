#include "core/wire/priority.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#define LOWEST_REAL_TIME 1
#define REVIEW_INTERVAL (500 * MSEC)
#define BUSY_PERCENT 60 /* of one core */

static usec_t cpu_used(void)
{
    struct timespec ts;

    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &ts);
    return ts.tv_sec * SEC + ts.tv_nsec / 1000;
}

static void set_raised(struct priority *p, bool raised)
{
    const struct sched_param param = { .sched_priority = raised ? LOWEST_REAL_TIME : 0 };

    if (raised != p->raised && sched_setscheduler(0, raised ? SCHED_RR : SCHED_OTHER, &param) == 0)
        p->raised = raised;
}

static void begin_interval(struct priority *p)
{
    p->reviewed = clock_now(p->review.clock);
    p->cpu_then = cpu_used();
    timer_start(&p->review, REVIEW_INTERVAL);
}

static void on_review(void *arg)
{
    struct priority *p = arg;
    usec_t passed = clock_now(p->review.clock) - p->reviewed;

    set_raised(p, 100 * (cpu_used() - p->cpu_then) < BUSY_PERCENT * passed);
    begin_interval(p);
}

void priority_raise(struct priority *p, struct clock *clock)
{
    /* Whoever started the rig with nice(1) or chrt(1) has chosen already. */
    if (getpriority(PRIO_PROCESS, 0) != 0 || sched_getscheduler(0) != SCHED_OTHER ||
        sysconf(_SC_NPROCESSORS_ONLN) < 2)
        return;
    /* This limit lets it step up again once its capabilities are gone. */
    setrlimit(RLIMIT_RTPRIO, &(struct rlimit){ LOWEST_REAL_TIME, LOWEST_REAL_TIME });
    set_raised(p, true);
    if (!p->raised)
        return;
    timer_init(&p->review, clock, on_review, p);
    begin_interval(p);
}

void priority_close(struct priority *p)
{
    timer_stop(&p->review);
    set_raised(p, false);
}
