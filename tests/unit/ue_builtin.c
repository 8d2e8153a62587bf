/* The built-in UE against a scripted network, in what the shipped cases leave out. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/auth/digest.h"
#include "core/base/text.h"
#include "nodes/nodes.h"
#include "nodes/ue/fault_file.h"
#include "tests/unit/script.h"

#define CHALLENGE "WWW-Authenticate: Digest realm=\"under.test.com\", nonce=\"n1\""
#define SDP "v=0\no=- 1 1 IN IP6 ::1\ns=-\nc=IN IP6 ::1\nt=0 0\nm=audio 7000 RTP/AVP 0\n"

static const struct sip_msg *challenged(struct script *s, const char *challenge)
{
    const struct sip_msg *m;

    assert_int_equal(script_order(s, ORDER_ACT, "register"), 0);
    script_respond(s, script_expect(s, "REGISTER sip:under.test.com"), 401, "x", challenge, NULL);
    m = script_expect(s, "REGISTER");
    assert_true(digest_verify(sip_item(m, SIP_AUTHORIZATION, 0), m, "123456789", 9));
    return m;
}

static void registered(struct script *s, const char *lines)
{
    script_respond(s, challenged(s, CHALLENGE "\n"), 200, "x", lines, NULL);
}

static void notify(struct script *s, unsigned cseq, const struct sip_msg *subscribe,
                   const char *state, const char *contact)
{
    char *lines = mem_printf("Event: reg\nContent-Type: application/reginfo+xml\n"
                             "Subscription-State: %s\n",
                             state);
    char *body = mem_printf("<reginfo xmlns='urn:ietf:params:xml:ns:reginfo'>"
                            "<registration aor='sip:UEa1_public_1@under.test.com' state='active'>"
                            "<contact state='terminated' event='rejected'><uri>sip:other</uri>"
                            "</contact><contact %s><uri> %s </uri></contact></registration>"
                            "</reginfo>",
                            contact, sip_addr(subscribe, SIP_CONTACT, 0)->uri.text);

    script_request(s, "NOTIFY", cseq, subscribe, lines, body);
    free(lines);
    free(body);
}

static void it_answers_with_auth_int_and_returns_opaque(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "");
    const struct sip_msg *m = challenged(s, CHALLENGE ", qop=\"auth-int\", opaque=\"a\\\"b\"\n");

    assert_string_equal(sip_item_param(m, SIP_AUTHORIZATION, "qop"), "auth-int");
    assert_string_equal(sip_item_param(m, SIP_AUTHORIZATION, "opaque"), "a\"b");
}

static void it_distrusts_a_wrong_rspauth(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "");

    registered(s, "Authentication-Info: rspauth=\"0123456789abcdef0123456789abcdef\"\n");
    script_expect_nothing(s, 3600 * SEC);
    script_request(s, "INVITE", 1, NULL, NULL, SDP);
    script_expect(s, "480");
}

static void it_refreshes_a_long_registration_600_s_early(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "lacks: [reg-event, options]\n");

    registered(s, "Expires: 1800\n");
    script_expect_nothing(s, 1200 * SEC);
    script_expect(s, "REGISTER");
    assert_int_equal(script_order(s, ORDER_ACT, "options"), ENOTSUP);
}

static void it_subscribes_as_the_default_identity_if_its_own_is_barred(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "");

    registered(s, "P-Associated-URI: <tel:+1>, <sip:+1@under.test.com>\n"
                  "Service-Route: <sip:a;lr>\nService-Route: <sip:b;lr>\n");
    assert_string_equal(sip_value(script_expect(s, "SUBSCRIBE sip:+1@under.test.com"), SIP_ROUTE),
                        "<sip:p.a1.under.test.com:5060;lr>, <sip:a;lr>, <sip:b;lr>");
}

static void it_takes_a_notify_that_overtakes_the_200(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "");
    const struct sip_msg *subscribe;

    registered(s, NULL);
    subscribe = script_expect(s, "SUBSCRIBE");
    notify(s, 2, subscribe, "active;expires=60", "state='active' event='registered'");
    script_expect(s, "200");
    notify(s, 1, subscribe, "active;expires=60", "state='terminated' event='rejected'");
    script_expect(s, "500");
    script_respond(s, subscribe, 200, "script", "Expires: 60\n", NULL);
    script_expect_nothing(s, 30 * SEC);
    assert_string_equal(sip_tag(script_expect(s, "SUBSCRIBE sip:script@"), SIP_TO), "script");
}

static void it_registers_again_after_probation(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "");
    const struct sip_msg *subscribe;

    registered(s, NULL);
    subscribe = script_expect(s, "SUBSCRIBE");
    script_respond(s, subscribe, 200, "script", NULL, NULL);
    notify(s, 1, subscribe, "terminated", "state='terminated' event='probation' retry-after='50'");
    script_expect(s, "200");
    script_expect_nothing(s, 49 * SEC);
    script_expect(s, "REGISTER");
}

static void it_keeps_to_the_timers_of_its_file(void **state)
{
    struct script *s =
        script_builtin(state, AUTH_DIGEST, "timers: {t1: 100ms, t2: 800ms, t4: 1s}\n");

    script_order(s, ORDER_ACT, "register");
    script_expect(s, "REGISTER");
    script_expect_nothing(s, 300 * SEC);
    assert_int_equal(s->repeats, 10);
    script_expect(s, "REGISTER");
}

static void it_ends_a_call_whose_answer_crosses_its_cancel(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "lacks: [reg-event, preconditions]\n");
    const struct sip_msg *invite;

    registered(s, NULL);
    script_order(s, ORDER_ACT, "call");
    invite = script_expect(s, "INVITE sip:UEa2_public_1@under.test.com");
    assert_null(strstr(invite->raw, "precondition"));
    script_order(s, ORDER_ACT, "cancel");
    script_expect_nothing(s, SEC);
    script_respond(s, invite, 180, "script", NULL, NULL);
    script_expect(s, "CANCEL");
    script_respond(s, invite, 200, "script", NULL, SDP);
    script_expect(s, "ACK");
    script_expect(s, "BYE");
}

static void busy_holds_for_one_call(void **state)
{
    struct script *s = script_builtin(state, AUTH_DIGEST, "lacks: [reg-event]\n");

    registered(s, NULL);
    script_order(s, ORDER_ACT, "busy");
    script_request(s, "INVITE", 1, NULL, NULL, SDP);
    script_expect(s, "486");
    script_request(s, "INVITE", 2, NULL, NULL, SDP);
    script_expect(s, "180");
    script_order(s, ORDER_ACT, "reject");
    script_expect(s, "603");
}

static void every_shipped_fault_loads(void **state)
{
    struct script *s = *state;
    struct vec names = { 0 }, faults = { 0 };

    assert_int_equal(ue_kind.list_faults(&names), 0);
    assert_true(vec_has_string(&names, "TS24229-5.1-177"));
    VEC_EACH(const char *, name, &names) {
        size_t before = faults.len;

        assert_int_equal(fault_file_read(&faults, name, AUTH_DIGEST, s->topology), 0);
        assert_int_equal(fault_file_read(&faults, name, AUTH_AKA, s->topology), 0);
        assert_true(faults.len > before);
    }
    VEC_EACH(struct fault *, f, &faults)
        fault_free(f);
    vec_free(&faults);
    vec_free_all(&names);
}

int main(void)
{
#define TEST(name) cmocka_unit_test_setup_teardown(name, script_set_up, script_tear_down)
    const struct CMUnitTest tests[] = {
        TEST(it_answers_with_auth_int_and_returns_opaque),
        TEST(it_distrusts_a_wrong_rspauth),
        TEST(it_refreshes_a_long_registration_600_s_early),
        TEST(it_subscribes_as_the_default_identity_if_its_own_is_barred),
        TEST(it_takes_a_notify_that_overtakes_the_200),
        TEST(it_registers_again_after_probation),
        TEST(it_keeps_to_the_timers_of_its_file),
        TEST(it_ends_a_call_whose_answer_crosses_its_cancel),
        TEST(busy_holds_for_one_call),
        TEST(every_shipped_fault_loads),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
