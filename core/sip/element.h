/* The parsed elements of header values. */
#ifndef IMSRIG_SIP_ELEMENT_H
#define IMSRIG_SIP_ELEMENT_H

#include "core/sip/uri.h"

struct sip_field;

/* One element of a header that holds addresses: From, To, Contact, Route, Path and the like. */
struct sip_addr {
    const struct sip_field *field;
    const char *text; /* the element as spelt */
    bool valid;       /* if not, the rest is empty */
    bool star, bracketed;
    const char *display;
    struct sip_uri uri;
    struct sip_params params;
};

struct sip_via {
    const struct sip_field *field;
    const char *text;
    bool valid;
    const char *protocol;  /* "SIP/2.0/UDP", without spaces */
    const char *transport; /* its last part */
    const char *host;
    unsigned port; /* 0 when it has none */
    struct sip_params params;
    const char *branch; /* or NULL */
};

/* One element of any other header. In "reg;id=1" the word is "reg". An authentication header has
 * one element for each line: the word is its scheme ("" in Authentication-Info). */
struct sip_item {
    const struct sip_field *field;
    const char *text;
    bool valid;
    const char *word;
    struct sip_params params;
};

#endif
