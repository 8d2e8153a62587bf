/* Digest and AKA, against published values and against osmo-auc-gen. */
#include <inttypes.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "core/auth/aka.h"
#include "core/auth/digest.h"
#include "core/base/random.h"
#include "core/base/text.h"

/* TS 35.208 4.3, sets 1 and 3 to 6; set 2 repeats set 1. */
static const struct test_set {
    const char *k, *rand, *sqn, *amf, *op, *opc, *f1, *f2, *f3, *f4, *f5, *f5_star;
} test_sets[] = {
    { "465b5ce8b199b49faa5f0a2ee238a6bc", "23553cbe9637a89d218ae64dae47bf35", "ff9bb4d0b607",
      "b9b9", "cdc202d5123e20f62b6d676ac72cb318", "cd63cb71954a9f4e48a5994e37a02baf",
      "4a9ffac354dfafb3", "a54211d5e3ba50bf", "b40ba9a3c58b2a05bbf0d987b21bf8cb",
      "f769bcd751044604127672711c6d3441", "aa689c648370", "451e8beca43b" },
    { "fec86ba6eb707ed08905757b1bb44b8f", "9f7c8d021accf4db213ccff0c7f71a6a", "9d0277595ffc",
      "725c", "dbc59adcb6f9a0ef735477b7fadf8374", "1006020f0a478bf6b699f15c062e42b3",
      "9cabc3e99baf7281", "8011c48c0c214ed2", "5dbdbb2954e8f3cde665b046179a5098",
      "59a92d3b476a0443487055cf88b2307b", "33484dc2136b", "deacdd848cc6" },
    { "9e5944aea94b81165c82fbf9f32db751", "ce83dbc54ac0274a157c17f80d017bd6", "0b604a81eca8",
      "9e09", "223014c5806694c007ca1eeef57f004f", "a64a507ae1a2a98bb88eb4210135dc87",
      "74a58220cba84c49", "f365cd683cd92e96", "e203edb3971574f5a94b0d61b816345d",
      "0c4524adeac041c4dd830d20854fc46b", "f0b9c08ad02e", "6085a86c6f63" },
    { "4ab1deb05ca6ceb051fc98e77d026a84", "74b0cd6031a1c8339b2b6ce2b8c4a186", "e880a1b580b6",
      "9f07", "2d16c5cd1fdf6b22383584e3bef2a8d8", "dcf07cbd51855290b92a07a9891e523e",
      "49e785dd12626ef2", "5860fc1bce351e7e", "7657766b373d1c2138f307e3de9242f9",
      "1c42e960d89b8fa99f2744e0708ccb53", "31e11a609118", "fe2555e54aa9" },
    { "6c38a116ac280c454f59332ee35c8c4f", "ee6466bc96202c5a557abbeff8babf63", "414b98222181",
      "4464", "1ba00a1a7c6700ac8c3ff3e96ad08725", "3803ef5363b947c6aaa225e58fae3934",
      "078adfb488241a57", "16c8233f05a0ac28", "3f8c7587fe8e4b233af676aede30ba3b",
      "a7466cc1e6b2a1337d49d3b66e95d7b4", "45b0f69ab06c", "1f53cd2b1113" },
};

struct hex {
    char s[33];
};

static struct hex hex(const void *data, size_t len)
{
    struct hex text;

    text_hex(text.s, data, len);
    return text;
}

static struct aka_keys keys_of(const struct test_set *set, bool from_opc)
{
    struct aka_keys keys = { .op_is_opc = from_opc };

    assert_true(text_unhex(keys.k, sizeof(keys.k), set->k));
    assert_true(text_unhex(keys.op, sizeof(keys.op), from_opc ? set->opc : set->op));
    assert_true(text_unhex(keys.amf, sizeof(keys.amf), set->amf));
    return keys;
}

static struct hex auts_hex(const struct aka_keys *keys, const uint8_t *rand, uint64_t sqn)
{
    uint8_t auts[AKA_AUTS_LEN];

    assert_int_equal(text_unbase64(auts, sizeof(auts), aka_make_auts(keys, rand, sqn).s),
                     sizeof(auts));
    return hex(auts, sizeof(auts));
}

static void check_test_set(const struct test_set *set, bool from_opc)
{
    struct aka_keys keys = keys_of(set, from_opc);
    uint64_t sqn = strtoull(set->sqn, NULL, 16);
    struct aka_vector v;
    char autn[40];

    assert_true(text_unhex(v.rand, sizeof(v.rand), set->rand));
    aka_make_vector(&v, &keys, sqn, v.rand);
    snprintf(autn, sizeof(autn), "%012llx%s%s", sqn ^ strtoull(set->f5, NULL, 16), set->amf,
             set->f1);
    assert_string_equal(hex(v.autn, sizeof(v.autn)).s, autn);
    assert_string_equal(hex(v.res, v.res_len).s, set->f2);
    assert_string_equal(hex(v.ck, sizeof(v.ck)).s, set->f3);
    assert_string_equal(hex(v.ik, sizeof(v.ik)).s, set->f4);
    /* With an SQN of zero, AUTS begins with the bare f5*. */
    assert_memory_equal(auts_hex(&keys, v.rand, 0).s, set->f5_star, strlen(set->f5_star));
}

static void milenage_matches_the_test_sets(void **state UNUSED)
{
    for (size_t i = 0; i < ARRAY_LEN(test_sets); i++) {
        check_test_set(&test_sets[i], false);
        check_test_set(&test_sets[i], true);
    }
}

static void a_sim_accepts_only_its_own_network(void **state UNUSED)
{
    struct aka_keys keys = keys_of(&test_sets[0], false), swapped = aka_keys_swapped(&keys);
    struct aka_vector sent = { 0 }, read;

    aka_make_vector(&sent, &keys, 0x123456789a, NULL);
    assert_int_equal(aka_read_nonce(&read, &keys, aka_nonce(&sent).s), AKA_ACCEPTED);
    assert_memory_equal(&read, &sent, sizeof(sent));
    assert_int_equal(aka_read_nonce(&read, &swapped, aka_nonce(&sent).s), AKA_BAD_MAC);
    sent.autn[AKA_AUTN_LEN - 1] ^= 1;
    assert_int_equal(aka_read_nonce(&read, &keys, aka_nonce(&sent).s), AKA_BAD_MAC);
    assert_int_equal(aka_read_nonce(&read, &keys, "c2hvcnQ="), AKA_BAD_NONCE);
    assert_int_equal(aka_read_nonce(&read, &keys, NULL), AKA_BAD_NONCE);
}

static void auts_is_verified_with_its_own_rand(void **state UNUSED)
{
    struct aka_keys keys = keys_of(&test_sets[0], false);
    uint8_t rand[AKA_RAND_LEN] = { 1 }, other[AKA_RAND_LEN] = { 2 };
    struct aka_text auts = aka_make_auts(&keys, rand, AKA_SQN_MAX);
    uint64_t sqn = 0;

    assert_false(aka_verify_auts(&keys, other, auts.s, &sqn));
    assert_false(aka_verify_auts(&keys, rand, "AAAAAAAAAAAAAAA=", &sqn));
    assert_false(aka_verify_auts(&keys, rand, NULL, &sqn));
    assert_int_equal(sqn, 0);
    assert_true(aka_verify_auts(&keys, rand, auts.s, &sqn));
    assert_int_equal(sqn, AKA_SQN_MAX);
}

/* The caller frees the output. */
static char *ask_osmo(const struct aka_keys *keys, const uint8_t *rand, const char *more)
{
    char *command =
        mem_printf("osmo-auc-gen -3 -a %s -k %s -%c %s -r %s %s 2>&1",
                   keys->algorithm == AKA_XOR ? "XOR" : "MILENAGE", hex(keys->k, 16).s,
                   keys->op_is_opc ? 'o' : 'O', hex(keys->op, 16).s, hex(rand, 16).s, more);
    FILE *pipe = popen(command, "r");
    char output[2048];

    free(command);
    assert_non_null(pipe);
    size_t len = fread(output, 1, sizeof(output), pipe);
    if (WEXITSTATUS(pclose(pipe)) == 127)
        skip();
    return mem_dup(output, len);
}

static void assert_says(const char *output, const char *name, const char *value)
{
    char line[80];

    snprintf(line, sizeof(line), "\n%s:\t%s\n", name, value);
    if (!strstr(output, line))
        fail_msg("no%sin:\n%s", line, output);
}

static void compare_with_osmo(const struct aka_keys *keys, uint64_t sqn)
{
    struct aka_vector v;
    char text[80];

    aka_make_vector(&v, keys, sqn, NULL);
    snprintf(text, sizeof(text), "-f %s -s %" PRIu64, hex(keys->amf, 2).s, sqn);
    char *output = ask_osmo(keys, v.rand, text);
    const char *used = strstr(output, "\nSQN:\t");

    /* For XOR it takes another number than the one asked for, and says which. */
    assert_non_null(used);
    aka_make_vector(&v, keys, strtoull(used + 6, NULL, 10), v.rand);
    assert_says(output, "AUTN", hex(v.autn, sizeof(v.autn)).s);
    assert_says(output, "RES", hex(v.res, v.res_len).s);
    assert_says(output, "CK", hex(v.ck, sizeof(v.ck)).s);
    assert_says(output, "IK", hex(v.ik, sizeof(v.ik)).s);
    assert_says(output, "IMS nonce", aka_nonce(&v).s);
    free(output);

    snprintf(text, sizeof(text), "-f 0000 -A %s", auts_hex(keys, v.rand, sqn).s);
    output = ask_osmo(keys, v.rand, text);
    snprintf(text, sizeof(text), "%" PRIu64, sqn);
    assert_says(output, "SQN.MS", text);
    free(output);
}

static void both_algorithms_match_osmo_auc_gen(void **state UNUSED)
{
    random_seed(35208);
    for (unsigned i = 0; i < 30; i++) {
        struct aka_keys keys = { .algorithm = i % 3 ? AKA_MILENAGE : AKA_XOR, .op_is_opc = i % 2 };

        random_bytes(keys.k, sizeof(keys.k));
        random_bytes(keys.op, sizeof(keys.op));
        random_bytes(keys.amf, sizeof(keys.amf));
        compare_with_osmo(&keys, (uint64_t)random_u32() << 15 | 64);
    }
}

static struct sip_msg *request_with(const char *method, const char *params, const char *body)
{
    char *text = mem_printf("%s sip:x SIP/2.0\r\nAuthorization: Digest username=\"Mufasa\", "
                            "realm=\"testrealm@host.com\", uri=\"/dir/index.html\", "
                            "nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\", %s\r\n"
                            "Content-Length: %zu\r\n\r\n%s",
                            method, params, strlen(body), body);
    struct sip_msg *m = sip_msg_parse(text, strlen(text));

    free(text);
    return m;
}

static bool verifies(const char *params, const char *body, const char *password, size_t len)
{
    struct sip_msg *m = request_with("GET", params, body);
    bool right = digest_verify(sip_item(m, SIP_AUTHORIZATION, 0), m, password, len);

    sip_msg_unref(m);
    return right;
}

#define LION "Circle Of Life", 14
#define COUNTED "nc=00000001, cnonce=\"0a4f113b\", "

/* The first value is that of RFC 2617 3.5; Python's hashlib gave the others. */
static void digest_matches_known_responses(void **state UNUSED)
{
    const char *rfc = COUNTED "qop=auth, response=\"6629fae49393a05397450978507c4ef1\"";
    const char *integrity = COUNTED "qop=auth-int, response=\"f93d61f87864e6c8c6a46b339ad998de\"";
    const char *binary = "response=\"5854c6b19cfa34f67be66d1b6e52e603\"";

    assert_true(verifies(rfc, "", LION));
    assert_true(verifies(rfc, "any body", LION));
    assert_false(verifies(rfc, "", "Circle of Life", 14));
    assert_true(verifies(integrity, "body", LION));
    assert_false(verifies(integrity, "Body", LION));
    assert_true(verifies(binary, "", "\1\0\2\0", 4));
    assert_false(verifies(binary, "", "\1", 1));
    assert_false(verifies("qop=auth, response=\"6629fae49393a05397450978507c4ef1\"", "", LION));
    assert_false(verifies("response=\"\"", "", LION));
}

static void rspauth_leaves_the_method_out(void **state UNUSED)
{
    struct sip_msg *m = request_with("REGISTER", COUNTED "qop=auth", "");
    const struct sip_item *credentials = sip_item(m, SIP_AUTHORIZATION, 0);
    uint32_t count;

    assert_string_equal(digest_rspauth(credentials, LION, NULL, 0).s,
                        "376602cfd2f4e8e5e78b948a85263e85");
    assert_true(digest_nonce_count(credentials, &count));
    assert_int_equal(count, 1);
    sip_msg_unref(m);
    m = request_with("REGISTER", "nc=1", "");
    assert_false(digest_nonce_count(sip_item(m, SIP_AUTHORIZATION, 0), &count));
    sip_msg_unref(m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(milenage_matches_the_test_sets),
        cmocka_unit_test(a_sim_accepts_only_its_own_network),
        cmocka_unit_test(auts_is_verified_with_its_own_rand),
        cmocka_unit_test(both_algorithms_match_osmo_auc_gen),
        cmocka_unit_test(digest_matches_known_responses),
        cmocka_unit_test(rspauth_leaves_the_method_out),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
