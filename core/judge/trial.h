/* One message before the judge: what predicates may ask about it, and how they give evidence. */
#ifndef IMSRIG_JUDGE_TRIAL_H
#define IMSRIG_JUDGE_TRIAL_H

#include "core/base/text.h"
#include "core/judge/dialog.h"
#include "core/judge/judge.h"
#include "core/judge/standing.h"
#include "core/sip/sdp.h"

/* In the order in which they prevail when a rule has several predicates. */
enum finding {
    FINDING_MOOT, /* the rule does not apply */
    FINDING_HELD,
    FINDING_UNKNOWN,
    FINDING_BROKEN,
};

struct evidence {
    struct buf expected, seen;
    unsigned line;
};

struct trial {
    const struct hop *hop;
    const struct sip_msg *m;
    const struct history *history;
    size_t position; /* hops before this one are its context */
    bool pasted;
    enum auth auth;                  /* never AUTH_ANY */
    const struct subscriber *who;    /* NULL unless its identities are known */
    const struct topology *topology; /* NULL unless the message went to this network */
    struct sip_timers timers;
    usec_t margin;

    struct standing standing;
    const struct hop *request; /* that a response answers, or NULL */
    struct sdp *sdp;           /* or NULL */
    struct dialog_view dialog; /* through trial_dialog */
    bool dialog_sought, dialog_found;

    struct evidence evidence;
    bool wordless; /* only findings are wanted, so the evidence may be left incomplete */
};

void trial_open(struct trial *t, const struct exhibit *x);
void trial_close(struct trial *t);

const struct dialog_view *trial_dialog(struct trial *t);             /* or NULL */
const struct hop *trial_earlier(const struct trial *t, size_t back); /* 1 is the last; or NULL */
/* The device's last request with this method, or NULL. */
const struct hop *trial_previous(const struct trial *t);
/* The final response to an earlier request, or NULL. */
const struct hop *trial_response_to(const struct trial *t, const struct hop *request);
/* Is this a REGISTER that follows a 401? */
bool trial_is_challenged(const struct trial *t);
/* Pasted text shows these two only in its headers. */
bool trial_is_protected(const struct trial *t);
bool trial_is_udp(const struct trial *t);

/* A predicate says what is due, and ends with one of the functions that say what it saw. */
void trial_expect(struct trial *t, const char *fmt, ...) PRINTF_LIKE(2, 3);
enum finding trial_saw(struct trial *t, bool ok, unsigned line, const char *fmt, ...)
    PRINTF_LIKE(4, 5);
enum finding trial_saw_header(struct trial *t, bool ok, enum sip_header id); /* or its absence */
enum finding trial_saw_field(struct trial *t, bool ok, const struct sip_field *field);
enum finding trial_saw_start_line(struct trial *t, bool ok);
enum finding trial_unknown(struct trial *t, const char *reason);
/* Unknown, because the history lacks something, such as "the 401". */
enum finding trial_lacks(struct trial *t, const char *what);
/* Appends the values of all lines of a header, joined by commas. */
void trial_quote(struct buf *b, const struct sip_msg *m, enum sip_header id);

#define UNKNOWN_ADDRESSES "pasted text has no addresses or ports"
#define UNKNOWN_PROTECTION "pasted text does not show how the message was protected"
#define UNKNOWN_TIMES "pasted text has no times"
#define UNKNOWN_IDENTITY "the device's identities are not known; give its device file"
#define UNKNOWN_SECRET "the device's credentials are not known; give its device file"
#define UNKNOWN_NETWORK "the network's names are not known; give its topology"

#endif
