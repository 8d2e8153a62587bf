#include "core/capture/pasted.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/bounds.h"
#include "core/base/text.h"
#include "core/capture/sniff.h"
#include "core/config/encoding.h"
#include "core/sip/msg.h"

#define NO_BREAK_SPACE "\xc2\xa0"
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct line {
    const char *s;
    size_t len; /* without its end */
};

/* A place in the text, and how the message at that place was set out. */
struct cursor {
    const char *at, *end;
    size_t indent;
    bool double_spaced; /* a CRLF that became two line ends */
};

/* Mail quotes with '>'. */
static bool is_indented(struct line l)
{
    return l.len > 0 && (isblank((unsigned char)*l.s) || *l.s == '>');
}

static size_t unindent(struct line *l, size_t most)
{
    size_t count = 0;

    for (; count < most && is_indented(*l); count++) {
        l->s++;
        l->len--;
    }
    return count;
}

static struct line trim_end(struct line l)
{
    while (l.len > 0 && isblank((unsigned char)l.s[l.len - 1]))
        l.len--;
    return l;
}

static bool is_blank(struct line l)
{
    unindent(&l, SIZE_MAX);
    return l.len == 0;
}

/* A line ends with LF after any number of CRs, or with a CR alone. */
static bool read_raw_line(struct cursor *c, struct line *out)
{
    const char *stop = c->at, *after;

    if (c->at == c->end)
        return false;
    while (stop < c->end && *stop != '\r' && *stop != '\n')
        stop++;
    *out = (struct line){ c->at, stop - c->at };
    for (after = stop; after < c->end && *after == '\r' && after - stop < 3;)
        after++;
    c->at = after < c->end && *after == '\n' ? after + 1 : stop + (stop < c->end);
    return true;
}

static bool read_line(struct cursor *c, struct line *out)
{
    struct cursor ahead;
    struct line spacer;

    if (!read_raw_line(c, out))
        return false;
    unindent(out, c->indent);
    ahead = *c;
    if (c->double_spaced && read_raw_line(&ahead, &spacer) && is_blank(spacer))
        *c = ahead;
    return true;
}

static bool is_name_char(char c)
{
    return isalnum((unsigned char)c) || c == '-' || c == '_' || c == '.';
}

/* The length of the name if the line reads "name:", or else 0. */
static size_t field_name(struct line l)
{
    size_t name = 0, colon;

    if (l.len == 0 || !isalpha((unsigned char)*l.s))
        return 0;
    while (name < l.len && is_name_char(l.s[name]))
        name++;
    for (colon = name; colon < l.len && isblank((unsigned char)l.s[colon]);)
        colon++;
    return colon < l.len && l.s[colon] == ':' ? name : 0;
}

static bool is_known_field(struct line l)
{
    char name[32];
    size_t len = field_name(l);

    if (len == 0 || len >= sizeof(name))
        return false;
    memcpy(name, l.s, len);
    name[len] = '\0';
    return sip_header_by_name(name) != SIP_OTHER;
}

/* Cuts the line down to the start line in it. A log may put words of its own first. */
static bool find_start_line(struct line *l)
{
    const char *start;

    unindent(l, SIZE_MAX);
    if (is_known_field(*l))
        return false;
    start = sniff_find(l->s, l->len);
    if (!start)
        return sniff_start_line(l->s, l->len);
    l->len -= start - l->s;
    l->s = start;
    return true;
}

/* Does a message begin here? Logs also name messages in passing, so header fields must follow.
 * If so, moves past the start line and takes on the message's layout. */
static bool begin_message(struct cursor *c, struct line *start)
{
    struct cursor head = { .at = c->at, .end = c->end }, ahead;
    struct line l;

    if (!read_line(&head, start) || !find_start_line(start))
        return false;
    ahead = head;
    if (read_line(&ahead, &l) && is_blank(l)) {
        head = ahead;
        head.double_spaced = true;
    }
    ahead = head;
    for (unsigned n = 0; n < 8 && read_line(&ahead, &l) && !is_blank(l); n++) {
        size_t indent = unindent(&l, SIZE_MAX);

        if (n == 0)
            head.indent = indent;
        if (is_known_field(l)) {
            *c = head;
            return true;
        }
        if (find_start_line(&l))
            break;
    }
    return false;
}

static bool at_message(struct cursor c)
{
    struct line start;

    return begin_message(&c, &start);
}

static void put_line(struct buf *b, struct line l)
{
    buf_add(b, l.s, l.len);
    buf_puts(b, "\r\n");
}

static bool is_sdp_line(struct line l)
{
    return l.len >= 2 && islower((unsigned char)l.s[0]) && l.s[1] == '=';
}

static bool begins_sdp(struct line l)
{
    return is_sdp_line(l) && l.s[0] == 'v';
}

/* Where the empty line was lost, what follows the last field is the log's, or the body. A line
 * that is no field but has fields after it is the device's mistake, and stays. */
static void copy_head(struct cursor *c, struct buf *b)
{
    struct cursor ahead = *c;
    size_t kept = b->len;
    struct line l;

    while (b->len <= BOUND_MESSAGE_BYTES && !at_message(ahead) && read_line(&ahead, &l) &&
           !begins_sdp(l)) {
        if (is_blank(l)) {
            if (kept == b->len)
                *c = ahead;
            break;
        }
        if (field_name(l) > 0 || (is_indented(l) && kept == b->len)) {
            put_line(b, trim_end(l));
            kept = b->len;
            *c = ahead;
        } else {
            put_line(b, l);
        }
    }
    b->len = kept;
    buf_puts(b, "\r\n");
}

/* Some lines of a body. */
struct extent {
    size_t lines;
    size_t bytes, padding; /* without line ends; of these, blanks at the ends of lines */
};

static void extend(struct extent *e, struct line l)
{
    e->lines++;
    e->bytes += l.len;
    e->padding += l.len - trim_end(l).len;
}

/* Was each line ended alike, by CRLF or LF, but perhaps the last? */
static bool fits_evenly(size_t lines, size_t bytes, uint64_t stated)
{
    return lines > 0 && (stated == bytes + 2 * lines || stated == bytes + 2 * lines - 2 ||
                         stated == bytes + lines || stated == bytes + lines - 1);
}

static bool fits_somehow(const struct extent *e, uint64_t stated)
{
    return e->lines > 0 && stated >= e->bytes + e->lines - 1 && stated <= e->bytes + 2 * e->lines;
}

/* Copies the lines with such ends that they come to `total` bytes. */
static void copy_body(struct cursor *c, struct buf *b, struct extent e, bool trim, size_t total)
{
    size_t for_ends = total - (e.bytes - (trim ? e.padding : 0));
    bool open_end = for_ends == e.lines - 1 || (for_ends == 2 * e.lines - 2 && e.lines > 2);
    size_t ends = e.lines - open_end, crs = for_ends - ends;
    struct line l;

    for (size_t i = 0; i < e.lines && read_line(c, &l); i++) {
        buf_add(b, l.s, (trim ? trim_end(l) : l).len);
        buf_puts(b, i >= ends ? "" : i < crs ? "\r\n" : "\n");
    }
}

/* SDP shows where it ends, so a Content-Length that no line ends explain is left to be judged. */
static void copy_sdp(struct cursor *c, struct buf *b, uint64_t stated)
{
    struct cursor ahead = *c;
    struct extent e = { 0 };
    struct line l;

    while (e.bytes <= BOUND_MESSAGE_BYTES && read_line(&ahead, &l) && is_sdp_line(l))
        extend(&e, l);
    if (fits_evenly(e.lines, e.bytes, stated))
        copy_body(c, b, e, false, stated);
    else if (fits_evenly(e.lines, e.bytes - e.padding, stated))
        copy_body(c, b, e, true, stated);
    else
        copy_body(c, b, e, false, e.bytes + 2 * e.lines);
}

/* Any other body ends where Content-Length can be made to fit, or failing that at an empty line.
 * One that may hold SIP itself goes on past a start line. */
static void copy_other_body(struct cursor *c, struct buf *b, uint64_t stated, bool nests)
{
    struct extent e = { 0 }, paragraph = { 0 }, fitting = { 0 };
    struct cursor ahead = *c;
    bool in_paragraph = true, even = false;
    struct line l;

    while (e.bytes + e.lines <= BOUND_MESSAGE_BYTES &&
           (in_paragraph || e.bytes + e.lines < stated)) {
        bool next_message = at_message(ahead);

        if ((next_message && !nests) || !read_line(&ahead, &l))
            break;
        extend(&e, l);
        in_paragraph = in_paragraph && !next_message && !is_blank(l);
        if (in_paragraph)
            paragraph = e;
        if (!even && fits_somehow(&e, stated)) {
            fitting = e;
            even = fits_evenly(e.lines, e.bytes, stated);
        }
    }
    if (fitting.lines > 0)
        copy_body(c, b, fitting, false, stated);
    else
        copy_body(c, b, paragraph, false, paragraph.bytes + 2 * paragraph.lines);
}

/* In a dump of a TCP stream nothing was altered, and the next message may begin in mid-line. */
static bool copy_exact_body(struct cursor *c, struct buf *b, uint64_t stated)
{
    struct cursor after = *c;
    struct line l;

    if (c->indent > 0 || c->double_spaced || stated > (uint64_t)(c->end - c->at))
        return false;
    after.at += stated;
    if (read_raw_line(&after, &l) && sniff_find(l.s, l.len) != l.s)
        return false;
    buf_add(b, c->at, stated);
    c->at += stated;
    return true;
}

static void copy_any_body(struct cursor *c, struct buf *b)
{
    struct sip_msg *head = sip_msg_parse(b->data, b->len);
    const char *type = sip_value(head, SIP_CONTENT_TYPE);
    struct cursor ahead = *c;
    uint64_t stated = 0;
    bool has_length = sip_number(head, SIP_CONTENT_LENGTH, &stated);
    struct line first;

    if (read_line(&ahead, &first) && begins_sdp(first))
        copy_sdp(c, b, stated);
    else if (has_length ? stated > 0 && !copy_exact_body(c, b, stated) : type != NULL)
        copy_other_body(
            c, b, stated,
            type && (!strncasecmp(type, "message/", 8) || !strncasecmp(type, "multipart/", 10)));
    sip_msg_unref(head);
}

static struct sip_msg *read_message(struct cursor *c, struct line start)
{
    struct line trimmed = trim_end(start);
    struct buf b = { 0 };
    struct sip_msg *m;

    /* The space before an empty reason phrase is no padding. */
    if (trimmed.len == strlen("SIP/2.0 200") && start.len > trimmed.len)
        trimmed.len++;
    put_line(&b, trimmed);
    copy_head(c, &b);
    copy_any_body(c, &b);
    m = sip_msg_parse(b.data, b.len);
    buf_free(&b);
    return m;
}

/* The length of a terminal's colour code at s, or 0. */
static size_t colour_code(const char *s)
{
    size_t len = s[0] == '\x1b' && s[1] == '[' ? 2 + strspn(s + 2, "0123456789;") : 0;

    return len > 0 && s[len] == 'm' ? len + 1 : 0;
}

/* Takes out what editors, terminals and web pages put in. */
static void tidy(struct buf *text)
{
    size_t kept = 0;

    for (size_t at = 0, code; at < text->len;) {
        const char *s = text->data + at;

        if ((code = colour_code(s))) {
            at += code;
        } else if (text_starts(s, BYTE_ORDER_MARK)) {
            at += strlen(BYTE_ORDER_MARK);
        } else if (text_starts(s, NO_BREAK_SPACE)) {
            text->data[kept++] = ' ';
            at += strlen(NO_BREAK_SPACE);
        } else {
            text->data[kept++] = text->data[at++];
        }
    }
    text->len = kept;
}

static void split(struct vec *out, const char *text, size_t len)
{
    struct cursor c = { .at = text, .end = text + len }, counted = c;
    unsigned number = 1;
    struct line l;

    while (c.at < c.end) {
        if (begin_message(&c, &l)) {
            struct pasted *p = mem_zalloc(sizeof(*p));

            p->line = number;
            p->msg = read_message(&c, l);
            vec_push(out, p);
        } else {
            read_raw_line(&c, &l);
        }
        while (counted.at < c.at && read_raw_line(&counted, &l))
            number++;
    }
}

void pasted_split(struct vec *out, const void *file, size_t len)
{
    struct buf text = { 0 };

    encoding_to_utf8(&text, file, len);
    tidy(&text);
    split(out, buf_str(&text), text.len);
    buf_free(&text);
}

void pasted_free(struct vec *messages)
{
    VEC_EACH(struct pasted *, p, messages)
        sip_msg_unref(p->msg);
    vec_free_all(messages);
}
