/* Turns a finished audit into results, and says what the file kept from view. */
#ifndef IMSRIG_CAPTURE_VERDICTS_H
#define IMSRIG_CAPTURE_VERDICTS_H

#include "core/capture/audit.h"

char *verdicts_give(struct audit *a, const char *name); /* returns as capture_check does */

#endif
