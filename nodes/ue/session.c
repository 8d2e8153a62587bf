/* What happens within a call's dialog: offers and answers, re-INVITE, UPDATE (RFC 3311), BYE, and
 * session timers (RFC 4028). */
#include "core/base/bounds.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/sip/write.h"
#include "nodes/ue/ue.h"

#define MIN_SE 90

/* A far UE goes by the body itself, so that a device's wrong Content-Type stays one finding. */
static struct sdp *description_in(const struct sip_msg *m)
{
    struct sdp *s = sdp_of(m);

    return s || !text_starts(m->body, "v=") ? s : sdp_read(m->body, m->body_len, m->body_line);
}

static void refuse_offer(struct server_txn *txn, enum media_problem problem)
{
    struct buf b = { 0 };

    server_txn_begin_response(txn, &b, 488, NULL);
    sip_putf(&b, SIP_WARNING, "%d %s \"%s\"", problem, addr_host(&server_txn_path(txn)->dst).s,
             media_problem_text(problem));
    server_txn_finish_response(txn, &b);
}

/* RFC 3261 14.2 and RFC 3311 5.2. */
static void refuse_for_now(struct server_txn *txn)
{
    struct buf b = { 0 };

    server_txn_begin_response(txn, &b, 500, NULL);
    sip_putf(&b, SIP_RETRY_AFTER, "%u", random_u32() % 11);
    server_txn_finish_response(txn, &b);
}

bool session_take_offer(struct call *c, struct server_txn *txn)
{
    struct sdp *offer = description_in(server_txn_received(txn));
    enum media_problem problem;
    bool taken = false;

    if (!offer)
        return true;
    if (c->negotiation == NEGOTIATION_OFFERED) {
        server_txn_reply(txn, 491, NULL, NULL);
    } else if (c->negotiation == NEGOTIATION_OWED) {
        refuse_for_now(txn);
    } else {
        problem = media_take_offer(&c->media, offer);
        taken = problem == MEDIA_FINE;
        if (taken)
            c->negotiation = NEGOTIATION_OWED;
        else
            refuse_offer(txn, problem);
    }
    sdp_free(offer);
    return taken;
}

bool session_take_answer(struct call *c, const struct sip_msg *m)
{
    struct sdp *answer = c->negotiation == NEGOTIATION_OFFERED ? description_in(m) : NULL;
    bool usable = !answer || media_take_answer(&c->media, answer) == MEDIA_FINE;

    if (answer && usable) {
        c->negotiation = NEGOTIATION_DONE;
        call_update_echo(c);
    }
    sdp_free(answer);
    return usable;
}

void session_describe(struct call *c, struct buf *sdp, bool may_offer)
{
    if (c->negotiation == NEGOTIATION_OWED) {
        media_write(&c->media, sdp, false);
        c->negotiation = NEGOTIATION_DONE;
        call_update_echo(c);
    } else if (c->negotiation == NEGOTIATION_NONE && may_offer) {
        media_write(&c->media, sdp, true);
        c->negotiation = NEGOTIATION_OFFERED;
    }
}

static void start_timer(struct call *c, uint64_t interval, bool we_refresh)
{
    usec_t length = (usec_t)(interval < UINT32_MAX ? interval : UINT32_MAX) * SEC;
    usec_t early = length / 3 < 32 * SEC ? length / 3 : 32 * SEC;

    c->session.interval = interval;
    c->session.we_refresh = interval && we_refresh;
    if (interval)
        timer_start(&c->session.timer, we_refresh ? length / 2 : length - early);
    else /* so that the call of a device that has vanished is not kept for ever */
        timer_start(&c->session.timer, BOUND_CALL_HOURS * 3600 * SEC);
}

static uint64_t interval_in(const struct sip_msg *m)
{
    uint64_t seconds = 0;

    if (sip_number(m, SIP_SESSION_EXPIRES, &seconds) && seconds < MIN_SE)
        seconds = MIN_SE;
    return seconds;
}

static bool names_refresher(const struct sip_msg *m, const char *side)
{
    return text_equal_nocase(sip_item_param(m, SIP_SESSION_EXPIRES, "refresher"), side);
}

bool session_check_timer(struct server_txn *txn)
{
    const struct sip_msg *request = server_txn_received(txn);
    uint64_t seconds;
    struct buf b = { 0 };

    if (!sip_number(request, SIP_SESSION_EXPIRES, &seconds) || seconds >= MIN_SE ||
        !sip_lists(request, SIP_SUPPORTED, "timer"))
        return true;
    server_txn_begin_response(txn, &b, 422, "Session Interval Too Small");
    sip_putf(&b, SIP_MIN_SE, "%d", MIN_SE);
    server_txn_finish_response(txn, &b);
    return false;
}

void session_grant_timer(struct call *c, const struct sip_msg *request, struct buf *response)
{
    uint64_t interval = interval_in(request);
    bool peer_can = interval && sip_lists(request, SIP_SUPPORTED, "timer");

    start_timer(c, interval, !peer_can || names_refresher(request, "uas"));
    if (interval)
        sip_putf(response, SIP_SESSION_EXPIRES, "%llu;refresher=%s", (unsigned long long)interval,
                 c->session.we_refresh ? "uas" : "uac");
    if (peer_can)
        sip_put(response, SIP_REQUIRE, "timer");
}

void session_take_timer(struct call *c, const struct sip_msg *response)
{
    start_timer(c, interval_in(response), !names_refresher(response, "uas"));
}

static void send_update_or_invite(struct call *c, const char *method, bool with_offer)
{
    struct draft draft = call_draft(c, method);
    struct buf sdp = { 0 };

    compose_contact(c->ue, &draft.text, &draft.path.src, draft.path.sa);
    compose_abilities(c->ue, &draft.text, c->owner);
    if (c->session.interval)
        sip_putf(&draft.text, SIP_SESSION_EXPIRES, "%llu;refresher=uac",
                 (unsigned long long)c->session.interval);
    if (with_offer) {
        if (c->state == CALL_EARLY)
            sip_put(&draft.text, SIP_REQUIRE, "precondition");
        c->negotiation = NEGOTIATION_NONE;
        session_describe(c, &sdp, true);
    }
    session_send_change(c, &draft, &sdp);
}

/* The UE has no bearer to wait for: its resources are there once the answer is acknowledged. */
static void report_resources(struct call *c)
{
    if (c->state != CALL_EARLY || !c->media.preconditions || c->media.local_ready ||
        c->negotiation != NEGOTIATION_DONE)
        return;
    c->media.local_ready = true;
    send_update_or_invite(c, "UPDATE", true);
}

static void take_change(struct call *c, const struct sip_msg *response)
{
    bool usable;

    dialog_retarget(&c->dialog, response);
    if (sip_is_response(response, "INVITE"))
        caller_acknowledge(c, response);
    usable = session_take_answer(c, response);
    if (c->state != CALL_UP)
        return;
    if (!usable)
        call_hang_up(c);
    else if (sip_field(response, SIP_SESSION_EXPIRES, NULL))
        session_take_timer(c, response);
    else if (c->session.we_refresh)
        start_timer(c, c->session.interval, true);
}

static void on_change_response(void *arg, const struct sip_msg *response)
{
    struct call *c = arg;
    unsigned status = response ? response->status : 408;

    if (status < 200)
        return;
    if (response && sip_is_response(response, "PRACK")) {
        report_resources(c);
    } else if (status < 300) {
        take_change(c, response);
    } else if (c->state == CALL_UP && (status == 408 || status == 481)) {
        call_hang_up(c);
    } else {
        /* A refused offer leaves the session as it was; a refused refresh is tried again. */
        if (c->media.peer.port)
            c->negotiation = NEGOTIATION_DONE;
        if (c->state == CALL_UP && c->session.interval)
            timer_start(&c->session.timer, MIN_SE * SEC / 6);
    }
}

void session_send_change(struct call *c, struct draft *draft, struct buf *sdp)
{
    request_send(&c->session.change, draft, compose_finish(&draft->text, sdp), on_change_response,
                 c);
}

static void on_session_timer(void *arg)
{
    struct call *c = arg;

    if (!c->session.we_refresh) {
        if (!call_never_expires(c))
            call_hang_up(c);
    } else if (c->session.change.pending || c->in.unacknowledged) {
        timer_start(&c->session.timer, c->ue->timers->t2);
    } else {
        send_update_or_invite(c, c->session.peer_updates ? "UPDATE" : "INVITE",
                              !c->session.peer_updates);
    }
}

void session_init(struct call *c)
{
    timer_init(&c->session.timer, c->ue->node.rig->clock, on_session_timer, c);
}

static void take_bye(struct call *c, struct server_txn *txn)
{
    server_txn_reply(txn, 200, NULL, NULL);
    if (c->state == CALL_EARLY && c->incoming)
        callee_refuse(c, 487);
    else if (c->in.unacknowledged) /* our 2xx is still owed its ACK (RFC 3261 13.3.1.4) */
        call_close(c);
    else
        call_end(c);
}

static void take_update(struct call *c, struct server_txn *txn)
{
    const struct sip_msg *update = server_txn_received(txn);
    const struct path *path = server_txn_path(txn);
    struct buf b = { 0 }, sdp = { 0 };

    if (!session_check_timer(txn) || !session_take_offer(c, txn))
        return;
    dialog_retarget(&c->dialog, update);
    server_txn_begin_response(txn, &b, 200, NULL);
    compose_contact(c->ue, &b, &path->dst, path->sa);
    if (c->state != CALL_EARLY)
        session_grant_timer(c, update, &b);
    if (update->body_len)
        session_describe(c, &sdp, false);
    compose_respond(txn, &b, &sdp);
    if (c->incoming)
        callee_proceed(c);
}

/* A re-INVITE that overtakes the ACK shows just as well that our 2xx arrived. */
static void take_reinvite(struct call *c, struct server_txn *txn)
{
    const struct sip_msg *invite = server_txn_received(txn);

    if (c->state == CALL_EARLY && c->incoming) {
        refuse_for_now(txn);
    } else if (c->state == CALL_EARLY || c->negotiation == NEGOTIATION_OFFERED) {
        server_txn_reply(txn, 491, NULL, NULL);
    } else if (session_check_timer(txn) && session_take_offer(c, txn)) {
        if (c->negotiation == NEGOTIATION_DONE)
            c->negotiation = NEGOTIATION_NONE; /* it asks for our offer */
        dialog_retarget(&c->dialog, invite);
        callee_adopt(c, txn);
        callee_accept(c);
    }
}

void session_take_request(struct ue *ue, struct server_txn *txn)
{
    const struct sip_msg *m = server_txn_received(txn);
    struct call *c = call_find(ue, m);
    bool bye = sip_is_request(m, "BYE");

    if (!c || c->state == CALL_ENDED || (c->state == CALL_CLOSING && !bye))
        server_txn_reply(txn, 481, NULL, NULL);
    else if (!dialog_in_order(&c->dialog, m) && !ue_misbehaves(ue, TAKES_OLD_CSEQ))
        server_txn_reply(txn, 500, "CSeq Out of Order", NULL);
    else if (bye)
        take_bye(c, txn);
    else if (sip_is_request(m, "PRACK"))
        callee_take_prack(c, txn);
    else if (sip_is_request(m, "UPDATE"))
        take_update(c, txn);
    else
        take_reinvite(c, txn);
}
