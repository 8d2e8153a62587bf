#include "tests/unit/respell.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/buf.h"
#include "core/base/random.h"
#include "core/base/text.h"

static const char compact_forms[SIP_HEADER_COUNT] = {
#define X(id, name, compact) [SIP_##id] = (compact),
    SIP_HEADERS(X)
#undef X
};

static bool coin(void)
{
    return random_u32() % 2;
}

static const char *gap(void)
{
    static const char *const gaps[] = { "", "", " ", "\t ", "\r\n ", " \r\n\t" };

    return gaps[random_u32() % ARRAY_LEN(gaps)];
}

static void put_any_case(struct buf *b, const char *s, size_t len)
{
    for (size_t i = 0; i < len; i++)
        buf_putc(b, (char)(coin() ? toupper(s[i]) : tolower(s[i])));
}

static void put_name(struct buf *b, const struct sip_field *f)
{
    const char *name = f->id == SIP_OTHER ? f->name : sip_header_name(f->id);

    if (compact_forms[f->id] && coin())
        put_any_case(b, &compact_forms[f->id], 1);
    else
        put_any_case(b, name, strlen(name));
    buf_printf(b, "%s:%s", coin() ? "" : " ", gap());
}

/* Cuts at each separator outside quotes and angle brackets. */
static void split(struct vec *parts, const char *s, char separator)
{
    bool quoted = false, bracketed = false;

    for (const char *p = s;; p++) {
        quoted ^= *p == '"';
        bracketed = !quoted && (*p == '<' || (bracketed && *p != '>'));
        if (*p && (*p != separator || quoted || bracketed))
            continue;
        s += strspn(s, " ");
        vec_push(parts, mem_dup(s, p - s));
        s = p + 1;
        if (!*p)
            return;
    }
}

static void shuffle(struct vec *v, size_t first)
{
    for (size_t i = v->len; i > first + 1; i--) {
        size_t other = first + random_u32() % (i - first);
        void *item = v->items[i - 1];

        v->items[i - 1] = v->items[other];
        v->items[other] = item;
    }
}

static void put_text(struct buf *b, const char *s)
{
    static const char *const addresses[][2] = {
        { "3ffe:501:ffff:1000::", "3FFE:0501:FFFF:1000:0:0:0:" },
        { "3ffe:501:ffff:100::", "3ffe:501:ffff:0100:0000::" },
    };

    while (*s) {
        size_t i = random_u32() % ARRAY_LEN(addresses);

        if (text_starts(s, addresses[i][0])) {
            buf_puts(b, addresses[i][1]);
            s += strlen(addresses[i][0]);
        } else {
            buf_putc(b, *s++);
        }
    }
}

static void put_param(struct buf *b, const char *param)
{
    size_t len = strcspn(param, "=");

    put_any_case(b, param, len);
    if (param[len]) {
        buf_printf(b, "%s=%s", gap(), gap());
        put_text(b, param + len + 1);
    }
}

static void put_element(struct buf *b, const char *element)
{
    struct vec parts = { 0 };

    split(&parts, element, ';');
    shuffle(&parts, 1);
    put_text(b, parts.items[0]);
    for (size_t i = 1; i < parts.len; i++) {
        buf_printf(b, "%s;%s", gap(), gap());
        put_param(b, parts.items[i]);
    }
    vec_free_all(&parts);
}

static void put_credentials(struct buf *b, const char *value)
{
    size_t len = strcspn(value, " ");
    struct vec params = { 0 };

    put_any_case(b, value, len);
    split(&params, value + len, ',');
    shuffle(&params, 0);
    for (size_t i = 0; i < params.len; i++) {
        buf_printf(b, "%s%s", i ? "," : " ", gap());
        put_param(b, params.items[i]);
    }
    vec_free_all(&params);
}

static bool is_list(enum sip_header id)
{
    static const enum sip_header lists[] = {
        SIP_VIA,
        SIP_CONTACT,
        SIP_ROUTE,
        SIP_RECORD_ROUTE,
        SIP_SERVICE_ROUTE,
        SIP_SUPPORTED,
        SIP_REQUIRE,
        SIP_PROXY_REQUIRE,
        SIP_UNSUPPORTED,
        SIP_ALLOW,
        SIP_ACCEPT,
        SIP_WARNING,
        SIP_SECURITY_CLIENT,
        SIP_SECURITY_SERVER,
        SIP_SECURITY_VERIFY,
        SIP_P_ASSOCIATED_URI,
    };

    for (size_t i = 0; i < ARRAY_LEN(lists); i++)
        if (id == lists[i])
            return true;
    return false;
}

static void put_list(struct buf *b, const struct sip_msg *m, const struct sip_field *first)
{
    struct vec elements = { 0 };

    SIP_EACH_FIELD(f, m, first->id)
        split(&elements, f->value, ',');
    put_name(b, first);
    for (size_t i = 0; i < elements.len; i++) {
        if (i && coin()) {
            buf_puts(b, "\r\n");
            put_name(b, first);
        } else if (i) {
            buf_printf(b, "%s,%s", gap(), gap());
        }
        put_element(b, elements.items[i]);
    }
    buf_puts(b, "\r\n");
    vec_free_all(&elements);
}

static void put_header(struct buf *b, const struct sip_msg *m, enum sip_header id)
{
    SIP_EACH_FIELD(f, m, id) {
        const struct sip_item *item = sip_item(m, id, 0);
        const struct sip_addr *party = sip_addr(m, id, 0);

        put_name(b, f);
        if ((id == SIP_AUTHORIZATION || id == SIP_WWW_AUTHENTICATE) && item && item->valid)
            put_credentials(b, f->value);
        else if ((party && party->valid) || id == SIP_P_ACCESS_NETWORK_INFO)
            put_element(b, f->value);
        else
            buf_puts(b, f->value);
        buf_puts(b, coin() ? "\r\n" : " \r\n");
    }
}

static bool parses(const struct sip_msg *m, enum sip_header id)
{
    for (size_t i = 0; i < sip_count(m, id); i++)
        if ((id == SIP_VIA && !sip_via(m, i)->valid) ||
            (sip_addr(m, id, i) && !sip_addr(m, id, i)->valid))
            return false;
    return true;
}

struct sip_msg *respell(struct sip_msg *m)
{
    struct vec firsts = { 0 };
    struct buf b = { 0 };
    struct sip_msg *result;

    if (m->flaws || !parses(m, SIP_VIA) || !parses(m, SIP_CONTACT))
        return sip_msg_ref(m);
    for (enum sip_header id = SIP_OTHER; id < SIP_HEADER_COUNT; id++)
        if (sip_field(m, id, NULL))
            vec_push(&firsts, (void *)sip_field(m, id, NULL));
    shuffle(&firsts, 0);
    buf_printf(&b, "%s\r\n", m->start_line);
    VEC_EACH(const struct sip_field *, first, &firsts) {
        if (is_list(first->id))
            put_list(&b, m, first);
        else
            put_header(&b, m, first->id);
    }
    buf_printf(&b, "\r\n%s", m->body);
    result = sip_msg_parse(b.data, b.len);
    buf_free(&b);
    vec_free(&firsts);
    return result;
}
