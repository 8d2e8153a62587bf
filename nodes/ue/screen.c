#include "nodes/ue/screen.h"

#include <string.h>

#include "core/base/text.h"
#include "core/sip/write.h"
#include "nodes/ue/bodies.h"
#include "nodes/ue/ue.h"

#define LONGEST_URI 512

/* Returns a status, and adds the lines that go with it; or 0. */
typedef unsigned check_fn(const struct ue *ue, const struct server_txn *txn, struct buf *lines);

static bool among(const char *word, const char *const *list)
{
    while (*list && !text_equal(word, *list))
        list++;
    return *list != NULL;
}

static unsigned check_method(const struct ue *ue UNUSED, const struct server_txn *txn,
                             struct buf *lines)
{
    static const char *const allowed[] = { "INVITE", "BYE",     "PRACK",  "UPDATE",
                                           "CANCEL", "OPTIONS", "NOTIFY", NULL };
    static const char *const known[] = { "REGISTER", "SUBSCRIBE", "PUBLISH", "MESSAGE",
                                         "INFO",     "REFER",     NULL };
    const char *method = server_txn_received(txn)->method;

    if (among(method, allowed))
        return 0;
    sip_put(lines, SIP_ALLOW, COMPOSE_METHODS);
    return among(method, known) ? 405 : 501;
}

static unsigned check_length(const struct ue *ue, const struct server_txn *txn,
                             struct buf *lines UNUSED)
{
    return ue->device && (server_txn_received(txn)->flaws & SIP_FLAW_BODY_LONG) ? 400 : 0;
}

static bool is_ours(const struct ue *ue, const struct sip_uri *uri)
{
    const struct subscriber *who = ue->node.subscriber;
    struct addr host;

    VEC_EACH(const char *, identity, &who->public_ids) {
        if (sip_uri_equal_text(uri, identity))
            return true;
    }
    return uri->host && topology_resolve(ue->node.rig->topology, uri->host, &who->address, &host) &&
           addr_same_ip(&host, &who->address) &&
           (!uri->user || (text_starts(ue->contact_user, uri->user) &&
                           text_equal(ue->contact_user + strlen(uri->user), "@")));
}

static unsigned check_target(const struct ue *ue, const struct server_txn *txn,
                             struct buf *lines UNUSED)
{
    const struct sip_msg *m = server_txn_received(txn);
    const struct sip_uri *uri = ue->device ? sip_target(m) : NULL;

    if (!uri || ue_misbehaves(ue, TAKES_ANY_TARGET))
        return 0;
    if (strlen(m->target) > LONGEST_URI)
        return 414;
    if (!text_equal(uri->scheme, "sip") && !text_equal(uri->scheme, "tel"))
        return 416;
    return is_ours(ue, uri) ? 0 : 404;
}

static unsigned check_require(const struct ue *ue, const struct server_txn *txn, struct buf *lines)
{
    const struct sip_item *item;

    for (size_t i = 0; (item = sip_item(server_txn_received(txn), SIP_REQUIRE, i)); i++) {
        const char *option = item->valid ? item->word : "";

        if (!*option || text_equal_nocase(option, "100rel") || text_equal_nocase(option, "timer") ||
            text_equal_nocase(option, "path") || text_equal_nocase(option, "sec-agree") ||
            (text_equal_nocase(option, "precondition") &&
             ue_uses_preconditions(ue, server_txn_path(txn)->owner)))
            continue;
        sip_put(lines, SIP_UNSUPPORTED, option);
    }
    return lines->len ? 420 : 0;
}

static void put_accepted(struct buf *b)
{
    sip_put(b, SIP_ACCEPT, TYPE_SDP ", " TYPE_IMS ", " TYPE_REGINFO);
    sip_put(b, SIP_ACCEPT_ENCODING, "identity");
    sip_put(b, SIP_ACCEPT_LANGUAGE, "en");
}

static bool body_is_understood(const struct ue *ue, const struct sip_msg *m)
{
    const char *encoding = sip_value(m, SIP_CONTENT_ENCODING);
    const char *language = sip_value(m, SIP_CONTENT_LANGUAGE);
    struct sdp *sdp;
    bool has_sdp;

    if (!ue->device && text_starts(m->body, "v="))
        return true;
    if ((encoding && !text_equal_nocase(encoding, "identity")) ||
        (language && !text_starts(language, "en")))
        return false;
    if (bodies_type_is(m, TYPE_REGINFO) || bodies_type_is(m, TYPE_IMS))
        return true;
    sdp = sdp_of(m);
    has_sdp = sdp != NULL;
    sdp_free(sdp);
    return has_sdp;
}

static unsigned check_body(const struct ue *ue, const struct server_txn *txn, struct buf *lines)
{
    const struct sip_msg *m = server_txn_received(txn);

    if (!m->body_len || body_is_understood(ue, m))
        return 0;
    put_accepted(lines);
    return 415;
}

static bool accepts_sdp(const struct sip_msg *m)
{
    return !sip_field(m, SIP_ACCEPT, NULL) || sip_lists(m, SIP_ACCEPT, TYPE_SDP) ||
           sip_lists(m, SIP_ACCEPT, "application/*") || sip_lists(m, SIP_ACCEPT, "*/*");
}

static unsigned check_accept(const struct ue *ue, const struct server_txn *txn,
                             struct buf *lines UNUSED)
{
    const struct sip_msg *m = server_txn_received(txn);

    return ue->device && sip_is_request(m, "INVITE") && !accepts_sdp(m) ? 406 : 0;
}

static unsigned check_service(const struct ue *ue, const struct server_txn *txn,
                              struct buf *lines UNUSED)
{
    if (!ue->device || ue->registration.registered || ue_misbehaves(ue, KEEPS_DIALOGS))
        return 0;
    return sip_tag(server_txn_received(txn), SIP_TO) ? 0 : 480;
}

bool screen_request(struct ue *ue, struct server_txn *txn)
{
    static check_fn *const checks[] = { check_length, check_method, check_target, check_require,
                                        check_body,   check_accept, check_service };
    struct buf lines = { 0 };
    unsigned status = 0;

    for (size_t i = 0; i < ARRAY_LEN(checks) && !status; i++)
        status = checks[i](ue, txn, &lines);
    if (status)
        server_txn_reply(txn, status, NULL, lines.data);
    buf_free(&lines);
    return !status;
}

void screen_answer_options(struct ue *ue, struct server_txn *txn)
{
    const struct path *path = server_txn_path(txn);
    struct addr no_port = addr_with_port(&path->dst, 0); /* RFC 3264 9 */
    bool ip4 = addr_is_ip4(&no_port);
    struct buf b = { 0 }, sdp = { 0 };
    struct media media;

    server_txn_begin_response(txn, &b, 200, NULL);
    compose_contact(ue, &b, &path->dst, path->sa);
    compose_abilities(ue, &b, path->owner);
    put_accepted(&b);
    if (accepts_sdp(server_txn_received(txn))) {
        media_init(&media, ip4 ? NULL : &no_port, ip4 ? &no_port : NULL, ip4);
        media_write(&media, &sdp, true);
        media_free(&media);
    }
    compose_respond(txn, &b, &sdp);
}
