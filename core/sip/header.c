/* The names of headers. */
#include <string.h>
#include <strings.h>

#include "core/sip/msg.h"

#define BUCKETS 256

static const struct {
    const char *name;
    size_t len;
    char compact;
} headers[SIP_HEADER_COUNT] = { [SIP_OTHER] = { "", 0, 0 },
#define X(id, name, compact) [SIP_##id] = { name, sizeof(name) - 1, compact },
                                SIP_HEADERS(X)
#undef X
};

/* Every line of every message is looked up, so names are chained by first letter and length. */
static uint8_t chains[BUCKETS], next_in_chain[SIP_HEADER_COUNT];

static uint8_t *chain_of(char first, size_t len)
{
    return &chains[((first & 31U) * 8 + len) % BUCKETS];
}

static void make_chains(void)
{
    for (int id = SIP_HEADER_COUNT - 1; id > SIP_OTHER; id--) {
        uint8_t *chain = chain_of(headers[id].name[0], headers[id].len);

        next_in_chain[id] = *chain;
        *chain = (uint8_t)id;
    }
}

static enum sip_header by_compact_form(char letter)
{
    for (int id = SIP_OTHER + 1; id < SIP_HEADER_COUNT; id++)
        if (headers[id].compact == (letter | 0x20))
            return id;
    return SIP_OTHER;
}

enum sip_header sip_header_by_span(const char *name, size_t len)
{
    if (len < 2)
        return len ? by_compact_form(name[0]) : SIP_OTHER;
    if (!*chain_of('V', strlen("Via")))
        make_chains();
    for (uint8_t id = *chain_of(name[0], len); id; id = next_in_chain[id])
        if (headers[id].len == len && (memcmp(headers[id].name, name, len) == 0 ||
                                       strncasecmp(headers[id].name, name, len) == 0))
            return id;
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
