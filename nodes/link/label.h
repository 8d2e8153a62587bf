/* Domain names as DHCPv6 and router advertisements carry them. */
#ifndef IMSRIG_LINK_LABEL_H
#define IMSRIG_LINK_LABEL_H

#include <string.h>

#include "core/base/buf.h"

/* Appends a topology's name as labels (RFC 1035 3.1), uncompressed. */
static inline void label_put_name(struct buf *out, const char *name)
{
    while (*name) {
        size_t len = strcspn(name, ".");

        buf_putc(out, (char)len);
        buf_add(out, name, len);
        name += len + (name[len] == '.');
    }
    buf_putc(out, 0);
}

#endif
