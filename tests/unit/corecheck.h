/* Assertions and fixtures for tests on a corebed. */
#ifndef IMSRIG_TESTS_CORECHECK_H
#define IMSRIG_TESTS_CORECHECK_H

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "tests/unit/corebed.h"
#include "tests/unit/script.h"

#define ALICE "sip:user1@under.test.com"
#define BOB "sip:user2@under.test.com"
#define FAR "sip:UEa2_public_1@under.test.com"
#define BED_TEST(f) cmocka_unit_test_setup_teardown(f, bed_set_up, bed_tear_down)

/* The message, which must be there and start with this method or status. */
#define CHECK(m, start) check_start(m, start, __FILE__, __LINE__)
#define EXPECT(phone, start) CHECK(phone_next(phone), start)
#define assert_header(m, id, value) assert_string_equal(text_or(sip_value(m, id), "(none)"), value)
#define assert_diagnosis(bed, part) assert_contains(buf_str(&(bed)->diagnoses), part)

static inline const struct sip_msg *check_start(const struct sip_msg *m, const char *start,
                                                const char *file, int line)
{
    if (!m || !text_starts(m->start_line + (m->method ? 0 : strlen("SIP/2.0 ")), start)) {
        print_error("%s was due, but this came:\n%s\n", start, m ? m->raw : "nothing");
        _fail(file, line);
        abort();
    }
    return m;
}

static inline int bed_set_up(void **state)
{
    *state = bed_new(topology_load("dual-stack"));
    return 0;
}

static inline int bed_tear_down(void **state)
{
    struct topology *t = ((struct bed *)*state)->topology;

    bed_free(*state);
    topology_free(t);
    return 0;
}

/* The NOTIFY that follows, answered. */
static inline const struct sip_msg *notified(struct phone *p, const char *state)
{
    const struct sip_msg *m = EXPECT(p, "NOTIFY");

    assert_header(m, SIP_SUBSCRIPTION_STATE, state);
    phone_respond(p, m, 200, "");
    return m;
}

static inline const struct sip_msg *subscribed(struct phone *p)
{
    const struct sip_msg *ok;

    phone_request(p, "SUBSCRIBE", p->identity, "Event: reg\nExpires: 600000\n");
    ok = EXPECT(p, "200");
    notified(p, "active;expires=600000");
    return ok;
}

/* The status that a request for service gets, or 0 for silence. */
static inline unsigned service(struct phone *p)
{
    const struct sip_msg *m;

    phone_request(p, "OPTIONS", FAR, "");
    m = phone_next(p);
    return m ? m->status : 0;
}

#endif
