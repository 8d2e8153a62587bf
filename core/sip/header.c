/* The names of headers. */
#include <string.h>
#include <strings.h>

#include "core/sip/msg.h"

static const struct {
    const char *name;
    size_t len;
    char compact;
} headers[SIP_HEADER_COUNT] = { [SIP_OTHER] = { "", 0, 0 },
#define X(id, name, compact) [SIP_##id] = { name, sizeof(name) - 1, compact },
                                SIP_HEADERS(X)
#undef X
};

enum sip_header sip_header_by_span(const char *name, size_t len)
{
    char first = (char)(len ? name[0] | 0x20 : 0);

    for (int id = SIP_OTHER + 1; id < SIP_HEADER_COUNT; id++) {
        if (len == 1 ? headers[id].compact == first
                     : headers[id].len == len && (headers[id].name[0] | 0x20) == first &&
                           strncasecmp(headers[id].name, name, len) == 0)
            return id;
    }
    return SIP_OTHER;
}

enum sip_header sip_header_by_name(const char *name)
{
    return sip_header_by_span(name, strlen(name));
}

const char *sip_header_name(enum sip_header id)
{
    return headers[id].name;
}
