/* A call that the UE makes: its INVITE, and the dialogs that the responses create. */
#include <errno.h>

#include "core/base/bounds.h"
#include "core/base/random.h"
#include "core/sip/write.h"
#include "nodes/ue/bodies.h"
#include "nodes/ue/ue.h"

static void offer(struct call *c, struct buf *sdp)
{
    c->media.preconditions = ue_uses_preconditions(c->ue, c->owner);
    c->invite_cseq = c->dialog.local_cseq;
    session_describe(c, sdp, true);
}

static struct call *new_fork(struct call *first)
{
    struct buf unsent = { 0 };
    struct dialog d;
    struct call *c;

    dialog_fork(&d, first->out.invite);
    c = call_new(first->ue, first->owner, &d);
    c->media.session = first->media.session;
    offer(c, &unsent);
    buf_free(&unsent);
    return c;
}

/* The dialog of a response to the INVITE of `first`; NULL if it has too many already. */
static struct call *dialog_for(struct call *first, const struct sip_msg *response)
{
    struct call *c = call_find(first->ue, response);
    size_t count = 0;

    if (c)
        return c;
    for (c = call_first_namesake(first->ue, first->dialog.call_id); c; c = c->next_namesake)
        count++;
    if (count >= BOUND_DIALOGS_PER_CALL_ID)
        return NULL;
    c = first->dialog.remote_tag ? new_fork(first) : first;
    dialog_establish(&c->dialog, response);
    return c;
}

static void end_early_dialogs(const struct call *first)
{
    for (struct call *c = call_first_namesake(first->ue, first->dialog.call_id); c;
         c = c->next_namesake)
        if (!c->incoming && c->state == CALL_EARLY)
            call_end(c);
}

/* RFC 3262 4: a repeated response, or one that overtook another, is ignored. */
static void take_provisional(struct call *c, const struct sip_msg *response)
{
    struct draft draft;
    uint64_t rseq;

    if (c->state != CALL_EARLY || !sip_lists(response, SIP_REQUIRE, "100rel") ||
        !sip_number(response, SIP_RSEQ, &rseq) || (c->rseq && rseq != c->rseq + 1))
        return;
    c->rseq = rseq;
    session_take_answer(c, response);
    draft = call_draft(c, "PRACK");
    sip_putf(&draft.text, SIP_RACK, "%llu %llu INVITE", (unsigned long long)rseq,
             (unsigned long long)c->invite_cseq);
    if (c->session.change.pending)
        request_send_and_forget(&draft, NULL);
    else
        session_send_change(c, &draft, NULL);
}

void caller_acknowledge(struct call *c, const struct sip_msg *response)
{
    struct draft draft = { .ue = c->ue, .path = compose_path(c->ue, &c->dialog, c->owner) };
    struct sip_msg *ack;

    if (c->ack.cseq != response->cseq)
        random_token(c->ack.branch, sizeof(c->ack.branch));
    c->ack.cseq = response->cseq;
    compose_begin(&draft, &c->dialog, "ACK", response->cseq, c->ack.branch);
    ack = compose_finish(&draft.text, NULL);
    fabric_send_sip(c->ue->node.rig->fabric, &draft.path, ack);
    sip_msg_unref(ack);
}

/* The first dialog to be answered is the call; any other is ended at once (TS 24.229 5.1.3.1). */
static void take_success(struct call *first, struct call *c, const struct sip_msg *response)
{
    bool late = first->out.answered;

    if (c->ack.cseq) {
        caller_acknowledge(c, response);
        return;
    }
    if (late && ue_misbehaves(c->ue, IGNORES_FORKED_ANSWERS))
        return;
    dialog_establish(&c->dialog, response);
    caller_acknowledge(c, response);
    if (c->state == CALL_CLOSING)
        return;
    if (c->state == CALL_EARLY)
        c->state = CALL_UP;
    first->out.answered = true;
    end_early_dialogs(first);
    if (late) {
        if (!ue_misbehaves(c->ue, KEEPS_FORKED_CALLS))
            call_send_bye(c);
        return;
    }
    if (c != first)
        call_make_latest(c);
    if (first->unwanted || c->state == CALL_ENDED || !session_take_answer(c, response))
        call_send_bye(c);
    else
        session_take_timer(c, response);
}

static void take_failure(struct call *first, const struct sip_msg *response)
{
    struct ue *ue = first->ue;
    usec_t wait = ue_retry_after(ue, response, 0);

    end_early_dialogs(first);
    if (!ue->device || !response)
        return;
    ue->user.dial_after = ue_now(ue) + wait;
    if (response->status == 504 && bodies_ask_restoration(response))
        registration_restart(ue, 0);
    if (wait && ue_misbehaves(ue, REDIALS_AT_ONCE)) {
        ue->user.dial_after = 0;
        user_obey(ue, &(struct order){ .word = "call", .target = first->dialog.remote_uri });
    }
}

static void on_response(void *arg, const struct sip_msg *response)
{
    struct call *first = arg, *c;

    if (!response || response->status >= 300) {
        take_failure(first, response);
        return;
    }
    if (response->status < 200 && (response->status == 100 || !sip_tag(response, SIP_TO)))
        return;
    c = dialog_for(first, response);
    if (!c)
        return;
    c->session.peer_updates |= sip_lists(response, SIP_ALLOW, "UPDATE");
    if (response->status < 200)
        take_provisional(c, response);
    else
        take_success(first, c, response);
}

/* RFC 6026 7.2 has a response dropped once its transaction is over. */
void caller_take_stray(struct ue *ue, const struct sip_msg *response)
{
    struct call *c = call_first_namesake(ue, response->call_id);

    if (ue_misbehaves(ue, ACKNOWLEDGES_STRAYS) && c && c->out.invite &&
        sip_is_response(response, "INVITE") && response->status / 100 == 2)
        on_response(c, response);
}

int caller_dial(struct ue *ue, struct subscriber *owner, const char *target)
{
    struct buf sdp = { 0 };
    struct dialog d;
    struct draft draft;
    struct call *c;

    if (ue->calls.open >= BOUND_CALLS)
        return EBUSY;
    compose_dialog(ue, &d, target);
    c = call_new(ue, owner, &d);
    call_make_latest(c);
    draft = call_draft(c, "INVITE");
    compose_contact(ue, &draft.text, &draft.path.src, draft.path.sa);
    sip_put(&draft.text, SIP_ACCEPT, TYPE_SDP ", " TYPE_IMS);
    compose_abilities(ue, &draft.text, owner);
    offer(c, &sdp);
    c->out.invite = compose_finish(&draft.text, &sdp);
    request_send(&c->out.request, &draft, sip_msg_ref(c->out.invite), on_response, c);
    return 0;
}
