/* URIs, and the parameter lists of URIs and header fields. */
#ifndef IMSRIG_SIP_URI_H
#define IMSRIG_SIP_URI_H

#include <stdbool.h>
#include <stddef.h>

#define SIP_DEFAULT_PORT 5060

struct sip_param {
    const char *name;
    const char *value; /* without quotes; "" when it has none */
    bool quoted;
};

struct sip_params {
    const struct sip_param *items;
    size_t len;
};

struct sip_uri {
    const char *text;   /* the whole URI, without angle brackets */
    const char *scheme; /* in lower case */
    const char *user;   /* or NULL. The number of a tel URI; all the rest of an unknown scheme */
    const char *password;
    const char *host; /* or NULL. An IPv6 address keeps its brackets */
    unsigned port;    /* 0 when it has none */
    struct sip_params params;
    const char *headers;
};

/* NULL if the text is no URI. Free the result with sip_uri_free. */
struct sip_uri *sip_uri_parse(const char *text);
void sip_uri_free(struct sip_uri *uri);

const char *sip_param(const struct sip_params *params, const char *name);      /* NULL if absent */
bool sip_params_equal(const struct sip_params *a, const struct sip_params *b); /* in any order */

bool sip_uri_is_sip(const struct sip_uri *uri);    /* sip or sips; false for NULL */
bool sip_host_equal(const char *a, const char *b); /* ignores case and IPv6 spelling */
/* RFC 3261 19.1.4, and RFC 3966 4 for tel. False if either is NULL. */
bool sip_uri_equal(const struct sip_uri *a, const struct sip_uri *b);
bool sip_uri_equal_text(const struct sip_uri *a, const char *b);

struct sip_aor {
    char s[256];
};
/* The identity that a URI names, in one spelling, for lookups: "sip:user@host" or "tel:+1234". */
struct sip_aor sip_uri_aor(const struct sip_uri *uri);

#endif
