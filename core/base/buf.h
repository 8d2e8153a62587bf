/* A growing byte string. Zero-initialise it; data is NUL-terminated once anything was added. */
#ifndef IMSRIG_BASE_BUF_H
#define IMSRIG_BASE_BUF_H

#include "core/base/mem.h"

struct buf {
    char *data;
    size_t len, cap;
};

void buf_add(struct buf *b, const void *data, size_t len);
void buf_puts(struct buf *b, const char *s);
void buf_putc(struct buf *b, char c);
void buf_printf(struct buf *b, const char *fmt, ...) PRINTF_LIKE(2, 3);
void buf_vprintf(struct buf *b, const char *fmt, va_list ap) PRINTF_LIKE(2, 0);
/* Replaces len bytes at offset with others. */
void buf_splice(struct buf *b, size_t offset, size_t len, const void *with, size_t with_len);
const char *buf_str(const struct buf *b) NEVER_NULL;
char *buf_take(struct buf *b) NEVER_NULL; /* the caller frees it; b is empty again */
void buf_free(struct buf *b);

#endif
