/* A call that the UE takes: the responses to an INVITE, reliable ones included (RFC 3262). */
#include <stdlib.h>

#include "core/base/bounds.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/sip/write.h"
#include "nodes/ue/ue.h"

static void stop_repeating(struct call *c)
{
    timer_stop(&c->in.repeat);
    sip_msg_unref(c->in.unacknowledged);
    c->in.unacknowledged = NULL;
}

void callee_let_go(struct call *c)
{
    stop_repeating(c);
    if (c->in.txn)
        server_txn_watch(c->in.txn, NULL);
    c->in.txn = NULL;
    security_release(c->ue, c->in.held);
    c->in.held = NULL;
}

static void on_txn_ended(void *arg)
{
    struct call *c = arg;

    c->in.txn = NULL;
}

void callee_refuse(struct call *c, unsigned status)
{
    if (c->in.txn)
        server_txn_reply(c->in.txn, status, NULL, NULL);
    call_end(c);
}

static void stop_awaiting_ack(struct call *c)
{
    callee_let_go(c);
    if (c->state == CALL_ANSWERED)
        c->state = CALL_UP;
    else if (c->state == CALL_CLOSING && !c->bye.pending)
        call_end(c);
}

/* RFC 3262 3 and RFC 3261 13.3.1.4. */
static void give_up(struct call *c)
{
    if (c->state == CALL_EARLY) {
        callee_refuse(c, 500);
        return;
    }
    stop_awaiting_ack(c);
    if (!call_never_expires(c))
        call_hang_up(c);
}

static void on_repeat(void *arg)
{
    struct call *c = arg;
    usec_t left = c->in.deadline - ue_now(c->ue);

    if (left <= 0 || !c->in.txn) {
        give_up(c);
        return;
    }
    server_txn_respond(c->in.txn, c->in.unacknowledged);
    c->in.interval *= 2;
    if (c->state != CALL_EARLY && c->in.interval > c->ue->timers->t2)
        c->in.interval = c->ue->timers->t2;
    timer_start(&c->in.repeat, c->in.interval < left ? c->in.interval : left);
}

void callee_adopt(struct call *c, struct server_txn *invite)
{
    callee_let_go(c);
    c->in.txn = invite;
    c->in.held = security_hold(c->ue, server_txn_path(invite)->sa);
    timer_init(&c->in.repeat, c->ue->node.rig->clock, on_repeat, c);
    server_txn_watch(invite, &(struct server_txn_events){ .ended = on_txn_ended, .arg = c });
}

static void begin_response(struct call *c, struct buf *b, unsigned status)
{
    const struct path *path = server_txn_path(c->in.txn);

    server_txn_begin_response(c->in.txn, b, status, NULL);
    sip_copy(b, server_txn_received(c->in.txn), SIP_RECORD_ROUTE);
    compose_contact(c->ue, b, &path->dst, path->sa);
    compose_abilities(c->ue, b, c->owner);
}

static void send_reliably(struct call *c, struct buf *b)
{
    struct buf sdp = { 0 };

    session_describe(c, &sdp, true);
    c->in.unacknowledged = compose_finish(b, &sdp);
    c->in.interval = c->ue->timers->t1;
    c->in.deadline = ue_now(c->ue) + ue_timeout(c->ue);
    timer_start(&c->in.repeat, c->in.interval);
    server_txn_respond(c->in.txn, c->in.unacknowledged);
}

static void send_provisional(struct call *c, unsigned status, bool reliable)
{
    struct buf b = { 0 };

    begin_response(c, &b, status);
    if (!reliable) {
        server_txn_finish_response(c->in.txn, &b);
        return;
    }
    c->rseq = c->rseq ? c->rseq + 1 : 1 + (random_u32() >> 16);
    sip_put(&b, SIP_REQUIRE, status == 183 ? "100rel, precondition" : "100rel");
    sip_putf(&b, SIP_RSEQ, "%llu", (unsigned long long)c->rseq);
    send_reliably(c, &b);
}

void callee_accept(struct call *c)
{
    struct buf b = { 0 };

    begin_response(c, &b, 200);
    session_grant_timer(c, server_txn_received(c->in.txn), &b);
    send_reliably(c, &b);
}

void callee_proceed(struct call *c)
{
    if (c->state != CALL_EARLY || !c->in.txn || c->in.unacknowledged || !media_ready(&c->media))
        return;
    if (!c->in.rang) {
        /* After a 183 the INVITE is not repeated, so a device's lost 180 would stay lost. */
        bool reliable = (c->ue->device && c->media.preconditions) ||
                        sip_lists(server_txn_received(c->in.txn), SIP_REQUIRE, "100rel");

        c->in.rang = true;
        send_provisional(c, 180, reliable);
    }
    if (c->in.picked_up && !c->in.unacknowledged) {
        c->state = CALL_ANSWERED;
        callee_accept(c);
    }
}

static bool offers_option(const struct sip_msg *m, const char *option)
{
    return sip_lists(m, SIP_SUPPORTED, option) || sip_lists(m, SIP_REQUIRE, option);
}

/* The status with which a new INVITE is turned away before it makes a call, or 0. */
static unsigned objection(struct ue *ue, const struct sip_msg *invite)
{
    const char *tag = text_or(sip_tag(invite, SIP_FROM), "");
    size_t count = 0;

    for (struct call *c = call_first_namesake(ue, invite->call_id); c; c = c->next_namesake) {
        /* RFC 3261 8.2.2.2: the same request, come by another way. */
        if (c->incoming && c->invite_cseq == invite->cseq && c->state != CALL_ENDED &&
            text_equal_nocase(c->dialog.remote_tag, tag) && !ue_misbehaves(ue, TAKES_MERGED_CALLS))
            return 482;
        count++;
    }
    if (ue->user.busy || ue->calls.open >= BOUND_CALLS || count >= BOUND_DIALOGS_PER_CALL_ID) {
        ue->user.busy = false;
        return 486;
    }
    return 0;
}

void callee_take_invite(struct ue *ue, struct server_txn *txn)
{
    const struct sip_msg *invite = server_txn_received(txn);
    struct subscriber *owner = server_txn_path(txn)->owner;
    unsigned status = objection(ue, invite);
    struct dialog d;
    struct call *c;

    if (status)
        server_txn_reply(txn, status, NULL, NULL);
    if (status || !session_check_timer(txn))
        return;
    dialog_accept(&d, invite, server_txn_tag(txn));
    c = call_new(ue, owner, &d);
    call_make_latest(c);
    c->incoming = true;
    c->invite_cseq = invite->cseq;
    c->session.peer_updates = sip_lists(invite, SIP_ALLOW, "UPDATE");
    c->in.picked_up = !ue->device && (!owner || owner->policy.far_answer == FAR_ANSWERS);
    c->media.local_ready = true; /* there is no bearer to wait for */
    c->media.preconditions = ue_uses_preconditions(ue, owner) && invite->body_len &&
                             offers_option(invite, "precondition") &&
                             offers_option(invite, "100rel");
    if (!session_take_offer(c, txn)) {
        call_end(c);
        return;
    }
    callee_adopt(c, txn);
    if (c->media.preconditions)
        send_provisional(c, 183, true);
    else
        callee_proceed(c);
}

void callee_take_cancel(struct server_txn *txn)
{
    struct server_txn *invite = server_txn_cancelled(txn);
    struct call *c = invite ? server_txn_arg(invite) : NULL;
    struct buf b = { 0 };

    if (!invite) {
        server_txn_reply(txn, 481, NULL, NULL);
        return;
    }
    /* RFC 3261 9.2: with the tag of the INVITE's responses. */
    sip_begin_response(&b, server_txn_request(txn), 200, NULL, server_txn_tag(invite));
    server_txn_finish_response(txn, &b);
    if (c && c->state == CALL_EARLY)
        callee_refuse(c, 487);
}

static bool acknowledges(const struct call *c, const struct sip_msg *prack)
{
    char *rest;
    uint64_t rseq = strtoull(text_or(sip_value(prack, SIP_RACK), ""), &rest, 10);

    return c->state == CALL_EARLY && c->in.unacknowledged && rseq == c->rseq &&
           strtoull(rest, NULL, 10) == c->invite_cseq;
}

void callee_take_prack(struct call *c, struct server_txn *txn)
{
    const struct sip_msg *prack = server_txn_received(txn);
    struct buf b = { 0 }, sdp = { 0 };
    bool usable = true;

    if (!acknowledges(c, prack)) {
        server_txn_reply(txn, 481, NULL, NULL);
        return;
    }
    stop_repeating(c);
    if (c->negotiation == NEGOTIATION_OFFERED)
        usable = session_take_answer(c, prack) && c->negotiation == NEGOTIATION_DONE;
    else
        session_take_offer(c, txn);
    if (!server_txn_status(txn)) {
        server_txn_begin_response(txn, &b, 200, NULL);
        session_describe(c, &sdp, false);
        compose_respond(txn, &b, &sdp);
    }
    if (usable)
        callee_proceed(c);
    else
        callee_refuse(c, 488);
}

void callee_take_ack(struct ue *ue, const struct sip_msg *ack)
{
    struct call *c = call_find(ue, ack);

    if (!c || c->state == CALL_EARLY || !c->in.unacknowledged ||
        c->in.unacknowledged->cseq != ack->cseq)
        return;
    stop_awaiting_ack(c);
    if (!session_take_answer(c, ack) || c->negotiation != NEGOTIATION_DONE || c->unwanted)
        call_hang_up(c);
}
