/* One case for one authentication scheme, loaded and checked. docs/flows.md has the grammar. */
#ifndef IMSRIG_FLOW_FLOW_H
#define IMSRIG_FLOW_FLOW_H

#include "core/base/vec.h"
#include "core/config/device.h"

struct flow {
    char *id, *title, *family;
    enum auth auth;
    struct vec needs; /* of char *: features that the device must not lack */
    struct vec steps;
};

#endif
