/* HTTP digest with MD5 (RFC 2617). The password is binary, since for AKA it is RES (RFC 3310). */
#ifndef IMSRIG_AUTH_DIGEST_H
#define IMSRIG_AUTH_DIGEST_H

#include "core/sip/msg.h"

struct digest_text {
    char s[33]; /* lower-case hex */
};

/* A NULL string counts as empty. */
struct digest_input {
    const char *username, *realm, *nonce, *uri;
    const char *qop; /* "auth", "auth-int", or NULL for none, which ignores nc and cnonce */
    const char *nc, *cnonce;
    const char *method; /* NULL gives rspauth */
    const void *password;
    size_t password_len;
    const void *body; /* counts only with auth-int */
    size_t body_len;
};

struct digest_text digest_compute(const struct digest_input *in);

/* `credentials` is an element of Authorization or Proxy-Authorization. */

/* Is their response right for this request's method and body? Compares in constant time. False
 * for NULL, or if a parameter is missing. Whether nonce, realm, uri, qop and nc are acceptable is
 * for the caller to check. */
bool digest_verify(const struct sip_item *credentials, const struct sip_msg *request,
                   const void *password, size_t password_len);
/* For the Authentication-Info of an answer with this body, which may be NULL. */
struct digest_text digest_rspauth(const struct sip_item *credentials, const void *password,
                                  size_t password_len, const void *body, size_t body_len);
/* False unless nc is there, as eight hex digits. */
bool digest_nonce_count(const struct sip_item *credentials, uint32_t *out);

#endif
