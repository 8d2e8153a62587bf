#include "core/capture/findings.h"

#include <stdlib.h>

#include "core/base/bounds.h"
#include "core/base/text.h"
#include "core/sip/msg.h"

/* The checks kept for one requirement, outcome and kind of message. */
struct fold {
    struct check *kept[BOUND_CAPTURE_VARIANTS];
    size_t len;
};

static bool is_finding(const struct check *c)
{
    return c->outcome == OUTCOME_FAIL || c->outcome == OUTCOME_WARN;
}

/* Past the bound, a device that invents methods has them all counted as one kind. */
static struct fold *fold_of(struct findings *f, const struct check *c, const struct sip_msg *m)
{
    struct buf key = { 0 };
    struct fold *fold;
    size_t general;

    buf_puts(&key, c->requirement);
    buf_putc(&key, (char)c->outcome);
    general = key.len;
    buf_add(&key, &m->status, sizeof(m->status));
    buf_printf(&key, "%.16s", text_or(m->method, text_or(m->cseq_method, "")));
    fold = table_get_bytes(&f->folds, key.data, key.len);
    if (!fold && f->folds.len >= BOUND_CAPTURE_CHECKS) {
        key.len = general;
        fold = table_get_bytes(&f->folds, key.data, key.len);
    }
    if (!fold) {
        fold = mem_zalloc(sizeof(*fold));
        table_put_bytes(&f->folds, key.data, key.len, fold);
    }
    buf_free(&key);
    return fold;
}

static bool says_the_same(const struct check *a, const struct check *b)
{
    return text_equal(text_or(a->seen, ""), text_or(b->seen, "")) &&
           text_equal(text_or(a->expected, ""), text_or(b->expected, ""));
}

/* The check that already stands for this one, or NULL. */
static struct check *stand_in(const struct fold *fold, const struct check *c)
{
    for (size_t i = 0; i < fold->len; i++) {
        if (!is_finding(c) || says_the_same(fold->kept[i], c))
            return fold->kept[i];
    }
    return fold->len == ARRAY_LEN(fold->kept) ? fold->kept[fold->len - 1] : NULL;
}

void findings_add(struct findings *f, struct hop *hop, struct vec *checks,
                  const struct device *device)
{
    struct result *r = f->result;
    size_t first_new = r->checks.len;
    bool keep = f->messages++ < BOUND_CAPTURE_LADDER;

    VEC_EACH(struct check *, c, checks) {
        struct fold *fold = fold_of(f, c, hop->msg);
        struct check *earlier = stand_in(fold, c);

        if (earlier) {
            earlier->repeats++;
            check_free(c);
            continue;
        }
        keep = keep || is_finding(c);
        fold->kept[fold->len++] = c;
        result_add_check(r, c, device);
    }
    checks->len = 0;
    if (keep && trace_add_hop(&r->trace, hop))
        return;
    for (size_t i = first_new; i < r->checks.len; i++) {
        struct check *c = r->checks.items[i];

        hop_unref(c->hop);
        c->hop = NULL;
    }
}

void findings_free(struct findings *f)
{
    table_free(&f->folds, free);
    result_free(f->result);
}
