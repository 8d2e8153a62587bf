/* Text for people: wrapped, made printable, and coloured if it goes to a terminal. */
#ifndef IMSRIG_REPORT_INK_H
#define IMSRIG_REPORT_INK_H

#include <stdbool.h>
#include <stdio.h>

#include "core/base/buf.h"

enum tone { TONE_PLAIN, TONE_BOLD, TONE_DIM, TONE_GOOD, TONE_BAD, TONE_WARN, TONE_NOTICE };

struct ink {
    FILE *out;
    bool live; /* a terminal that can rewrite a line */
    bool colour;
    bool unicode;
    unsigned width, column;
};

struct ink ink_for(FILE *out);
void ink_measure(struct ink *k); /* again: the window may have changed */

/* These add to the current line. Control characters in the text come out escaped. */
void ink_put(struct ink *k, enum tone tone, const char *fmt, ...) PRINTF_LIKE(3, 4);
/* At most `columns` of the text, ending in an ellipsis if it was cut. */
void ink_clip(struct ink *k, enum tone tone, const char *text, unsigned columns);
/* Breaks at spaces where it can, and goes on under the column where it began. */
void ink_wrap(struct ink *k, enum tone tone, const char *text);
void ink_pad(struct ink *k, unsigned column); /* with spaces, up to it */
void ink_end(struct ink *k);                  /* of the line */
void ink_erase(struct ink *k);                /* the line; on a live terminal only */

unsigned ink_columns(const char *text);
unsigned ink_room(const struct ink *k); /* left on this line */

/* Collects what is written to a plain ink, for reports that quote the terminal's words. */
struct ink_page {
    struct ink ink;
    char *text;
    size_t len;
};
void ink_page_open(struct ink_page *page);
char *ink_page_take(struct ink_page *page); /* the caller frees it */

#endif
