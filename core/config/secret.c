#include "core/config/secret.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"

#define KEY_LIKE_DIGITS 16 /* one more than an IMSI has */
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum secrecy { PUBLIC, SIM_KEY, PASSWORD };

struct scan {
    const char *text;
    bool *secret;
    size_t indent; /* of the current line */
    char last;     /* the last character on it that is no space, quote or dash; 0 if none */
};

static enum secrecy secrecy_of(const char *word, size_t len)
{
    static const char *const keys[] = { "k", "ki", "op", "opc" };
    static const char *const passwords[] = {
        "pass", "passwd", "passphrase", "pw", "pwd", "secret"
    };
    static const char *const password = "password";
    char lower[16] = "";

    for (size_t i = 0; i < len && i < sizeof(lower) - 1; i++)
        lower[i] = (char)tolower((unsigned char)word[i]);
    for (size_t i = 0; i < ARRAY_LEN(keys); i++)
        if (text_equal(lower, keys[i]))
            return SIM_KEY;
    for (size_t i = 0; i < ARRAY_LEN(passwords); i++)
        if (text_equal(lower, passwords[i]))
            return PASSWORD;
    if (text_starts(lower, password) || (len >= 6 && text_nearest(lower, &password, 1)))
        return PASSWORD;
    return PUBLIC;
}

static bool starts_with_key(const char *s)
{
    s += strspn(s, " \t");
    size_t len = strspn(s, LETTERS "-");

    return len && s[len] == ':' && strchr(" \t\n", s[len + 1]);
}

/* A value may run on over lines, up to one that starts a key and is indented no deeper. */
static const char *end_of_value(const char *at, size_t indent, bool hex_in_braces)
{
    for (; *at; at++) {
        if (hex_in_braces && (*at == '}' || (*at == ',' && starts_with_key(at + 1))))
            break;
        if (*at == '\n' && starts_with_key(at + 1) &&
            (hex_in_braces || strspn(at + 1, " ") <= indent))
            break;
    }
    return at;
}

static void hide(const struct scan *s, const char *from, const char *to)
{
    memset(s->secret + (from - s->text), true, (size_t)(to - from));
}

/* A stray character may have cut a line's first word in two. Returns the length of both parts if
 * they make a password's key, and else that of the first. */
static size_t rejoined_len(const char *word, size_t len)
{
    size_t gap = strcspn(word + len, LETTERS "\n"), more = strspn(word + len + gap, LETTERS);
    char *whole = mem_printf("%.*s%.*s", (int)len, word, (int)more, word + len + gap);
    bool joins = text_equal_nocase(whole, "password");

    free(whole);
    return joins && more ? len + gap + more : len;
}

/* Returns where the scan goes on. */
static const char *scan_word(struct scan *s, const char *word)
{
    size_t first = strspn(word, LETTERS), len = s->last ? first : rejoined_len(word, first);
    const char *after = word + len;
    const char *sign = after + strspn(after, "\"' \t");
    bool assigned = *sign == ':' || *sign == '=';
    bool in_braces = s->last == '{' || s->last == ',';
    bool option = word - s->text >= 2 && word[-1] == '-' && word[-2] == '-';
    bool is_key = assigned || in_braces || option || !s->last;
    enum secrecy secrecy = len > first ? PASSWORD : is_key ? secrecy_of(word, len) : PUBLIC;

    s->last = *word;
    if (secrecy == PUBLIC)
        return after;
    const char *value = assigned ? sign + 1 : after;

    value += strspn(value, " \t");
    const char *end = end_of_value(value, s->indent, in_braces && secrecy == SIM_KEY);

    /* Without a sign, the word may have the secret stuck to it. */
    hide(s, !assigned && first > strlen("password") ? word + strlen("password") : value, end);
    return end;
}

static void hide_hex_runs(const struct scan *s)
{
    for (const char *at = s->text; *at;) {
        size_t len = 0, digits = 0;

        /* SIM tools group the digits with single spaces. */
        while (isxdigit((unsigned char)at[len]) ||
               (len && at[len] == ' ' && isxdigit((unsigned char)at[len + 1])))
            digits += at[len++] != ' ';
        if (digits >= KEY_LIKE_DIGITS)
            hide(s, at, at + len);
        at += len ? len : 1;
    }
}

void secret_find(const char *text, bool *secret)
{
    struct scan s = { .text = text, .secret = secret, .indent = strspn(text, " ") };

    for (const char *at = text; *at;) {
        if (strchr(LETTERS, *at)) {
            at = scan_word(&s, at);
            continue;
        }
        if (*at == '\n') {
            s.indent = strspn(at + 1, " ");
            s.last = 0;
        } else if (!strchr(" \t\"'-", *at) && !(*at & 0x80)) {
            s.last = *at;
        }
        at++;
    }
    hide_hex_runs(&s);
}
