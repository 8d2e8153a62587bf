/* A growing byte string. Zero-initialise it; data is NUL-terminated once anything was added. */
#ifndef IMSRIG_BASE_BUF_H
#define IMSRIG_BASE_BUF_H

#include <string.h>

#include "core/base/mem.h"

struct buf {
    char *data;
    size_t len, cap;
};

void buf_grow(struct buf *b, size_t more);

/* Inline, since every message is written in many small pieces, most of them literals. */
static inline void buf_add(struct buf *b, const void *data, size_t len)
{
    if (!b->data || b->len + len >= b->cap)
        buf_grow(b, len);
    if (len)
        memcpy(b->data + b->len, data, len);
    b->len += len;
    b->data[b->len] = '\0';
}

static inline void buf_puts(struct buf *b, const char *s)
{
    buf_add(b, s, strlen(s));
}

static inline void buf_putc(struct buf *b, char c)
{
    buf_add(b, &c, 1);
}

void buf_put_number(struct buf *b, size_t n); /* in decimal, at a tenth of printf's cost */
void buf_printf(struct buf *b, const char *fmt, ...) PRINTF_LIKE(2, 3);
void buf_vprintf(struct buf *b, const char *fmt, va_list ap) PRINTF_LIKE(2, 0);
/* Replaces len bytes at offset with others. */
void buf_splice(struct buf *b, size_t offset, size_t len, const void *with, size_t with_len);
const char *buf_str(const struct buf *b) NEVER_NULL;
char *buf_take(struct buf *b) NEVER_NULL; /* the caller frees it; b is empty again */
void buf_free(struct buf *b);

#endif
