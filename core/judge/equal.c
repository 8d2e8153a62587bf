#include "core/judge/equal.h"

#include <string.h>

#include "core/base/text.h"
#include "core/ipsec/secagree.h"

static bool equal_values(const char *name, const char *a, const char *b)
{
    bool is_host = text_equal_nocase(name, "received") || text_equal_nocase(name, "maddr");

    return a && b && (is_host ? sip_host_equal(a, b) : text_equal_nocase(a, b));
}

/* Is each of a's parameters in b? With `if_shared`, one that b lacks does not count. */
static bool params_within(const struct sip_params *a, const struct sip_params *b, bool if_shared,
                          bool (*ignore)(const char *name))
{
    for (size_t i = 0; i < a->len; i++) {
        const char *name = a->items[i].name, *other = sip_param(b, name);

        if (!(ignore && ignore(name)) && (other || !if_shared) &&
            !equal_values(name, a->items[i].value, other))
            return false;
    }
    return true;
}

static bool added_by_receiver(const char *name)
{
    return text_equal_nocase(name, "received") || text_equal_nocase(name, "rport") ||
           text_equal_nocase(name, "keep");
}

static bool equal_vias(const struct sip_via *a, const struct sip_via *b, bool top)
{
    bool (*ignore)(const char *) = top ? added_by_receiver : NULL;

    if (!a->valid || !b->valid)
        return text_equal(a->text, b->text);
    return text_equal_nocase(a->protocol, b->protocol) && sip_host_equal(a->host, b->host) &&
           a->port == b->port && params_within(&a->params, &b->params, false, ignore) &&
           params_within(&b->params, &a->params, false, ignore);
}

bool equal_addrs(const struct sip_addr *a, const struct sip_addr *b)
{
    if (!a->valid || !b->valid || a->star || b->star)
        return text_equal(a->text, b->text);
    return sip_uri_equal(&a->uri, &b->uri) && sip_params_equal(&a->uri.params, &b->uri.params) &&
           sip_params_equal(&a->params, &b->params);
}

static bool equal_parties(const struct sip_addr *a, const struct sip_addr *b)
{
    if (!a->valid || !b->valid)
        return text_equal(a->text, b->text);
    return sip_uri_equal(&a->uri, &b->uri) && params_within(&a->params, &b->params, true, NULL) &&
           !sip_param(&a->params, "tag") == !sip_param(&b->params, "tag");
}

static bool equal_items(const struct sip_item *a, const struct sip_item *b)
{
    if (!a->valid || !b->valid)
        return text_equal(a->text, b->text);
    return text_equal_nocase(a->word, b->word) && sip_params_equal(&a->params, &b->params);
}

static bool equal_elements(const struct sip_msg *a, const struct sip_msg *b, enum sip_header id,
                           size_t n)
{
    if (id == SIP_VIA)
        return equal_vias(sip_via(a, n), sip_via(b, n), n == 0);
    if (id == SIP_FROM || id == SIP_TO)
        return equal_parties(sip_addr(a, id, n), sip_addr(b, id, n));
    if (sip_addr(a, id, n))
        return equal_addrs(sip_addr(a, id, n), sip_addr(b, id, n));
    return equal_items(sip_item(a, id, n), sip_item(b, id, n));
}

bool equal_headers(const struct sip_msg *a, const struct sip_msg *b, enum sip_header id)
{
    size_t count = sip_count(a, id);

    if (count != sip_count(b, id))
        return false;
    if (id == SIP_CALL_ID)
        return !count || text_equal(a->call_id, b->call_id);
    if (id == SIP_CSEQ && a->cseq_method && b->cseq_method)
        return a->cseq == b->cseq && text_equal(a->cseq_method, b->cseq_method);
    if (id == SIP_SECURITY_CLIENT || id == SIP_SECURITY_VERIFY)
        return !count || secagree_lists_equal(a, id, b, id);
    for (size_t i = 0; i < count; i++)
        if (!equal_elements(a, b, id, i))
            return false;
    return true;
}

unsigned equal_differing_line(const struct sip_msg *a, const struct sip_msg *b, enum sip_header id)
{
    for (size_t i = 0; i < sip_count(a, id); i++) {
        if (i < sip_count(b, id) && equal_elements(a, b, id, i))
            continue;
        if (id == SIP_VIA)
            return sip_via(a, i)->field->line;
        return (sip_addr(a, id, i) ? sip_addr(a, id, i)->field : sip_item(a, id, i)->field)->line;
    }
    return 0;
}

bool equal_targets(const struct sip_msg *a, const struct sip_msg *b)
{
    return text_equal(a->target, b->target) || sip_uri_equal(sip_target(a), sip_target(b));
}
