#include "core/report/terminal.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "core/bench/bench.h"
#include "core/report/findings.h"
#include "core/report/ladder.h"
#include "core/report/record.h"
#include "core/report/summary.h"
#include "core/sip/msg.h"

#define TICK SEC
#define LONG_WAIT (2 * SEC) /* shorter ones are not worth a line in a log */
#define REMINDER (30 * SEC) /* between such lines */
enum { TIME_COLUMNS = 13, CASE_TIME_COLUMNS = 9, NAME_COLUMNS = 14, ID_COLUMNS = 18 };

/* A device that is in a case. */
struct lane {
    const struct subscriber *who;
    char *id;
    char *waiting; /* or NULL */
    usec_t until, remind_at;
};

struct terminal {
    struct ink ink;
    struct clock *clock;
    const struct topology *topology;
    enum detail detail;
    bool several, real_time;
    bool headed; /* have the lifelines been named since the last interruption? */
    bool spaced; /* was the last line empty? */
    struct vec lanes;
    struct table explained; /* the requirements shown in full, for each device */
    struct timer tick;

    unsigned run_id;
    size_t total, done;
    usec_t run_started, last_ended;
};

static struct lane *lane_of(const struct terminal *t, const struct subscriber *who)
{
    VEC_EACH(struct lane *, lane, &t->lanes)
        if (lane->who == who)
            return lane;
    return NULL;
}

static void lane_free(struct lane *lane)
{
    free(lane->id);
    free(lane->waiting);
    free(lane);
}

static struct duration_text rounded(usec_t t)
{
    long long seconds = t > 0 ? (t + SEC / 2) / SEC : 0, minutes = (seconds + 30) / 60;
    struct duration_text text;

    if (seconds < 180)
        snprintf(text.s, sizeof(text.s), "%d s", (int)seconds);
    else if (minutes < 120)
        snprintf(text.s, sizeof(text.s), "%d min", (int)minutes);
    else
        snprintf(text.s, sizeof(text.s), "%d h %d min", (int)(minutes / 60 % 100000),
                 (int)(minutes % 60));
    return text;
}

/* "3/161, about 40 min left", going by the pace so far; nothing for a single case. */
static void describe_progress(const struct terminal *t, struct buf *out)
{
    if (t->total < 2)
        return;
    buf_printf(out, "%zu/%zu", t->done, t->total);
    if (!t->real_time || !t->done || t->done >= t->total)
        return;

    usec_t pace = (t->last_ended - t->run_started) / (usec_t)t->done;
    usec_t left = pace * (usec_t)(t->total - t->done) - (clock_now(t->clock) - t->last_ended);

    if (left >= SEC)
        buf_printf(out, ", about %s left", rounded(left).s);
}

static void put_name(struct terminal *t, const struct subscriber *who)
{
    unsigned column = t->ink.column;
    const char *name = who ? who->name : "?";
    size_t len = strlen(name);

    if (!t->several)
        return;
    /* Devices of one file differ only at the end of their names. */
    while (ink_columns(name) > NAME_COLUMNS - 1 || ((unsigned char)*name & 0xc0) == 0x80)
        name++;
    if (strlen(name) < len)
        ink_put(&t->ink, TONE_NOTICE, "~");
    ink_put(&t->ink, TONE_NOTICE, "%s", name);
    ink_pad(&t->ink, column + NAME_COLUMNS + 1);
}

static unsigned time_columns(bool in_case)
{
    return in_case ? CASE_TIME_COLUMNS : TIME_COLUMNS;
}

/* Starts a line of the ladder without a time. */
static void begin_line(struct terminal *t, const struct subscriber *who, bool in_case)
{
    t->spaced = false;
    put_name(t, who);
    ink_pad(&t->ink, t->ink.column + time_columns(in_case));
}

static void space(struct terminal *t)
{
    if (!t->spaced)
        ink_end(&t->ink);
    t->spaced = true;
}

static void draw_status(struct terminal *t)
{
    const struct lane *next = NULL;
    struct buf line = { 0 };

    if (!t->ink.live || !t->real_time || !t->lanes.len)
        return;
    VEC_EACH(const struct lane *, lane, &t->lanes)
        if (lane->waiting && (!next || lane->until < next->until))
            next = lane;
    describe_progress(t, &line);
    if (line.len)
        ink_put(&t->ink, TONE_DIM, "[%s] ", line.data);
    buf_free(&line);
    if (t->lanes.len > 1)
        buf_printf(&line, "%zu running; ", t->lanes.len);
    if (next) {
        ink_put(&t->ink, TONE_NOTICE, "%5s ", rounded(next->until - clock_now(t->clock)).s);
        if (t->several && next->who)
            buf_printf(&line, "%s: ", next->who->name);
        else if (t->detail == DETAIL_VERDICTS)
            buf_printf(&line, "%s: ", next->id);
        buf_puts(&line, next->waiting);
    } else {
        buf_puts(&line, ((const struct lane *)t->lanes.items[0])->id);
    }
    ink_clip(&t->ink, TONE_PLAIN, buf_str(&line), ink_room(&t->ink));
    buf_free(&line);
}

/* A log cannot count down, so it says now and then what takes so long. */
static void remind(struct terminal *t, struct lane *lane)
{
    usec_t now = clock_now(t->clock);

    if (!lane->waiting || now < lane->remind_at || lane->until - now < SEC)
        return;
    lane->remind_at = now + REMINDER;
    begin_line(t, lane->who, true);
    ink_put(&t->ink, TONE_DIM, "... %s left: ", rounded(lane->until - now).s);
    ink_wrap(&t->ink, TONE_DIM, lane->waiting);
    ink_end(&t->ink);
}

static void on_tick(void *arg)
{
    struct terminal *t = arg;

    ink_erase(&t->ink);
    ink_measure(&t->ink);
    if (!t->ink.live && t->detail != DETAIL_VERDICTS)
        VEC_EACH(struct lane *, lane, &t->lanes)
            remind(t, lane);
    draw_status(t);
    fflush(t->ink.out);
    if (t->lanes.len)
        timer_start(&t->tick, TICK);
}

static void follow_run(struct terminal *t, const struct run *run)
{
    if (run && run->id == t->run_id)
        return;
    t->run_id = run ? run->id : 0;
    t->total = run ? run->total : 0;
    t->done = run ? run->done : 0;
    t->run_started = t->last_ended = clock_now(t->clock);
}

static void show_start(struct terminal *t, const struct bench_event *e)
{
    struct lane *lane = mem_zalloc(sizeof(*lane));

    lane->who = e->who;
    lane->id = mem_strdup(e->result->id);
    vec_push(&t->lanes, lane);
    if (!e->run) /* each UE that `check` finds stands alone */
        table_free(&t->explained, NULL);
    if (t->real_time && !timer_running(&t->tick))
        timer_start(&t->tick, TICK);
    if (t->detail == DETAIL_VERDICTS)
        return;
    space(t);
    put_name(t, e->who);
    ink_put(&t->ink, TONE_BOLD, "%s  ", e->result->id);
    ink_wrap(&t->ink, TONE_PLAIN, text_or(e->result->title, ""));
    ink_end(&t->ink);
    t->headed = t->spaced = false;
}

static void put_time(struct terminal *t, const struct bench_event *e)
{
    usec_t time = e->hop->time;

    if (!time) { /* pasted text has none */
        ink_pad(&t->ink, t->ink.column + time_columns(e->result));
        return;
    }
    if (e->result) {
        time = time > e->result->started ? time - e->result->started : 0;
        ink_put(&t->ink, TONE_DIM, "%4lld.%03d ", (long long)(time / SEC),
                (int)(time % SEC / MSEC));
        return;
    }

    time_t seconds = (time_t)(time / SEC);
    struct tm day = { 0 };

    localtime_r(&seconds, &day);
    ink_put(&t->ink, TONE_DIM, "%02d:%02d:%02d.%03d ", day.tm_hour, day.tm_min, day.tm_sec,
            (int)(time % SEC / MSEC));
}

static void show_message(struct terminal *t, const struct bench_event *e)
{
    const struct sip_msg *m = e->hop->msg;
    const char *end = m->raw + m->len;

    for (const char *line = m->raw, *stop; line < end; line = stop + 1) {
        struct buf text = { 0 };

        stop = memchr(line, '\n', (size_t)(end - line));
        if (!stop)
            stop = end;
        text_printable(&text, line, (size_t)(stop - line) - (stop > line && stop[-1] == '\r'),
                       false);
        /* Never wrapped by us, so that a line can be copied whole. */
        if (text.len)
            ink_put(&t->ink, TONE_PLAIN, "    %s", text.data);
        ink_end(&t->ink);
        t->spaced = !text.len;
        buf_free(&text);
    }
    space(t);
}

static void show_hop(struct terminal *t, const struct bench_event *e)
{
    bool all = t->detail == DETAIL_ALL && t->topology;

    if (!t->headed) {
        ink_pad(&t->ink, (t->several ? NAME_COLUMNS + 1 : 0) + time_columns(e->result));
        if (all)
            ladder_all_heading(&t->ink, t->topology);
        else
            ladder_edge_heading(&t->ink);
        t->headed = true;
    }
    t->spaced = false;
    put_name(t, e->who);
    put_time(t, e);
    if (all)
        ladder_all(&t->ink, t->topology, e->hop);
    else
        ladder_edge(&t->ink, e->hop);
    if (t->detail == DETAIL_ALL && e->hop->msg && e->hop->edge != EDGE_NONE && !e->hop->repeat)
        show_message(t, e);
}

/* A real device breaks the same rules in every preamble, which would bury the ladder. */
static bool deserves_explaining(struct terminal *t, const struct bench_event *e)
{
    if (t->detail == DETAIL_ALL)
        return true;
    if (!e->check->judged)
        return false;

    char *key = mem_printf("%zu %s", e->who ? e->who->index : 0, e->check->requirement);
    bool news = !table_get(&t->explained, key);

    table_put(&t->explained, key, t);
    free(key);
    return news;
}

static void show_check(struct terminal *t, const struct bench_event *e)
{
    json_t *check = record_check(e->check);

    begin_line(t, e->who, e->result);
    if (deserves_explaining(t, e))
        findings_print(&t->ink, check);
    else
        findings_print_brief(&t->ink, check);
    json_decref(check);
}

static void set_wait(struct terminal *t, const struct bench_event *e)
{
    struct lane *lane = lane_of(t, e->who);

    if (!lane)
        return;
    free(lane->waiting);
    lane->waiting =
        mem_printf("waiting for %s", e->kind == EVENT_PROMPT ? "the operator" : e->text);
    lane->until = e->until;
    lane->remind_at = clock_now(t->clock) + LONG_WAIT;
}

static void show_prompt(struct terminal *t, const struct bench_event *e)
{
    usec_t left = e->until - clock_now(t->clock);
    char *text = t->real_time && left > 0 ? mem_printf("%s (within %s)", e->text, rounded(left).s)
                                          : mem_strdup(e->text);

    t->spaced = false;
    put_name(t, e->who);
    ink_put(&t->ink, TONE_NOTICE, ">>> ");
    ink_wrap(&t->ink, TONE_BOLD, text);
    ink_end(&t->ink);
    free(text);
}

static void put_effort(struct ink *k, const struct result *r)
{
    usec_t took = (r->ended - r->started) / MSEC * MSEC;

    ink_put(k, TONE_DIM, "%zu check%s", r->checks.len, r->checks.len == 1 ? "" : "s");
    if (took > 0)
        ink_put(k, TONE_DIM, " in %s", text_duration(took).s);
}

static void show_verdict(struct terminal *t, const struct bench_event *e)
{
    const struct result *r = e->result;
    struct ink *k = &t->ink;
    bool explained = r->verdict != VERDICT_PASS && r->reason && *r->reason;
    struct buf progress = { 0 };

    t->spaced = false;
    put_name(t, e->who);

    unsigned left = k->column;

    summary_verdict(k, verdict_name(r->verdict));
    ink_pad(k, left + 4);
    ink_put(k, TONE_BOLD, " %s ", r->id);
    ink_pad(k, left + 6 + ID_COLUMNS);
    describe_progress(t, &progress);

    unsigned reserved = progress.len ? (unsigned)progress.len + 3 : 0;

    if (t->detail != DETAIL_VERDICTS)
        put_effort(k, r);
    else if (ink_room(k) > reserved)
        ink_clip(k, TONE_PLAIN, text_or(r->title, ""), ink_room(k) - reserved);
    if (progress.len) {
        ink_pad(k, k->width - reserved);
        ink_put(k, TONE_DIM, " [%s]", progress.data);
    }
    ink_end(k);
    buf_free(&progress);
    if (explained) {
        ink_pad(k, left + 5);
        ink_wrap(k, TONE_PLAIN, r->reason);
        ink_end(k);
    }
    if (explained && t->detail == DETAIL_VERDICTS)
        VEC_EACH(const char *, note, &r->notes) {
            ink_pad(k, left + 5);
            summary_note(k, note);
        }
}

static void show_end(struct terminal *t, const struct bench_event *e)
{
    struct lane *lane = lane_of(t, e->who);

    if (lane) {
        vec_remove(&t->lanes, lane);
        lane_free(lane);
    }
    if (!t->lanes.len)
        timer_stop(&t->tick);
    t->done = e->run ? e->run->done : 0;
    t->last_ended = clock_now(t->clock);
    show_verdict(t, e);
    t->headed = t->headed && t->lanes.len;
}

/* Most events of a loaded bench show nothing, and must cost nothing. */
static bool is_shown(const struct terminal *t, const struct bench_event *e)
{
    switch (e->kind) {
    case EVENT_HOP:
        return t->detail == DETAIL_ALL || (t->detail == DETAIL_LADDER && e->hop->edge != EDGE_NONE);
    case EVENT_CHECK:
        return t->detail != DETAIL_VERDICTS &&
               (e->check->outcome == OUTCOME_FAIL || e->check->outcome == OUTCOME_WARN);
    case EVENT_NOTE:
        return t->detail != DETAIL_VERDICTS || !e->result;
    case EVENT_WAITING:
        return t->real_time;
    case EVENT_PROMPT_OVER:
        return false;
    default:
        return true;
    }
}

void terminal_watch(void *terminal, const struct bench_event *event)
{
    struct terminal *t = terminal;

    if (!is_shown(t, event))
        return;
    ink_erase(&t->ink);
    switch (event->kind) {
    case EVENT_CASE_STARTED:
        follow_run(t, event->run);
        show_start(t, event);
        break;
    case EVENT_HOP:
        show_hop(t, event);
        break;
    case EVENT_CHECK:
        show_check(t, event);
        break;
    case EVENT_NOTE:
        begin_line(t, event->who, event->result);
        summary_note(&t->ink, event->text);
        break;
    case EVENT_PROMPT:
        show_prompt(t, event);
        set_wait(t, event);
        break;
    case EVENT_WAITING:
        set_wait(t, event);
        break;
    case EVENT_CASE_ENDED:
        follow_run(t, event->run);
        show_end(t, event);
        break;
    case EVENT_PROMPT_OVER:
    case EVENT_RUN_ENDED:
        break;
    }
    draw_status(t);
    if (t->real_time || event->kind == EVENT_CASE_ENDED || event->kind == EVENT_PROMPT)
        fflush(t->ink.out);
}

struct terminal *terminal_new(FILE *out, struct clock *clock, const struct topology *topology,
                              enum detail detail, bool several)
{
    struct terminal *t = mem_zalloc(sizeof(*t));

    t->ink = ink_for(out);
    t->clock = clock;
    t->topology = topology;
    t->detail = detail;
    t->several = several;
    t->real_time = !clock_is_virtual(clock);
    t->spaced = true;
    timer_init(&t->tick, clock, on_tick, t);
    return t;
}

void terminal_free(struct terminal *t)
{
    if (!t)
        return;
    ink_erase(&t->ink);
    fflush(t->ink.out);
    timer_stop(&t->tick);
    VEC_EACH(struct lane *, lane, &t->lanes)
        lane_free(lane);
    vec_free(&t->lanes);
    table_free(&t->explained, NULL);
    free(t);
}

void terminal_summary(FILE *out, const json_t *results)
{
    struct ink k = ink_for(out);

    ink_end(&k);
    summary_print(&k, results);
    fflush(out);
}
