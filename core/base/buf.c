#include "core/base/buf.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Most buffers hold one SIP message; this fits it, and is still small for the allocator. */
#define FIRST_SIZE 1000

void buf_grow(struct buf *b, size_t more)
{
    size_t need = b->len + more + 1;

    if (b->data && need <= b->cap)
        return;
    b->cap = need <= FIRST_SIZE ? FIRST_SIZE : 2 * need;
    b->data = mem_resize(b->data, b->cap, 1);
}

void buf_put_number(struct buf *b, size_t n)
{
    char digits[20], *first = digits + sizeof(digits);

    do
        *--first = (char)('0' + n % 10);
    while (n /= 10);
    buf_add(b, first, digits + sizeof(digits) - first);
}

void buf_vprintf(struct buf *b, const char *fmt, va_list ap)
{
    va_list again;

    buf_grow(b, 0);
    va_copy(again, ap);
    int n = vsnprintf(b->data + b->len, b->cap - b->len, fmt, ap);
    if (n > 0 && (size_t)n >= b->cap - b->len) {
        buf_grow(b, n);
        vsnprintf(b->data + b->len, b->cap - b->len, fmt, again);
    }
    va_end(again);
    b->len += n > 0 ? n : 0;
    b->data[b->len] = '\0';
}

void buf_printf(struct buf *b, const char *fmt, ...)
{
    va_list ap;

    va_start(ap, fmt);
    buf_vprintf(b, fmt, ap);
    va_end(ap);
}

void buf_splice(struct buf *b, size_t offset, size_t len, const void *with, size_t with_len)
{
    buf_grow(b, with_len);
    memmove(b->data + offset + with_len, b->data + offset + len, b->len - offset - len);
    if (with_len)
        memcpy(b->data + offset, with, with_len);
    b->len = b->len - len + with_len;
    b->data[b->len] = '\0';
}

const char *buf_str(const struct buf *b)
{
    return b->data && b->len ? b->data : "";
}

char *buf_take(struct buf *b)
{
    char *s = mem_resize(b->data, b->len + 1, 1);

    s[b->len] = '\0';
    *b = (struct buf){ 0 };
    return s;
}

void buf_free(struct buf *b)
{
    free(b->data);
    *b = (struct buf){ 0 };
}
