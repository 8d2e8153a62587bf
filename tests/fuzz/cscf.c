/* Sequences of SIP messages through the P-CSCF of a whole rig. The input is cut at each form feed.
 * A part's first byte says who sends it and what else happens, and "$A" in it stands for an
 * Authorization line that answers the sender's last challenge, which a fuzzer would never guess. */
#include <string.h>

#include "core/base/text.h"
#include "core/sip/write.h"
#include "tests/unit/corebed.h"

#define MOST_PARTS 12

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct sip_msg *last_heard(const struct phone *p, bool challenge)
{
    for (size_t i = p->heard.len; i--;) {
        const struct sip_msg *m = ((const struct hop *)p->heard.items[i])->msg;

        if (challenge ? m->status == 401 && sip_item_param(m, SIP_WWW_AUTHENTICATE, "nonce") &&
                            sip_item_param(m, SIP_WWW_AUTHENTICATE, "realm")
                      : m->method && !sip_msg_defect(m))
            return m;
    }
    return NULL;
}

static void put_answer(struct buf *b, struct phone *p)
{
    const struct sip_msg *challenge = last_heard(p, true);
    struct aka_vector v;
    const char *line;

    if (!challenge || !p->who)
        return;
    v = phone_read_challenge(p, challenge);
    line = p->path.sa ? phone_authorization(p, challenge, p->who->private_id, v.res, v.res_len, 0)
                      : phone_digest(p, challenge, 2);
    buf_add(b, line, strlen(line) - 1);
}

/* "$R" stands for the lines that make a response match the last request that the sender got. */
static void put_echo(struct buf *b, const struct phone *p)
{
    static const enum sip_header ids[] = { SIP_VIA, SIP_FROM, SIP_TO, SIP_CALL_ID, SIP_CSEQ };
    const struct sip_msg *request = last_heard(p, false);

    for (size_t i = 0; request && i < ARRAY_LEN(ids); i++)
        sip_copy(b, request, ids[i]);
}

static void send_part(struct phone *p, const uint8_t *text, size_t len)
{
    struct buf b = { 0 };
    struct sip_msg *m;

    for (size_t i = 0; i < len; i++) {
        uint8_t next = text[i] == '$' && i + 1 < len ? text[i + 1] : 0;

        if (next == 'A')
            put_answer(&b, p);
        else if (next == 'R')
            put_echo(&b, p);
        else
            buf_add(&b, text[i] == '\n' ? "\r\n" : (const char *)&text[i], 1 + (text[i] == '\n'));
        i += next == 'A' || next == 'R';
    }
    m = sip_msg_parse(buf_str(&b), b.len);
    fabric_send_sip(p->fabric, &p->path, m);
    sip_msg_unref(m);
    buf_free(&b);
}

static void disturb(struct phone *p, unsigned how)
{
    static const struct order orders[] = {
        { ORDER_NOTIFY, .word = "shortened", .expires = 1 },
        { ORDER_NOTIFY, .word = "rejected" },
        { .kind = ORDER_FORK },
        { ORDER_RETARGET, .target = "sip:UEa3_public_1@under.test.com" },
        { ORDER_SEND, .word = "OPTIONS" },
    };

    if (how == 1)
        clock_advance(p->bed->clock, 130 * SEC);
    else if (how == 2 && p->who)
        rig_forget(p->bed->rig, p->who);
    else if (how > 2 && p->who)
        bed_order(p, "S-CSCFa1", orders[how - 3]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct topology *topology;
    struct bed *b = bed_new(topology ? topology : (topology = topology_load("dual-stack")));
    struct phone *senders[] = { &b->alice, &b->bob, &b->stranger, &b->bob };
    const uint8_t *end = data + size;

    phone_register_digest(&b->alice, "");
    phone_answer_aka(&b->bob, phone_register(&b->bob, phone_security_client(&b->bob)), "");
    for (int parts = 0; data < end && parts < MOST_PARTS; parts++) {
        unsigned control = *data++;
        struct phone *p = senders[control & 3];
        const uint8_t *cut = memchr(data, '\f', end - data);

        if (p == &b->bob)
            phone_use(p, (control & 3) == 1);
        send_part(p, data, (cut ? cut : end) - data);
        clock_advance(b->clock, 10 * MSEC);
        disturb(p, control >> 2 & 7);
        data = cut ? cut + 1 : end;
    }
    clock_advance(b->clock, 400 * SEC);
    bed_free(b);
    return 0;
}
