/* What the process that parses packets gives up. docs/attaching.md lists it. */
#ifndef IMSRIG_WIRE_PRIVILEGE_H
#define IMSRIG_WIRE_PRIVILEGE_H

#include <stdint.h>

/* Afterwards only `folder`, which may be NULL, can be written. On failure it has said why. */
int privilege_drop(const char *folder);
/* Keeps these capabilities, a bit for each, across exec. */
void privilege_pass_on(uint32_t capabilities);

#endif
