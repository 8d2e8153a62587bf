/* The XML bodies that the built-in UE acts on. */
#ifndef IMSRIG_UE_BODIES_H
#define IMSRIG_UE_BODIES_H

#include "core/sip/msg.h"

enum reg_event {
    REG_EVENT_NONE,      /* nothing that concerns this contact */
    REG_EVENT_SHORTENED, /* to `seconds` */
    REG_EVENT_RETRY,     /* ended; the UE should register again, after `seconds` */
    REG_EVENT_ENDED,     /* for good */
};

struct reg_news {
    enum reg_event event;
    uint64_t seconds;
};

/* What a reginfo document (RFC 3680) says about one contact of one identity. */
struct reg_news bodies_read_reginfo(const struct sip_msg *notify, const char *identity,
                                    const char *contact);
/* Does a response's 3GPP body ask for a new initial registration (TS 24.229 5.1.2A.1.6)? */
bool bodies_ask_restoration(const struct sip_msg *response);
bool bodies_type_is(const struct sip_msg *m, const char *type);

#endif
