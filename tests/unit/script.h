/* A scripted P-CSCF with one UE behind it, on a virtual clock. */
#ifndef IMSRIG_TESTS_SCRIPT_H
#define IMSRIG_TESTS_SCRIPT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/net/memlink.h"
#include "core/rig/rig.h"
#include "core/sip/msg.h"

#define assert_contains(text, part)                                                                \
    do {                                                                                           \
        if (!strstr(text, part))                                                                   \
            fail_msg("no \"%s\" in:\n%s", part, text);                                             \
    } while (0)

struct script {
    struct clock *clock;
    struct topology *topology;
    struct device *device;
    struct roster roster;
    struct subscriber *who;
    struct rig *rig, *device_rig;
    struct memlink *cable;
    struct node *ue;
    struct port *port;
    struct path path;  /* from the script to the UE */
    struct vec heard;  /* of struct hop, without repeats */
    size_t taken;      /* of those */
    unsigned repeats;  /* that were left out */
    unsigned branches; /* of the script's own requests */
};

int script_set_up(void **state);
int script_tear_down(void **state);
/* One of these starts the UE: UEa2, or a built-in one whose device file has these further lines. */
struct script *script_far(void **state);
struct script *script_builtin(void **state, enum auth auth, const char *lines);

int script_order(struct script *s, enum order_kind kind, const char *word);
/* The UE's next message, which must come within an hour and begin like this. */
const struct sip_msg *script_expect(struct script *s, const char *start);
void script_expect_nothing(struct script *s, usec_t duration);

/* In `lines` and `body`, which may be NULL, LF stands for CRLF. A body that begins with "v=" is
 * given the type of SDP. */
void script_respond(struct script *s, const struct sip_msg *request, unsigned status,
                    const char *tag, const char *lines, const char *body);
/* A request of the script's, which has the tag "script". It is in the dialog of the UE's message
 * `in`, or without one starts the call "call-1". A CANCEL gets the last request's branch. */
void script_request(struct script *s, const char *method, unsigned cseq, const struct sip_msg *in,
                    const char *lines, const char *body);

#endif
