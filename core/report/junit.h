/* junit.xml, from the JSON of result.json, which may be abridged. */
#ifndef IMSRIG_REPORT_JUNIT_H
#define IMSRIG_REPORT_JUNIT_H

#include <jansson.h>

#include "core/base/buf.h"

void junit_write(struct buf *out, const json_t *results);

#endif
