/* The text of a file that a person wrote, and diagnostics that quote it without its secrets. */
#ifndef IMSRIG_CONFIG_SOURCE_H
#define IMSRIG_CONFIG_SOURCE_H

#include <stdbool.h>
#include <stdio.h>

#include "core/base/buf.h"
#include "core/base/table.h"

struct source {
    char *path;
    struct buf text; /* UTF-8 with LF line ends */
    bool *secret;    /* for each byte of the text; NULL until it is needed */
    size_t *lines;   /* where each starts */
    size_t line_count;
    unsigned errors;
    struct table reported; /* a fragment that is read twice has its mistakes told once */
};

/* Lines and columns count from 1, and columns in characters. */
struct place {
    unsigned line, column;
};

/* Decodes the bytes. False after a report; the source is to be freed either way. */
bool source_init(struct source *s, const char *path, const void *data, size_t len);
void source_free(struct source *s);

bool source_given_up(const struct source *s); /* so many mistakes that no more are told */
size_t source_offset(const struct source *s, struct place at);
void source_hide(struct source *s, struct place from, struct place to);
bool source_has_secret(const struct source *s, struct place from, struct place to);
/* Appends a stretch of one line as it may be shown, and returns its width in columns. */
unsigned source_quote(const struct source *s, size_t from, size_t to, struct buf *out);
void source_error(struct source *s, struct place at, unsigned width, const char *message,
                  const char *help);
/* For a file that has no text to point into. */
void source_file_error(const char *path, const char *message, const char *help);
void source_report_to(FILE *stream);

#endif
