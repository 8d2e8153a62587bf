/* Another legal spelling of a message, drawn from the random stream. */
#ifndef IMSRIG_TESTS_RESPELL_H
#define IMSRIG_TESTS_RESPELL_H

#include "core/sip/msg.h"

/* Varies the case and form of names, the order of headers and parameters, white space, folding,
 * how lists are split, and IPv6 addresses. Returns a flawed message as it is. */
struct sip_msg *respell(struct sip_msg *m);

#endif
