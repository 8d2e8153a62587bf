#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bounds.h"
#include "core/sip/sdp.h"
#include "core/sip/write.h"

#define HEAD                                                                                       \
    "Via: SIP/2.0/UDP [2001:db8::1]:5062;branch=z9hG4bK1\r\n"                                      \
    "From: <sip:a@x.test>;tag=1\r\nTo: <sip:b@x.test>\r\nCall-ID: c\r\nCSeq: 7 INVITE\r\n"
#define START "INVITE sip:b@x.test SIP/2.0\r\n"

static struct sip_msg *current;

static struct sip_msg *parse(const char *text)
{
    sip_msg_unref(current);
    return current = sip_msg_parse(text, strlen(text));
}

static void spelling_does_not_change_values(void **state UNUSED)
{
    const struct sip_msg *m =
        parse(START "v : SIP / 2.0 / UDP [2001:db8::1]:5062 ;\r\n\t branch = z9hG4bK1 ,\r\n"
                    " SIP/2.0/tcp p.x.test;received=2001:db8::2\r\n"
                    "F: \"Doe, <J>\" <sip:%61@X.test;lr>;TAG=1\r\nt:sip:b@x.test;tag=2\r\n"
                    "i: c\r\ncseq: 7  INVITE\r\nk: 100rel\r\nSUPPORTED: gruu , Path\r\n\r\n");

    assert_int_equal(m->flaws, 0);
    assert_null(sip_msg_defect(m));
    assert_int_equal(sip_count(m, SIP_VIA), 2);
    assert_string_equal(sip_branch(m), "z9hG4bK1");
    assert_string_equal(sip_via(m, 0)->protocol, "SIP/2.0/UDP");
    assert_int_equal(sip_via(m, 0)->port, 5062);
    assert_string_equal(sip_param(&sip_via(m, 1)->params, "received"), "2001:db8::2");
    assert_string_equal(sip_addr(m, SIP_FROM, 0)->uri.text, "sip:%61@X.test;lr");
    assert_string_equal(sip_uri_aor(&sip_addr(m, SIP_FROM, 0)->uri).s, "sip:a@x.test");
    assert_int_equal(sip_addr(m, SIP_FROM, 0)->field->line, 5);
    assert_string_equal(sip_tag(m, SIP_FROM), "1");
    assert_string_equal(sip_tag(m, SIP_TO), "2");
    assert_false(sip_addr(m, SIP_TO, 0)->bracketed);
    assert_true(sip_lists(m, SIP_SUPPORTED, "path"));
    assert_int_equal(m->cseq, 7);
}

static void each_flaw_is_noted(void **state UNUSED)
{
    static const struct {
        const char *text;
        unsigned flaws;
    } cases[] = {
        { START HEAD "\r\n", 0 },
        { "INVITE  sip:b@x.test SIP/2.0\r\n" HEAD "\r\n", SIP_FLAW_START_LINE },
        { "INVITE sip:b@x.test  SIP/2.0\r\n" HEAD "\r\n", SIP_FLAW_START_LINE },
        { "INVITE sip:b@x.test\r\n" HEAD "\r\n", SIP_FLAW_START_LINE },
        { "SIP/2.0 20 OK\r\n" HEAD "\r\n", SIP_FLAW_START_LINE },
        { "SIP/2.0 200 \r\n" HEAD "\r\n", 0 },
        { START "Subject: a\n" HEAD "\r\n", SIP_FLAW_LINE_END },
        { START "Subject: a\r" HEAD "\r\n", SIP_FLAW_LINE_END },
        { START HEAD, SIP_FLAW_NO_EMPTY_LINE },
        { START "no colon\r\n" HEAD "\r\n", SIP_FLAW_FIELD },
        { START HEAD "l: 5\r\n\r\n", SIP_FLAW_BODY_SHORT },
        { START HEAD "l: 1\r\n\r\nab", SIP_FLAW_BODY_LONG },
        { START HEAD "l: -1\r\n\r\n", SIP_FLAW_LENGTH },
    };

    for (size_t i = 0; i < ARRAY_LEN(cases); i++)
        assert_int_equal(parse(cases[i].text)->flaws, cases[i].flaws);
    assert_int_equal(parse(START HEAD "Subject: a\n\r\n")->flawed_line, 7);
    assert_string_equal(parse("BYE sip:a b@x sip/2.0\r\n\r\n")->target, "sip:a b@x");
    assert_string_equal(current->version, "sip/2.0");
    assert_int_equal(parse(START "CSeq: 2147483648 INVITE\r\n\r\n")->cseq, 2147483648U);
}

static void credentials_keep_their_quoting(void **state UNUSED)
{
    const struct sip_msg *m = parse(START "Authorization: Digest nonce=\"\",uri=sip:x.test, "
                                          "username = \"a\\\"b,c\"\r\n"
                                          "Authentication-Info: rspauth=\"ab\", nc=01\r\n\r\n");
    const struct sip_item *item = sip_item(m, SIP_AUTHORIZATION, 0);

    assert_true(item->valid);
    assert_string_equal(item->word, "Digest");
    assert_true(item->params.items[0].quoted);
    assert_false(item->params.items[1].quoted);
    assert_string_equal(sip_param(&item->params, "nonce"), "");
    assert_string_equal(sip_param(&item->params, "username"), "a\"b,c");
    assert_string_equal(sip_item_param(m, SIP_AUTHENTICATION_INFO, "rspauth"), "ab");
}

static void uris_compare_as_rfc_3261_says(void **state UNUSED)
{
    static const struct {
        const char *a, *b;
        bool equal;
    } cases[] = {
        { "sip:%61nn@x.test;transport=TCP", "SIP:ann@X.Test;Transport=tcp", true },
        { "sip:ann@x.test;a=1;b", "sip:ann@x.test;b;c", true },
        { "sip:[2001:db8::1]", "sip:[2001:DB8:0:0::0001]", true },
        { "sip:x.test?a=1&b=2", "sip:x.test?b=2&a=1", true },
        { "tel:+1-202-555", "tel:+1202555", true },
        { "urn:service:sos", "URN:service:sos", true },
        { "sip:Ann@x.test", "sip:ann@x.test", false },
        { "sip:ann@x.test", "sip:ann@x.test:5060", false },
        { "sip:ann@x.test", "sips:ann@x.test", false },
        { "sip:ann@x.test", "sip:ann@x.test;user=phone", false },
        { "sip:ann@x.test;a=1", "sip:ann@x.test;a=2", false },
        { "sip:x.test", "sip:x.test?a=1", false },
        { "tel:1;phone-context=a.test", "tel:1;phone-context=b.test", false },
    };

    for (size_t i = 0; i < ARRAY_LEN(cases); i++) {
        struct sip_uri *a = sip_uri_parse(cases[i].a);
        assert_non_null(a);
        if (sip_uri_equal_text(a, cases[i].b) != cases[i].equal)
            fail_msg("%s against %s", cases[i].a, cases[i].b);
        sip_uri_free(a);
    }
}

static void bad_uris_are_refused(void **state UNUSED)
{
    static const char *const bad[] = { "",      "x.test",  "sip:",    "sip:a@",     "<sip:x>",
                                       "sip:%", "sip:a%4", "sip:a b", "sip:x:70000" };

    for (size_t i = 0; i < ARRAY_LEN(bad); i++)
        if (sip_uri_parse(bad[i]))
            fail_msg("took \"%s\"", bad[i]);
}

/* The inputs on which sofia-sip's own message layer, encoder or SDP parser goes wrong. */
static void sofia_defects_are_kept_out(void **state UNUSED)
{
    struct buf b = { 0 };
    char branch[300] = "";

    memset(branch, 'b', sizeof(branch) - 1);
    buf_printf(&b, START "Via: SIP/2.0/UDP h;branch=%s\r\n" HEAD "\r\n", branch);
    parse(b.data);
    b.len = 0;
    sip_begin_response(&b, current, 180, NULL, "t");
    struct sip_msg *response = sip_finish(&b, NULL, NULL, 0);
    assert_string_equal(sip_branch(response), branch);
    assert_string_equal(sip_tag(response, SIP_TO), "t");
    assert_true(sip_answers(response, current));
    sip_msg_unref(response);

    assert_string_equal(sip_msg_defect(parse(START HEAD "To: <sip:c@x.test>\r\n\r\n")),
                        "Missing or Bad To");
    assert_null(sdp_of(parse(START HEAD "c: multipart/mixed;boundary=b\r\n\r\n")));

    struct sdp *s = sdp_of(parse(START "c: application/sdp\r\n\r\nm=audio 4 udp \"x\"\nb=RS:1\n"));
    assert_string_equal(sdp_word(sdp_find(s, 1, 'm', NULL), 3).s, "\"x\"");
    assert_string_equal(sdp_find(s, 1, 'b', NULL)->value, "RS:1");
    sdp_free(s);
}

static void sdp_is_found_in_a_multipart_body(void **state UNUSED)
{
    struct sdp *s = sdp_of(parse(START "c: multipart/mixed;boundary=\"b\"\r\n\r\n"
                                       "--b\r\nContent-Type: text/plain\r\n\r\nhi\r\n"
                                       "--b\r\nContent-Type: application/sdp\r\n\r\n"
                                       "v=0\r\nm=audio 1 RTP/AVP 9 96\r\n"
                                       "a=rtpmap:96 AMR/8000\r\na=sendrecv\r\n\r\n--b--\r\n"));
    size_t len;

    assert_int_equal(s->len, 4);
    assert_memory_equal(sip_line(current, s->lines[0].line, &len), "v=0", 3);
    assert_string_equal(sdp_format_attribute(s, 1, "rtpmap", "96"), "AMR/8000");
    assert_null(sdp_format_attribute(s, 1, "rtpmap", "9"));
    assert_string_equal(sdp_attribute(s, 1, "sendrecv"), "");
    assert_null(sdp_attribute(s, 0, "sendrecv"));
    sdp_free(s);
}

static void streams_are_framed_by_content_length(void **state UNUSED)
{
    static const char two[] = START HEAD "l: 2\r\n\r\nabBYE";
    static const char huge[] = START "l: 99999999999999999999999\r\n\r\n";
    size_t first = sizeof(two) - 1 - strlen("BYE");
    char *endless = mem_alloc(BOUND_MESSAGE_BYTES);

    for (size_t len = 0; len < first; len++)
        assert_int_equal(sip_frame(two, len), 0);
    assert_int_equal(sip_frame(two, sizeof(two) - 1), first);
    assert_int_equal(sip_frame(huge, strlen(huge)), -1);
    memset(endless, 'a', BOUND_MESSAGE_BYTES);
    assert_int_equal(sip_frame(endless, BOUND_MESSAGE_BYTES), -1);
    free(endless);
}

static void too_many_fields_are_a_defect(void **state UNUSED)
{
    struct buf b = { 0 };

    buf_puts(&b, START HEAD);
    for (int i = 0; i < BOUND_MESSAGE_FIELDS; i++)
        buf_puts(&b, "X: y\r\n");
    buf_puts(&b, "\r\n");
    assert_string_equal(sip_msg_defect(parse(b.data)), "Message Too Large");
    buf_free(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spelling_does_not_change_values),
        cmocka_unit_test(each_flaw_is_noted),
        cmocka_unit_test(credentials_keep_their_quoting),
        cmocka_unit_test(uris_compare_as_rfc_3261_says),
        cmocka_unit_test(bad_uris_are_refused),
        cmocka_unit_test(sofia_defects_are_kept_out),
        cmocka_unit_test(sdp_is_found_in_a_multipart_body),
        cmocka_unit_test(streams_are_framed_by_content_length),
        cmocka_unit_test(too_many_fields_are_a_defect),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
