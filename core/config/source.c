#include "core/config/source.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "core/config/encoding.h"
#include "core/config/secret.h"

#define MOST_ERRORS 50
#define CONTEXT_BYTES 100 /* of a long line, on each side of the place */
#define MOST_MESSAGE_BYTES 600
#define ELLIPSIS "..."

static FILE *report_stream;

void source_report_to(FILE *stream)
{
    report_stream = stream;
}

/* Found when first needed, which for most files is never. */
static bool *secrets(const struct source *s)
{
    if (!s->secret) {
        ((struct source *)s)->secret = mem_zalloc(s->text.len + 1);
        secret_find(buf_str(&s->text), s->secret);
    }
    return s->secret;
}

static bool continues_character(char byte)
{
    return (byte & 0xc0) == 0x80;
}

static void index_lines(struct source *s)
{
    size_t count = 1;

    for (size_t i = 0; i < s->text.len; i++)
        count += s->text.data[i] == '\n';
    s->lines = mem_resize(NULL, count, sizeof(*s->lines));
    s->lines[s->line_count++] = 0;
    for (size_t i = 0; i + 1 < s->text.len; i++)
        if (s->text.data[i] == '\n')
            s->lines[s->line_count++] = i + 1;
}

static struct place place_of(const struct source *s, size_t offset)
{
    struct place at = { 1, 1 };

    for (size_t i = 0; i < offset; i++) {
        if (s->text.data[i] == '\n')
            at = (struct place){ at.line + 1, 1 };
        else if (!continues_character(s->text.data[i]))
            at.column++;
    }
    return at;
}

bool source_init(struct source *s, const char *path, const void *data, size_t len)
{
    *s = (struct source){ .path = mem_strdup(path) };
    struct encoding_flaw flaw = encoding_decode(&s->text, data, len);

    index_lines(s);
    if (flaw.message)
        source_error(s, place_of(s, flaw.offset), 1, flaw.message, flaw.help);
    return !flaw.message;
}

void source_free(struct source *s)
{
    free(s->path);
    buf_free(&s->text);
    free(s->secret);
    free(s->lines);
    table_free(&s->reported, NULL);
}

bool source_given_up(const struct source *s)
{
    return s->errors > MOST_ERRORS;
}

/* A place past the end of its line, or of the file, is that end. */
size_t source_offset(const struct source *s, struct place at)
{
    const char *text = buf_str(&s->text);

    if (at.line > s->line_count)
        at = (struct place){ (unsigned)s->line_count, UINT32_MAX };
    size_t offset = s->lines[at.line - 1];

    for (unsigned column = 1; column < at.column && text[offset] && text[offset] != '\n'; column++)
        while (continues_character(text[++offset]))
            ;
    return offset;
}

void source_hide(struct source *s, struct place from, struct place to)
{
    for (size_t i = source_offset(s, from), end = source_offset(s, to); i < end; i++)
        secrets(s)[i] = true;
}

bool source_has_secret(const struct source *s, struct place from, struct place to)
{
    size_t first = source_offset(s, from), end = source_offset(s, to);

    return end > first && memchr(secrets(s) + first, true, end - first);
}

unsigned source_quote(const struct source *s, size_t from, size_t to, struct buf *out)
{
    unsigned width = 0;

    for (size_t i = from; i < to; i++) {
        char c = s->text.data[i];

        if (!secrets(s)[i]) {
            buf_putc(out, c == '\t' ? ' ' : c);
            width += !continues_character(c);
        } else if (i == from || !secrets(s)[i - 1]) {
            buf_puts(out, ELLIPSIS);
            width += strlen(ELLIPSIS);
        }
    }
    return width;
}

static size_t at_most(const struct source *s, size_t offset, size_t limit)
{
    if (offset <= limit)
        return offset;
    while (continues_character(s->text.data[limit]))
        limit--;
    return limit;
}

static void put_excerpt(const struct source *s, struct place at, unsigned width, struct buf *out)
{
    size_t start = s->lines[at.line - 1];
    size_t end = source_offset(s, (struct place){ at.line, UINT32_MAX });
    size_t first = source_offset(s, at);
    size_t last = source_offset(s, (struct place){ at.line, at.column + width });

    /* A secret is marked whole, so that carets tell nothing about it. */
    while (first > start && secrets(s)[first] && secrets(s)[first - 1])
        first--;
    last = at_most(s, last, first + CONTEXT_BYTES);
    while (last > first && last < end && secrets(s)[last] && secrets(s)[last - 1])
        last++;
    size_t from = first - start > CONTEXT_BYTES ? at_most(s, first, first - CONTEXT_BYTES) : start;
    size_t to = at_most(s, end, last + CONTEXT_BYTES);
    const char *cut = from > start ? ELLIPSIS : "";

    buf_printf(out, "%5u | %s", at.line, cut);
    unsigned indent = (unsigned)strlen(cut) + source_quote(s, from, first, out);
    unsigned carets = source_quote(s, first, last, out);

    source_quote(s, last, to, out);
    buf_printf(out, "%s\n      | %*s^", to < end ? ELLIPSIS : "", (int)indent, "");
    for (unsigned i = 1; i < carets; i++)
        buf_putc(out, '^');
    buf_putc(out, '\n');
}

static void put_line(struct buf *out, const char *label, const char *text)
{
    size_t len = strnlen(text, MOST_MESSAGE_BYTES);

    buf_puts(out, label);
    text_printable(out, text, len, false);
    buf_puts(out, text[len] ? ELLIPSIS "\n" : "\n");
}

static void emit(struct buf *out)
{
    fputs(buf_str(out), report_stream ? report_stream : stderr);
    buf_free(out);
}

void source_file_error(const char *path, const char *message, const char *help)
{
    struct buf out = { 0 };

    text_printable(&out, path, strlen(path), false);
    put_line(&out, ": error: ", message);
    put_line(&out, "help: ", help);
    emit(&out);
}

void source_error(struct source *s, struct place at, unsigned width, const char *message,
                  const char *help)
{
    struct buf out = { 0 };

    if (source_given_up(s))
        return;
    if (at.line > s->line_count)
        at = place_of(s, source_offset(s, at));
    text_printable(&out, s->path, strlen(s->path), false);
    buf_printf(&out, ":%u:%u", at.line, at.column);
    put_line(&out, ": error: ", message);
    if (table_get(&s->reported, out.data)) {
        buf_free(&out);
    } else if (++s->errors > MOST_ERRORS) {
        buf_free(&out);
        source_file_error(s->path, "too many mistakes", "correct those above, and try again");
    } else {
        table_put(&s->reported, out.data, s);
        put_excerpt(s, at, width, &out);
        put_line(&out, "help: ", help);
        emit(&out);
    }
}
