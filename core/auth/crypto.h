/* The few primitives that authentication and ESP need from OpenSSL, each looked up only once.
 * An OpenSSL that lacks one, as in FIPS mode, stops the process with a message. */
#ifndef IMSRIG_AUTH_CRYPTO_H
#define IMSRIG_AUTH_CRYPTO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define CRYPTO_MAX_HASH_LEN 20

enum crypto_hash { CRYPTO_MD5, CRYPTO_SHA1 };
enum crypto_cipher { CRYPTO_AES_128, CRYPTO_3DES };

struct crypto_span {
    const void *data;
    size_t len;
};

/* The MD5 of the parts with a colon between each two. */
void crypto_md5_joined(uint8_t out[16], const struct crypto_span *parts, size_t count);
void crypto_hmac(uint8_t out[CRYPTO_MAX_HASH_LEN], enum crypto_hash hash, struct crypto_span key,
                 const void *data, size_t len);
/* In place, over whole blocks. */
void crypto_cbc(enum crypto_cipher cipher, bool encrypt, const uint8_t *key, const uint8_t *iv,
                uint8_t *data, size_t len);
bool crypto_equal(const void *a, const void *b, size_t len); /* in constant time */

#endif
