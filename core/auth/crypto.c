#include "core/auth/crypto.h"

#include <openssl/core_names.h>
#include <openssl/evp.h>
#include <stdio.h>
#include <stdlib.h>

static void require(bool ok, const char *algorithm)
{
    if (ok)
        return;
    fprintf(stderr, "imsrig: OpenSSL cannot do %s\nhelp: enable its default provider\n", algorithm);
    exit(2);
}

void crypto_md5_joined(uint8_t out[16], const struct crypto_span *parts, size_t count)
{
    static EVP_MD_CTX *ctx;
    static EVP_MD *md5;

    if (!ctx) {
        ctx = EVP_MD_CTX_new();
        md5 = EVP_MD_fetch(NULL, "MD5", NULL);
    }
    bool ok = ctx && md5 && EVP_DigestInit_ex2(ctx, md5, NULL);
    for (size_t i = 0; ok && i < count; i++)
        ok =
            EVP_DigestUpdate(ctx, ":", i > 0) && EVP_DigestUpdate(ctx, parts[i].data, parts[i].len);
    require(ok && EVP_DigestFinal_ex(ctx, out, NULL), "MD5");
}

static EVP_MAC_CTX *new_hmac(char *hash)
{
    OSSL_PARAM params[] = {
        OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, hash, 0),
        OSSL_PARAM_construct_end(),
    };
    EVP_MAC *mac = EVP_MAC_fetch(NULL, "HMAC", NULL);
    EVP_MAC_CTX *ctx = mac ? EVP_MAC_CTX_new(mac) : NULL;

    EVP_MAC_free(mac);
    require(ctx && EVP_MAC_CTX_set_params(ctx, params), hash);
    return ctx;
}

void crypto_hmac(uint8_t out[CRYPTO_MAX_HASH_LEN], enum crypto_hash hash, struct crypto_span key,
                 const void *data, size_t len)
{
    static char names[][8] = { [CRYPTO_MD5] = "MD5", [CRYPTO_SHA1] = "SHA1" };
    static EVP_MAC_CTX *contexts[2];
    size_t written;

    if (!contexts[hash])
        contexts[hash] = new_hmac(names[hash]);
    EVP_MAC_CTX *ctx = contexts[hash];
    require(EVP_MAC_init(ctx, key.data, key.len, NULL) && EVP_MAC_update(ctx, data, len) &&
                EVP_MAC_final(ctx, out, &written, CRYPTO_MAX_HASH_LEN),
            "HMAC");
}

static EVP_CIPHER_CTX *new_cipher(const char *name)
{
    EVP_CIPHER *cipher = EVP_CIPHER_fetch(NULL, name, NULL);
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();

    require(cipher && ctx && EVP_CipherInit_ex2(ctx, cipher, NULL, NULL, 1, NULL) &&
                EVP_CIPHER_CTX_set_padding(ctx, 0),
            name);
    EVP_CIPHER_free(cipher);
    return ctx;
}

void crypto_cbc(enum crypto_cipher cipher, bool encrypt, const uint8_t *key, const uint8_t *iv,
                uint8_t *data, size_t len)
{
    static const char *const names[] = {
        [CRYPTO_AES_128] = "AES-128-CBC",
        [CRYPTO_3DES] = "DES-EDE3-CBC",
    };
    static EVP_CIPHER_CTX *contexts[2];
    int written = 0;

    if (!contexts[cipher])
        contexts[cipher] = new_cipher(names[cipher]);
    EVP_CIPHER_CTX *ctx = contexts[cipher];
    require(EVP_CipherInit_ex2(ctx, NULL, key, iv, encrypt, NULL) &&
                EVP_CipherUpdate(ctx, data, &written, data, (int)len) && (size_t)written == len,
            names[cipher]);
}

bool crypto_equal(const void *a, const void *b, size_t len)
{
    return CRYPTO_memcmp(a, b, len) == 0;
}
