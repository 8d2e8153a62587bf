/* Who a device is, and how it proves it. */
#ifndef IMSRIG_CONFIG_DEVICE_IDENTITY_H
#define IMSRIG_CONFIG_DEVICE_IDENTITY_H

#include "core/config/device.h"

/* Reads what the file gives of the domain, the identities and the credentials. Needs d->count. */
void device_identity_read(struct device *d);
/* Fills in what is still missing from another device, numbering identities if d has a count. */
void device_identity_inherit(struct device *d, const struct device *from);
/* Adds `msisdn` and `public-ids` after the identity that the device registers. */
void device_identity_add_further(struct device *d);

#endif
