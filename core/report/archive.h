/* The results of one run: kept as JSON, and written to a folder as each case ends. */
#ifndef IMSRIG_REPORT_ARCHIVE_H
#define IMSRIG_REPORT_ARCHIVE_H

#include <jansson.h>

#include "core/config/topology.h"
#include "core/report/result.h"

struct archive;

struct archive_spec {
    const char *folder;              /* NULL writes nothing */
    const struct topology *topology; /* NULL for `check` */
    const struct vec *subscribers;   /* those in the run; may be NULL */
    const char *seed;                /* or NULL */
    bool keep_captures;              /* in memory, within a bound, for the console */
};

/* Creates the folder and makes sure it can be written. On failure it has said why. */
int archive_open(struct archive **out, const struct archive_spec *spec);
/* Borrows the result. Once this returns 0, the case survives a kill -9 in result.json, whole. */
int archive_add(struct archive *a, const struct result *result);
/* Writes the remaining files. Returns the first error of any write, which it has reported. */
int archive_finish(struct archive *a);
void archive_free(struct archive *a); /* accepts NULL */

const json_t *archive_json(const struct archive *a); /* as in result.json */
int archive_exit_status(const struct archive *a);    /* 0, 1 or 3 */

#endif
