/* YAML files as a tree that remembers positions, and mistakes reported at those positions:
 *
 *   phone.yaml:4:1: error: unknown key "pasword"
 *       4 | pasword: ...
 *         | ^^^^^^^
 *   help: replace it with "password"
 *
 * Each reader reports what is wrong and carries on, so that one run shows every mistake; a loader
 * ends by asking yaml_failed. The readers take a NULL node as an absent key: they return false or
 * NULL, report nothing, and leave *out alone. */
#ifndef IMSRIG_CONFIG_YAML_H
#define IMSRIG_CONFIG_YAML_H

#include <stdio.h>

#include "core/base/clock.h"
#include "core/base/mem.h"
#include "core/base/vec.h"

enum yaml_type { YAML_TEXT, YAML_LIST, YAML_MAP };

struct yaml {
    enum yaml_type type;
    struct yaml_file *file;
    unsigned line, column, width; /* from 1 */
    const char *text;             /* of a scalar, never converted: 007 stays "007" */
    bool blank;                   /* "key:" alone: no text, but an empty list or map */
    const struct yaml *key;       /* of a map's value */
    struct vec items;             /* of a list, or a map's values, in order */
};

/* The root, or NULL after a report. Takes UTF-8 and UTF-16, a byte-order mark, and any line ends.
 * Refuses duplicate keys, tabs as indentation, and whatever passes bounds.h. */
struct yaml *yaml_load(const char *path);
struct yaml *yaml_load_text(const char *name, const void *data, size_t len);
/* Accepts NULL. Hidden, or libyaml would call it in place of its own function of this name. */
void yaml_free(struct yaml *root) __attribute__((visibility("hidden")));
const char *yaml_path(const struct yaml *node);
bool yaml_failed(const struct yaml *node); /* has a mistake been reported in its file? */
void yaml_report_to(FILE *stream);         /* stderr until set */

/* `help` says what to do about it. Values of secret keys are masked in the quoted line. */
void yaml_error(const struct yaml *at, const char *help, const char *fmt, ...) PRINTF_LIKE(3, 4);
/* unknown WHAT "text", with the nearest of the candidates, or the list of them, as help. */
void yaml_unknown(const struct yaml *at, const char *what, const char *const *candidates,
                  size_t count);

bool yaml_is_map(const struct yaml *node);                             /* reports if it is not */
const struct yaml *yaml_get(const struct yaml *map, const char *key);  /* in any case; or NULL */
const struct yaml *yaml_need(const struct yaml *map, const char *key); /* reports its absence */
/* Is it a map, with none but these keys? The list ends with NULL. */
bool yaml_keys(const struct yaml *map, const char *const *allowed);
/* Is `format:` there, and no newer than this release reads? */
bool yaml_format(const struct yaml *root, unsigned newest);

/* Has a scalar run on into a line with a secret, through a missing quote or colon? */
bool yaml_hides_secret(const struct yaml *node);

const char *yaml_text(const struct yaml *node);
bool yaml_bool(const struct yaml *node, bool *out);
bool yaml_uint(const struct yaml *node, unsigned min, unsigned max, unsigned *out);
bool yaml_duration(const struct yaml *node, usec_t *out);
bool yaml_hex(const struct yaml *node, uint8_t *out, size_t len); /* any case, with or without 0x */
/* Stores the index of the word among `choices`, which ends with NULL. */
bool yaml_choice(const struct yaml *node, const char *what, const char *const *choices, int *out);

/* A list's items, or a lone scalar or map as a list of one. */
size_t yaml_len(const struct yaml *node);
const struct yaml *yaml_at(const struct yaml *node, size_t index);
bool yaml_strings(const struct yaml *node, struct vec *out); /* appends copies */

#endif
