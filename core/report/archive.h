/* The results of one run: kept as JSON, and written to a folder as each case ends. */
#ifndef IMSRIG_REPORT_ARCHIVE_H
#define IMSRIG_REPORT_ARCHIVE_H

#include <jansson.h>

#include "core/base/buf.h"
#include "core/config/topology.h"
#include "core/report/result.h"

struct archive;

struct archive_spec {
    const char *folder;              /* NULL writes nothing */
    const struct topology *topology; /* NULL for `check` */
    const struct vec *subscribers;   /* those in the run; may be NULL */
    const char *seed;                /* or NULL */
    bool keep_captures; /* and whole cases: in memory, within a bound, for the console */
    const json_t *head; /* for merged runs: stands in for topology, subscribers and seed */
};

/* Creates the folder and makes sure it can be written. On failure it has said why. */
int archive_open(struct archive **out, const struct archive_spec *spec);
/* Borrows the result. Once this returns 0, the case survives a kill -9 in result.json, whole. */
int archive_add(struct archive *a, const struct result *result);
/* Adds a case of another run, with a copy of its capture if folder `from` has it. */
int archive_import(struct archive *a, const json_t *whole_case, const char *from);
/* Writes the remaining files. Returns the first error of any write, which it has reported. */
int archive_finish(struct archive *a);
int archive_close(struct archive *a, bool finished); /* the same, for what may lack cases */
void archive_free(struct archive *a);                /* accepts NULL */

/* As in result.json, but with no messages, and of the checks only failures and warnings. */
const json_t *archive_json(const struct archive *a);
int archive_exit_status(const struct archive *a); /* 0, 1 or 3 */

/* What keep_captures keeps of a case. Past the bound it has no capture, and is abridged. */
struct kept_case {
    struct buf json, capture, sa_table;
};
const struct kept_case *archive_kept(const struct archive *a, size_t index); /* or NULL */
size_t archive_kept_bytes(const struct archive *a);
/* result.json is the opening, then each case after its separator, then the closing. */
void archive_opening(const struct archive *a, struct buf *out);
const char *archive_separator(size_t index);
const char *archive_closing(bool finished);

#endif
