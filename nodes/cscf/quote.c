#include "nodes/cscf/quote.h"

#include <stdio.h>
#include <string.h>

#include "core/base/text.h"

#define LONGEST 120 /* bytes, each of which may become four */

struct quote quote(const char *text)
{
    struct quote q = { "none" };
    struct buf b = { 0 };
    size_t len = text ? strnlen(text, LONGEST) : 0;

    if (!len)
        return q;
    text_printable(&b, text, len, false);
    snprintf(q.s, sizeof(q.s), "%s%s", b.data, text[len] ? "..." : "");
    buf_free(&b);
    return q;
}
