#include "nodes/ue/call.h"

#include <errno.h>
#include <stdlib.h>

#include "core/base/text.h"
#include "core/sip/write.h"
#include "nodes/ue/ue.h"

/* An owner's latest call stays this long after its end, for orders to act on. */
#define LATEST_LINGERS (600 * SEC)

/* The calls of one owner, oldest first. It lives as long as it has any. */
struct party {
    struct subscriber *owner;
    LIST_ENTRY(party) in_ue;
    TAILQ_HEAD(call_list, call) calls;
};

static struct party *party_of(const struct ue *ue, const struct subscriber *owner)
{
    return table_get_bytes(&ue->calls.by_owner, &owner, sizeof(struct subscriber *));
}

static struct party *party_get(struct ue *ue, struct subscriber *owner)
{
    struct party *p = party_of(ue, owner);

    if (!p) {
        p = mem_zalloc(sizeof(*p));
        p->owner = owner;
        TAILQ_INIT(&p->calls);
        LIST_INSERT_HEAD(&ue->calls.parties, p, in_ue);
        table_put_bytes(&ue->calls.by_owner, &owner, sizeof(struct subscriber *), p);
    }
    return p;
}

static struct call *latest(const struct ue *ue, const struct subscriber *owner)
{
    struct party *p = party_of(ue, owner);

    return p ? TAILQ_LAST(&p->calls, call_list) : NULL;
}

struct call *call_first_namesake(const struct ue *ue, const char *call_id)
{
    return call_id ? table_get(&ue->calls.by_call_id, call_id) : NULL;
}

struct call *call_find(const struct ue *ue, const struct sip_msg *m)
{
    struct call *c = call_first_namesake(ue, m->call_id);

    while (c && !(c->dialog.remote_tag && dialog_matches(&c->dialog, m)))
        c = c->next_namesake;
    return c;
}

static void unindex(struct call *c)
{
    struct calls *all = &c->ue->calls;
    struct call *first = call_first_namesake(c->ue, c->dialog.call_id), **link = &first;
    struct party *p = c->party;

    while (*link && *link != c)
        link = &(*link)->next_namesake;
    *link = c->next_namesake;
    if (first)
        table_put(&all->by_call_id, c->dialog.call_id, first);
    else
        table_remove(&all->by_call_id, c->dialog.call_id);

    TAILQ_REMOVE(&p->calls, c, in_party);
    if (TAILQ_EMPTY(&p->calls)) {
        table_remove_bytes(&all->by_owner, &p->owner, sizeof(struct subscriber *));
        LIST_REMOVE(p, in_ue);
        free(p);
    }
}

static void call_free(struct call *c)
{
    call_end(c);
    timer_stop(&c->linger);
    timer_stop(&c->session.timer); /* a late 200 sets it even on a call that has ended */
    request_let_go(&c->out.request);
    request_let_go(&c->bye);
    unindex(c);
    sip_msg_unref(c->out.invite);
    dialog_free(&c->dialog);
    media_free(&c->media);
    free(c);
}

bool call_never_expires(const struct call *c)
{
    return !c->ue->device && c->owner && c->owner->policy.keep_routing;
}

static void on_linger(void *arg)
{
    struct call *c = arg;

    if (call_never_expires(c) && !TAILQ_NEXT(c, in_party))
        timer_start(&c->linger, LATEST_LINGERS);
    else
        call_free(c);
}

/* A caller stays for the 2xx that may be repeated; transactions see to all other repeats. */
static void start_lingering(struct call *c)
{
    if (!TAILQ_NEXT(c, in_party))
        timer_start(&c->linger, LATEST_LINGERS);
    else
        timer_start(&c->linger, c->incoming ? 0 : ue_timeout(c->ue));
}

/* The new call takes the dialog's contents, and counts as the owner's oldest. */
struct call *call_new(struct ue *ue, struct subscriber *owner, const struct dialog *dialog)
{
    struct call *c = mem_zalloc(sizeof(*c));
    struct addr ip6 = addr_with_port(&ue->ip6, ue->media_port);
    struct addr ip4 = addr_with_port(&ue->ip4, ue->media_port);

    c->ue = ue;
    c->owner = owner;
    c->dialog = *dialog;
    media_init(&c->media, addr_is_set(&ue->ip6) ? &ip6 : NULL, addr_is_set(&ue->ip4) ? &ip4 : NULL,
               owner && addr_is_ip4(&owner->address));
    timer_init(&c->linger, ue->node.rig->clock, on_linger, c);
    session_init(c);

    c->party = party_get(ue, owner);
    TAILQ_INSERT_HEAD(&c->party->calls, c, in_party);
    c->next_namesake = call_first_namesake(ue, dialog->call_id);
    table_put(&ue->calls.by_call_id, dialog->call_id, c);
    ue->calls.open++;
    return c;
}

void call_make_latest(struct call *c)
{
    struct call *before = TAILQ_LAST(&c->party->calls, call_list);

    TAILQ_REMOVE(&c->party->calls, c, in_party);
    TAILQ_INSERT_TAIL(&c->party->calls, c, in_party);
    if (before->state == CALL_ENDED)
        start_lingering(before);
}

/* A device with several addresses may name one in SDP and send from the one it signals from. */
void call_update_echo(struct call *c)
{
    struct addr peers[ARRAY_LEN(c->echoed)] = { 0 };

    if (c->ue->device)
        return;
    if (c->state < CALL_CLOSING && c->media.direction == MEDIA_SENDRECV) {
        peers[0] = c->media.peer;
        if (c->owner && addr_is_set(&c->owner->address) &&
            !addr_same_ip(&c->owner->address, &peers[0]))
            peers[1] = addr_with_port(&c->owner->address, peers[0].port);
    }
    for (size_t i = 0; i < ARRAY_LEN(peers); i++) {
        if (c->echoed[i].port)
            echo_dismiss(&c->ue->echo, &c->echoed[i]);
        c->echoed[i] = peers[i];
        if (peers[i].port)
            echo_admit(&c->ue->echo, &peers[i]);
    }
}

void call_end(struct call *c)
{
    if (c->state == CALL_ENDED)
        return;
    c->state = CALL_ENDED;
    c->ue->calls.open--;
    callee_let_go(c);
    request_let_go(&c->session.change);
    timer_stop(&c->session.timer);
    call_update_echo(c);
    start_lingering(c);
}

struct draft call_draft(struct call *c, const char *method)
{
    return compose_next(c->ue, &c->dialog, c->owner, method);
}

static void on_bye_response(void *arg, const struct sip_msg *response)
{
    if (!response || response->status >= 200)
        call_end(arg);
}

void call_close(struct call *c)
{
    if (c->state != CALL_ENDED)
        c->state = CALL_CLOSING;
    timer_stop(&c->session.timer);
    call_update_echo(c);
}

void call_send_bye(struct call *c)
{
    struct draft draft = call_draft(c, "BYE");

    call_close(c);
    request_send(&c->bye, &draft, compose_finish(&draft.text, NULL), on_bye_response, c);
}

static bool cancel(struct call *c)
{
    if (!c->out.request.pending)
        return false;
    c->unwanted = true;
    client_txn_cancel(c->out.request.txn);
    return true;
}

void call_hang_up(struct call *c)
{
    c->unwanted = true;
    if (c->state == CALL_UP)
        call_send_bye(c);
    else if (c->state == CALL_EARLY && c->incoming)
        callee_refuse(c, 480);
    else
        cancel(c);
}

static int send_options(struct ue *ue, struct subscriber *owner, const char *target)
{
    struct dialog d;
    struct draft draft;

    compose_dialog(ue, &d, target);
    draft = compose_next(ue, &d, owner, "OPTIONS");
    compose_contact(ue, &draft.text, &draft.path.src, draft.path.sa);
    sip_put(&draft.text, SIP_ACCEPT, TYPE_SDP);
    compose_abilities(ue, &draft.text, owner);
    request_send_and_forget(&draft, NULL);
    dialog_free(&d);
    return 0;
}

static int act_on(struct call *c, enum action action)
{
    bool ringing = c->incoming && c->state == CALL_EARLY;

    if (action == ACTION_ANSWER && ringing) {
        c->in.picked_up = true;
        callee_proceed(c);
    } else if ((action == ACTION_REJECT || action == ACTION_BUSY) && ringing) {
        callee_refuse(c, action == ACTION_BUSY ? 486 : 603);
    } else if (action == ACTION_HANGUP && c->state < CALL_CLOSING) {
        call_hang_up(c);
    } else if (action != ACTION_CANCEL || !cancel(c)) {
        return ENOENT;
    }
    return 0;
}

int calls_act(struct ue *ue, struct subscriber *owner, enum action action, const char *target)
{
    struct call *c = latest(ue, owner);

    if (action == ACTION_CALL)
        return caller_dial(ue, owner, target);
    if (action == ACTION_OPTIONS)
        return send_options(ue, owner, target);
    /* A person sees all of their calls, while an order means the latest. */
    for (; c; c = ue->device ? TAILQ_PREV(c, call_list, in_party) : NULL)
        if (act_on(c, action) == 0)
            return 0;
    return ENOENT;
}

/* For an INVITE that has had its final response, which the transaction layer would not cancel. */
static int send_late_cancel(struct call *c)
{
    const struct sip_msg *invite = c->out.invite;
    struct draft draft = { .ue = c->ue };
    struct dialog d;

    if (!invite)
        return ENOENT;
    dialog_fork(&d, invite);
    mem_replace(&d.route, sip_value(invite, SIP_ROUTE));
    draft.path = compose_path(c->ue, &d, c->owner);
    compose_begin(&draft, &d, "CANCEL", invite->cseq, sip_branch(invite) + sizeof(TXN_COOKIE) - 1);
    request_send_and_forget(&draft, NULL);
    dialog_free(&d);
    return 0;
}

int calls_send(struct ue *ue, struct subscriber *owner, const char *method, const char *target)
{
    struct call *c = latest(ue, owner);
    struct draft draft;

    if (text_equal(method, "INVITE"))
        return caller_dial(ue, owner, target);
    if (text_equal(method, "OPTIONS"))
        return send_options(ue, owner, target);
    if (text_equal(method, "ACK") || text_equal(method, "REGISTER"))
        return ENOTSUP;
    if (c && text_equal(method, "CANCEL"))
        return cancel(c) ? 0 : send_late_cancel(c);
    if (!c || !c->dialog.remote_tag)
        return ENOENT;
    if (text_equal(method, "BYE")) {
        call_send_bye(c);
        return 0;
    }
    draft = call_draft(c, method);
    if (text_equal(method, "UPDATE"))
        compose_contact(ue, &draft.text, &draft.path.src, draft.path.sa);
    request_send_and_forget(&draft, NULL);
    return 0;
}

bool calls_release(struct ue *ue, struct subscriber *owner)
{
    bool ending = false;

    for (struct call *c = latest(ue, owner); c; c = TAILQ_PREV(c, call_list, in_party)) {
        call_hang_up(c);
        ending |= c->state != CALL_ENDED;
    }
    return ending;
}

void calls_drop(struct ue *ue, struct subscriber *owner)
{
    for (struct call *c = latest(ue, owner), *older; c; c = older) {
        older = TAILQ_PREV(c, call_list, in_party);
        request_abandon(&c->out.request);
        request_abandon(&c->bye);
        request_abandon(&c->session.change);
        if (c->in.txn && server_txn_status(c->in.txn) < 200)
            server_txn_abandon(c->in.txn);
        call_free(c);
    }
}

void calls_free(struct ue *ue)
{
    for (struct party *p = LIST_FIRST(&ue->calls.parties), *next; p; p = next) {
        next = LIST_NEXT(p, in_ue);
        calls_drop(ue, p->owner);
    }
    table_free(&ue->calls.by_call_id, NULL);
    table_free(&ue->calls.by_owner, NULL);
}
