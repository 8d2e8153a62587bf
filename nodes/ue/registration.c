#include "nodes/ue/registration.h"

#include <stdlib.h>

#include "core/sip/write.h"
#include "nodes/ue/ue.h"

#define WANTED_EXPIRY 600000
#define MOST_RETRIES 2 /* of each kind in a row (TS 24.229 5.1.1.5.12) */

static void on_response(void *arg, const struct sip_msg *response);

static void send_register(struct ue *ue, struct sa_set *sa)
{
    struct registration *r = &ue->registration;
    struct draft draft = { .ue = ue, .path = compose_path_on(ue, sa) };
    struct buf *b = &draft.text;

    compose_begin(&draft, &r->series, "REGISTER", ++r->series.local_cseq, NULL);
    free(r->contact);
    r->contact = compose_contact_uri(ue, &draft.path.src, sa);
    sip_putf(b, SIP_CONTACT, "<%s>;expires=%llu", r->contact,
             r->purpose == REGISTER_REMOVAL ? 0 : (unsigned long long)r->expires);
    /* With AKA a refresh or removal repeats the last answer; with digest it has none. */
    credentials_put(&r->credentials, b,
                    r->reply != REPLY_NONE || (ue->uses_aka && r->purpose != REGISTER_INITIAL));
    if (ue->uses_aka)
        security_put_client(ue, b);
    compose_abilities(ue, b, NULL);
    request_send(&r->request, &draft, compose_finish(b, NULL), on_response, ue);
}

static void send_unanswered(struct ue *ue, enum register_reply reply)
{
    ue->registration.reply = reply;
    security_drop_temporary(ue);
    security_new_offer(ue);
    send_register(ue, security_current(ue));
}

static void new_call_id(struct ue *ue)
{
    struct registration *r = &ue->registration;
    const char *identity = ue->node.subscriber->public_ids.items[0];

    dialog_free(&r->series);
    dialog_start(&r->series, identity, identity, NULL);
    mem_replace(&r->series.target, r->home);
}

void registration_begin(struct ue *ue, enum register_purpose purpose)
{
    struct registration *r = &ue->registration;

    request_abandon(&r->request);
    timer_stop(&r->next);
    if (purpose == REGISTER_INITIAL)
        new_call_id(ue);
    else
        dialog_new_tag(&r->series);
    r->purpose = purpose;
    r->protected_start = security_current(ue) != NULL;
    r->answers = r->objections = r->raises = 0;
    mem_replace(&r->credentials.nonce, NULL);
    send_unanswered(ue, REPLY_NONE);
}

static void on_next(void *arg)
{
    struct ue *ue = arg;

    registration_begin(ue, ue->registration.registered ? REGISTER_REFRESH : REGISTER_INITIAL);
}

static void stand_down(struct ue *ue)
{
    struct registration *r = &ue->registration;

    r->registered = false;
    request_abandon(&r->request);
    timer_stop(&r->next);
    security_drop_temporary(ue);
    if (!ue_misbehaves(ue, KEEPS_DIALOGS))
        subscription_drop(ue);
}

void registration_drop(struct ue *ue, usec_t linger)
{
    stand_down(ue);
    if (!ue_misbehaves(ue, KEEPS_DIALOGS))
        calls_drop(ue, ue->node.subscriber);
    security_end(ue, linger);
}

void registration_restart(struct ue *ue, usec_t delay)
{
    stand_down(ue);
    timer_start(&ue->registration.next, ue_misbehaves(ue, REGISTERS_AGAIN_AT_ONCE) ? 0 : delay);
}

/* Nothing more happens until the user asks. Any current SAs stay, for that attempt. */
static void give_up(struct ue *ue)
{
    if (ue_misbehaves(ue, REGISTERS_AGAIN_AT_ONCE))
        registration_restart(ue, ue->timers->t1);
    else
        stand_down(ue);
    calls_drop(ue, ue->node.subscriber);
}

static void plan_refresh(struct ue *ue, uint64_t seconds)
{
    usec_t delay = ue_refresh_after(seconds);

    timer_start(&ue->registration.next,
                ue_misbehaves(ue, REFRESHES_LATE) ? delay * 19 / 10 : delay);
}

void registration_shorten(struct ue *ue, uint64_t seconds)
{
    if (ue->registration.registered && !ue->registration.request.pending)
        plan_refresh(ue, seconds);
}

static uint64_t granted_expiry(const struct registration *r, const struct sip_msg *response)
{
    const struct sip_addr *contact;
    uint64_t seconds = r->expires;

    for (size_t i = 0; (contact = sip_addr(response, SIP_CONTACT, i)); i++)
        if (contact->valid && !contact->star && sip_uri_equal_text(&contact->uri, r->contact))
            break;
    sip_expiry(response, contact, &seconds);
    return seconds < UINT32_MAX ? seconds : UINT32_MAX;
}

static void learn_route(struct ue *ue, const struct sip_msg *response)
{
    struct buf route = { 0 };

    if (ue->service_route && ue_misbehaves(ue, KEEPS_SERVICE_ROUTE))
        return;
    SIP_EACH_FIELD(f, response, SIP_SERVICE_ROUTE)
        buf_printf(&route, "%s%s", route.len ? ", " : "", f->value);
    free(ue->service_route);
    ue->service_route = route.data;
}

/* An identity that P-Associated-URI leaves out is barred, and the default one stands in for it. */
static void learn_identity(struct ue *ue, const struct sip_msg *response)
{
    const char *registered = ue->registration.series.local_uri, *identity = NULL;
    const struct sip_addr *a;

    for (size_t i = 0; (a = sip_addr(response, SIP_P_ASSOCIATED_URI, i)); i++)
        if (a->valid && sip_uri_is_sip(&a->uri) &&
            (!identity || sip_uri_equal_text(&a->uri, registered)))
            identity = a->uri.text;
    mem_replace(&ue->identity, identity ? identity : registered);
}

static void take_success(struct ue *ue, const struct sip_msg *response)
{
    struct registration *r = &ue->registration;
    uint64_t seconds = granted_expiry(r, response);

    if (r->purpose == REGISTER_REMOVAL || !seconds) {
        registration_drop(ue, 0);
        return;
    }
    if (r->reply == REPLY_ANSWER && !credentials_trust(&r->credentials, response)) {
        give_up(ue);
        return;
    }
    security_confirm(ue, (usec_t)seconds * SEC);
    if (ue->uses_aka && !security_current(ue)) { /* they ran out while it waited for this */
        registration_restart(ue, 0);
        return;
    }
    r->registered = true;
    learn_route(ue, response);
    learn_identity(ue, response);
    plan_refresh(ue, seconds);
    if (r->purpose == REGISTER_INITIAL)
        subscription_begin(ue);
}

static bool may_retry(const struct ue *ue, unsigned *count)
{
    return ++*count <=
           (ue_misbehaves(ue, ANSWERS_EVERY_CHALLENGE) ? 5 * MOST_RETRIES : MOST_RETRIES);
}

/* TS 24.229 5.1.1.5.1: with no Security-Server to go by, the UE starts again. */
static bool start_afresh(struct ue *ue)
{
    if (!may_retry(ue, &ue->registration.objections))
        return false;
    if (ue_misbehaves(ue, KEEPS_CALL_ID))
        dialog_new_tag(&ue->registration.series);
    else
        new_call_id(ue);
    send_unanswered(ue, REPLY_NONE);
    return true;
}

static bool take_challenge(struct ue *ue, const struct sip_msg *challenge)
{
    struct registration *r = &ue->registration;
    struct sa_set *sa = NULL;
    enum challenge_kind kind = CREDENTIALS_GOOD;

    if (!r->answers || !ue_misbehaves(ue, REPEATS_CREDENTIALS))
        kind = credentials_answer(&r->credentials, challenge);
    if (kind == CREDENTIALS_UNREADABLE)
        return false;
    if (kind != CREDENTIALS_GOOD && !ue_misbehaves(ue, PROTECTS_OBJECTIONS)) {
        if (!may_retry(ue, &r->objections))
            return false;
        send_unanswered(ue, REPLY_OBJECTION);
        return true;
    }
    if (ue->uses_aka && !security_can_agree(ue, challenge))
        return start_afresh(ue);
    if (!may_retry(ue, &r->answers))
        return false;
    if (ue->uses_aka && ue->security.temporary) {
        /* Our offer is spent on the set that was just refused, so this challenge cannot use it. */
        send_unanswered(ue, REPLY_NONE);
        return true;
    }
    if (ue->uses_aka && !(sa = security_agree(ue, challenge, &r->credentials.vector)))
        return false;
    r->reply = REPLY_ANSWER;
    send_register(ue, sa);
    return true;
}

static bool take_too_brief(struct ue *ue, const struct sip_msg *response)
{
    struct registration *r = &ue->registration;
    uint64_t least;

    if (!sip_number(response, SIP_MIN_EXPIRES, &least) || !may_retry(ue, &r->raises))
        return false;
    if (least > r->expires)
        r->expires = least;
    r->answers = 0;
    send_unanswered(ue, REPLY_NONE);
    return true;
}

/* Timer F. If the P-CSCF has lost the SAs of a new attempt, one in clear follows at once
 * (TS 33.203 7.4.1a); else the registrar is left alone for a while (RFC 3261 10.2.7). */
static void take_silence(struct ue *ue)
{
    struct registration *r = &ue->registration;
    bool try_in_clear = r->purpose == REGISTER_INITIAL && r->protected_start;

    registration_drop(ue, 0);
    if (r->purpose != REGISTER_REMOVAL)
        registration_restart(ue, try_in_clear ? 0 : UE_BACK_OFF);
}

static void take_refusal(struct ue *ue, const struct sip_msg *response)
{
    const struct registration *r = &ue->registration;
    unsigned status = response->status;

    if (r->purpose == REGISTER_REMOVAL)
        registration_drop(ue, 0);
    else if (status == 401 || status == 403 || status == 423)
        give_up(ue);
    else if (r->purpose == REGISTER_REFRESH && (status == 408 || status == 500 || status == 504))
        registration_restart(ue, ue_retry_after(ue, response, 0));
    else
        registration_restart(ue, ue_retry_after(ue, response, UE_BACK_OFF));
}

static void on_response(void *arg, const struct sip_msg *response)
{
    struct ue *ue = arg;

    if (!response) {
        take_silence(ue);
    } else if (response->status / 100 == 2) {
        take_success(ue, response);
    } else if (response->status >= 300) {
        bool retried = (response->status == 401 && take_challenge(ue, response)) ||
                       (response->status == 423 && take_too_brief(ue, response));

        if (!retried)
            take_refusal(ue, response);
    }
}

void registration_init(struct ue *ue)
{
    struct registration *r = &ue->registration;
    const struct subscriber *who = ue->node.subscriber;

    r->home = mem_printf("sip:%s", who->domain);
    r->expires = WANTED_EXPIRY;
    r->credentials = (struct credentials){
        .who = who, .uri = r->home, .aka = ue->uses_aka, .sqn = ue->device->aka.sqn
    };
    timer_init(&r->next, ue->node.rig->clock, on_next, ue);
}

void registration_free(struct ue *ue)
{
    struct registration *r = &ue->registration;

    request_let_go(&r->request);
    timer_stop(&r->next);
    dialog_free(&r->series);
    credentials_free(&r->credentials);
    free(r->contact);
    free(r->home);
}
