#include "core/base/random.h"

#include <openssl/evp.h>
#include <openssl/rand.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/mem.h"

/* AES in counter mode, keyed by the system or by the seed. */
static EVP_CIPHER_CTX *stream;
static uint8_t pool[1024];
static size_t pool_left;

static void require(int ok)
{
    if (ok != 1) {
        fputs("imsrig: OpenSSL cannot make random numbers\n", stderr);
        abort();
    }
}

static void set_key(const uint8_t key[16])
{
    static const uint8_t iv[16];

    if (!stream)
        stream = EVP_CIPHER_CTX_new();
    require(stream && EVP_EncryptInit_ex(stream, EVP_aes_128_ctr(), NULL, key, iv));
    pool_left = 0;
}

static void refill(void)
{
    int len;

    if (!stream) {
        uint8_t key[16];
        require(RAND_bytes(key, sizeof(key)));
        set_key(key);
    }
    memset(pool, 0, sizeof(pool));
    require(EVP_EncryptUpdate(stream, pool, &len, pool, sizeof(pool)));
    pool_left = sizeof(pool);
}

void random_seed(uint64_t seed)
{
    uint8_t key[16] = { 0 };

    for (size_t i = 0; i < sizeof(seed); i++)
        key[i] = seed >> (8 * i);
    set_key(key);
}

void random_seed_text(const char *seed, const char *name)
{
    char *text = mem_printf("%s/%s", seed, name);
    uint8_t hash[EVP_MAX_MD_SIZE];

    require(EVP_Digest(text, strlen(text), hash, NULL, EVP_sha256(), NULL));
    set_key(hash);
    free(text);
}

void random_bytes(void *out, size_t len)
{
    for (uint8_t *p = out; len; len--) {
        if (!pool_left)
            refill();
        *p++ = pool[--pool_left];
    }
}

uint32_t random_u32(void)
{
    uint32_t n;

    random_bytes(&n, sizeof(n));
    return n;
}

char *random_token(char *out, size_t size)
{
    static const char letters[] = "0123456789abcdefghjkmnpqrstvwxyz";

    random_bytes(out, size - 1);
    for (size_t i = 0; i + 1 < size; i++)
        out[i] = letters[out[i] & 31];
    out[size - 1] = '\0';
    return out;
}
