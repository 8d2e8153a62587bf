#include "core/judge/trial.h"

#include <string.h>
#include <strings.h>

#include "core/ipsec/secagree.h"

static bool names_aka(const struct sip_msg *m, enum sip_header id)
{
    return strncasecmp(text_or(sip_item_param(m, id, "algorithm"), ""), "AKA", 3) == 0;
}

static bool shows_aka(const struct hop *hop)
{
    const struct sip_msg *m = hop->msg;

    return history_is_protected(hop) || names_aka(m, SIP_AUTHORIZATION) ||
           sip_lists(m, SIP_SECURITY_CLIENT, SECAGREE_MECHANISM) ||
           sip_lists(m, SIP_SECURITY_VERIFY, SECAGREE_MECHANISM);
}

/* The network's challenge says it best. For a first REGISTER that lies ahead, where a capture may
 * already have it. */
static enum auth auth_from_traffic(const struct trial *t)
{
    const struct hop *challenge = t->standing.challenge.response;
    const struct device *device = t->who ? t->who->device : NULL;

    for (size_t i = t->position + 1; !challenge && i < t->history->hops.len; i++) {
        const struct hop *hop = t->history->hops.items[i];

        if (hop->msg->status == 401 && sip_answers(hop->msg, t->m))
            challenge = hop;
    }
    if (challenge)
        return names_aka(challenge->msg, SIP_WWW_AUTHENTICATE) ? AUTH_AKA : AUTH_DIGEST;
    if (device && device->has_aka != (device->password != NULL))
        return device->has_aka ? AUTH_AKA : AUTH_DIGEST;
    if (shows_aka(t->hop) || (t->standing.last.request && shows_aka(t->standing.last.request)))
        return AUTH_AKA;
    return AUTH_DIGEST;
}

/* A topology says nothing about the names in traffic that went to some other network. */
static bool is_this_network(const struct trial *t, const struct topology *topology)
{
    const struct hop *registration = t->standing.last.request;

    return t->history->source == HISTORY_LIVE || topology_node_at(topology, &t->hop->path.dst) ||
           (registration && topology_node_at(topology, &registration->path.dst));
}

void trial_open(struct trial *t, const struct exhibit *x)
{
    const struct device *device = x->who ? x->who->device : NULL;

    *t = (struct trial){
        .hop = x->hop,
        .m = x->hop->msg,
        .history = x->history,
        .position = history_position(x->history, x->hop),
        .pasted = x->history->source == HISTORY_PASTED,
        .who = x->who && x->who->private_id ? x->who : NULL,
        .timers = device && device->timers.t1 ? device->timers : SIP_TIMERS_ACCESS,
        .sdp = sdp_of(x->hop->msg),
    };
    t->margin = device && device->timers.t1 ? device->margin : t->timers.t1;
    standing_read(&t->standing, t->history, t->position);
    if (x->topology && is_this_network(t, x->topology))
        t->topology = x->topology;
    if (!t->m->method)
        t->request = history_request_of(t->history, t->hop);
    t->auth = x->auth != AUTH_ANY ? x->auth : auth_from_traffic(t);
}

void trial_close(struct trial *t)
{
    sdp_free(t->sdp);
    buf_free(&t->evidence.expected);
    buf_free(&t->evidence.seen);
}

const struct dialog_view *trial_dialog(struct trial *t)
{
    if (!t->dialog_sought && t->m->method)
        t->dialog_found = dialog_view_read(&t->dialog, t->history, t->position, t->m);
    t->dialog_sought = true;
    return t->dialog_found ? &t->dialog : NULL;
}

const struct hop *trial_earlier(const struct trial *t, size_t back)
{
    return back <= t->position ? t->history->hops.items[t->position - back] : NULL;
}

const struct hop *trial_response_to(const struct trial *t, const struct hop *request)
{
    const struct hop *hop;

    for (size_t i = 1; (hop = trial_earlier(t, i)) && hop != request; i++)
        if (!hop->repeat && hop->edge != request->edge && hop->msg->status >= 200 &&
            sip_answers(hop->msg, request->msg))
            return hop;
    return NULL;
}

const struct hop *trial_previous(const struct trial *t)
{
    const struct hop *hop;

    if (!t->m->method)
        return NULL;
    if (sip_is_request(t->m, "REGISTER"))
        return t->standing.last.request;
    for (size_t i = 1; (hop = trial_earlier(t, i)); i++)
        if (!hop->repeat && hop->edge == EDGE_FROM_DEVICE && sip_is_request(hop->msg, t->m->method))
            return hop;
    return NULL;
}

bool trial_is_challenged(const struct trial *t)
{
    const struct hop *response = t->standing.last.response;

    return sip_is_request(t->m, "REGISTER") && response && response->msg->status == 401;
}

bool trial_is_protected(const struct trial *t)
{
    if (t->pasted)
        return sip_field(t->m, SIP_SECURITY_VERIFY, NULL) != NULL;
    return history_is_protected(t->hop);
}

bool trial_is_udp(const struct trial *t)
{
    const struct sip_via *via;

    if (!t->pasted)
        return t->hop->path.transport == TRANSPORT_UDP;
    via = sip_via(t->m, 0);
    return !via || !via->valid || text_equal_nocase(via->transport, "UDP");
}

void trial_expect(struct trial *t, const char *fmt, ...)
{
    va_list ap;

    t->evidence.expected.len = 0;
    if (t->wordless)
        return;
    va_start(ap, fmt);
    buf_vprintf(&t->evidence.expected, fmt, ap);
    va_end(ap);
}

enum finding trial_saw(struct trial *t, bool ok, unsigned line, const char *fmt, ...)
{
    va_list ap;

    t->evidence.seen.len = 0;
    t->evidence.line = line;
    va_start(ap, fmt);
    if (!t->wordless)
        buf_vprintf(&t->evidence.seen, fmt, ap);
    va_end(ap);
    return ok ? FINDING_HELD : FINDING_BROKEN;
}

void trial_quote(struct buf *b, const struct sip_msg *m, enum sip_header id)
{
    const char *separator = "";

    SIP_EACH_FIELD(f, m, id) {
        buf_puts(b, separator);
        buf_puts(b, f->value);
        separator = ", ";
    }
}

enum finding trial_saw_header(struct trial *t, bool ok, enum sip_header id)
{
    const struct sip_field *first = sip_field(t->m, id, NULL);
    enum finding finding;

    if (!first)
        return trial_saw(t, ok, 0, "no %s header", sip_header_name(id));
    finding = trial_saw(t, ok, first->line, "%s: ", sip_header_name(id));
    if (!t->wordless)
        trial_quote(&t->evidence.seen, t->m, id);
    return finding;
}

enum finding trial_saw_field(struct trial *t, bool ok, const struct sip_field *field)
{
    return trial_saw(t, ok, field->line, "%s: %s", field->name, field->value);
}

enum finding trial_saw_start_line(struct trial *t, bool ok)
{
    return trial_saw(t, ok, 1, "%s", *t->m->start_line ? t->m->start_line : "no start line");
}

enum finding trial_unknown(struct trial *t, const char *reason)
{
    trial_saw(t, false, 0, "%s", reason);
    return FINDING_UNKNOWN;
}

enum finding trial_lacks(struct trial *t, const char *what)
{
    trial_saw(t, false, 0, "%s was not seen", what);
    return FINDING_UNKNOWN;
}
