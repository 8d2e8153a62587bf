/* A SIM's secrets. */
#ifndef IMSRIG_AUTH_KEYS_H
#define IMSRIG_AUTH_KEYS_H

#include <stdbool.h>
#include <stdint.h>

enum aka_algorithm { AKA_MILENAGE, AKA_XOR };

struct aka_keys {
    enum aka_algorithm algorithm;
    uint8_t k[16];
    uint8_t op[16];
    bool op_is_opc;
    uint8_t amf[2];
    uint64_t sqn; /* where to start when no state is stored */
};

#endif
