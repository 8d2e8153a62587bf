/* Which commands the spawner will run. */
#ifndef IMSRIG_WIRE_PERMIT_H
#define IMSRIG_WIRE_PERMIT_H

#include "core/wire/wire.h"

#define PERMIT_TMP "{tmp}" /* filled in by the spawner, since no other value may be a path */

bool permit_any(const struct vec *devices);
/* Is it the `start` or an action of one of the devices, in that device's folder, and in a seat
 * just if the device is launched? A {name} may stand for a plain word or URI. */
bool permit_command(const struct vec *devices, const struct process_spec *spec);

#endif
