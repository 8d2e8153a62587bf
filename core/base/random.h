/* The process's random stream: unpredictable, unless a seed was given. */
#ifndef IMSRIG_BASE_RANDOM_H
#define IMSRIG_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

void random_seed(uint64_t seed);
void random_seed_text(const char *seed, const char *name);
void random_bytes(void *out, size_t len);
uint32_t random_u32(void);
/* Fills out with size - 1 letters and digits and a NUL, for tags and branches. Returns out. */
char *random_token(char *out, size_t size);

#endif
