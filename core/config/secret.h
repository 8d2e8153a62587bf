/* Finds passwords and SIM keys in the text of a YAML file. It does not parse, because the lines
 * that diagnostics quote are the broken ones, and it would rather hide too much. */
#ifndef IMSRIG_CONFIG_SECRET_H
#define IMSRIG_CONFIG_SECRET_H

#include <stdbool.h>

/* Sets secret[i] for each byte of the text that may be part of one. */
void secret_find(const char *text, bool *secret);

#endif
