#include "core/sip/sdp.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/mem.h"
#include "core/base/text.h"

static size_t count_line_feeds(const char *s, size_t len)
{
    size_t n = 0;

    for (size_t i = 0; i < len; i++)
        n += s[i] == '\n';
    return n;
}

struct sdp *sdp_read(const char *text, size_t len, unsigned first_line)
{
    size_t most = count_line_feeds(text, len) + 1;
    struct sdp *s = mem_zalloc(sizeof(*s) + most * sizeof(*s->lines) + len + 1);

    s->lines = (struct sdp_line *)(s + 1);
    char *p = memcpy(s->lines + most, len ? text : "", len), *stop = p + len;
    while (stop > p && (stop[-1] == '\r' || stop[-1] == '\n'))
        stop--;
    for (char *end; p < stop; p = end + 1) {
        end = memchr(p, '\n', stop - p);
        end = end ? end : stop;
        end[end > p && end[-1] == '\r' ? -1 : 0] = '\0';
        const char *equals = strchr(p, '=');
        char type = (char)(equals == p + 1 ? *p : '\0');
        s->media_count += type == 'm';
        s->lines[s->len] = (struct sdp_line){ type, p, equals ? equals + 1 : "", s->media_count,
                                              first_line + s->len };
        s->len++;
    }
    return s;
}

/* A part's head has the grammar of a message's, so the part is read as one, with its boundary
 * line for a start line. */
static struct sdp *read_part(const struct sip_msg *m, const char *start, const char *end)
{
    struct sip_msg *part = sip_msg_parse(start, end - start);
    struct sdp *s = NULL;

    if (sip_lists(part, SIP_CONTENT_TYPE, "application/sdp"))
        s = sdp_read(part->body, part->body_len,
                     m->body_line + count_line_feeds(m->body, start - m->body) + part->body_line -
                         1);
    sip_msg_unref(part);
    return s;
}

struct sdp *sdp_of(const struct sip_msg *m)
{
    const struct sip_item *type = sip_item(m, SIP_CONTENT_TYPE, 0);

    if (!type || !m->body_len)
        return NULL;
    if (strcasecmp(type->word, "application/sdp") == 0)
        return sdp_read(m->body, m->body_len, m->body_line);
    const char *boundary = sip_param(&type->params, "boundary");
    if (strncasecmp(type->word, "multipart/", 10) != 0 || !boundary)
        return NULL;

    char *mark = mem_printf("--%s", boundary);
    size_t mark_len = strlen(mark);
    const char *stop = m->body + m->body_len, *next;
    struct sdp *s = NULL;
    for (const char *at = memmem(m->body, m->body_len, mark, mark_len); at && !s; at = next) {
        next = memmem(at + mark_len, stop - at - mark_len, mark, mark_len);
        s = read_part(m, at, next ? next : stop);
    }
    free(mark);
    return s;
}

void sdp_free(struct sdp *s)
{
    free(s);
}

const struct sdp_line *sdp_find(const struct sdp *s, unsigned section, char type,
                                const struct sdp_line *after)
{
    for (const struct sdp_line *l = after ? after + 1 : s->lines; l < s->lines + s->len; l++)
        if (l->section == section && l->type == type)
            return l;
    return NULL;
}

static const char *attribute_value(const struct sdp_line *l, const char *name)
{
    size_t len = strlen(name);

    if (strncasecmp(l->value, name, len) != 0)
        return NULL;
    return l->value[len] == ':' ? l->value + len + 1 : l->value[len] ? NULL : "";
}

const char *sdp_attribute(const struct sdp *s, unsigned section, const char *name)
{
    const char *value = NULL;

    for (const struct sdp_line *l = NULL; !value && (l = sdp_find(s, section, 'a', l));)
        value = attribute_value(l, name);
    return value;
}

const char *sdp_format_attribute(const struct sdp *s, unsigned section, const char *name,
                                 const char *format)
{
    size_t len = strlen(format);

    for (const struct sdp_line *l = NULL; (l = sdp_find(s, section, 'a', l));) {
        const char *value = attribute_value(l, name);
        if (value && text_starts(value, format) && value[len] == ' ')
            return value + len + strspn(value + len, " ");
    }
    return NULL;
}

struct sdp_word sdp_word(const struct sdp_line *line, unsigned n)
{
    struct sdp_word word;
    const char *p = line ? line->value : "";

    for (p += strspn(p, " "); n && *p; n--) {
        p += strcspn(p, " ");
        p += strspn(p, " ");
    }
    size_t len = strcspn(p, " ");
    len = len < sizeof(word.s) ? len : sizeof(word.s) - 1;
    memcpy(word.s, p, len);
    word.s[len] = '\0';
    return word;
}
