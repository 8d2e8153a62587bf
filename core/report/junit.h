/* junit.xml, from the JSON of result.json, which may be abridged. */
#ifndef IMSRIG_REPORT_JUNIT_H
#define IMSRIG_REPORT_JUNIT_H

#include <jansson.h>
#include <stdbool.h>

#include "core/base/buf.h"

void junit_write(struct buf *out, const json_t *results);

/* The same a case at a time, for a caller that must not stall. It writes to `out`, which the
 * caller may empty between steps, and covers the cases that the results held at the start. */
struct junit *junit_start(struct buf *out, const json_t *results);
bool junit_step(struct junit *j); /* false once the document is complete */
void junit_free(struct junit *j); /* accepts NULL */

#endif
