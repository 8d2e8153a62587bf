/* Values in a message, by the names that `require` and placeholders use. */
#ifndef IMSRIG_FLOW_LOOKUP_H
#define IMSRIG_FLOW_LOOKUP_H

#include "core/base/vec.h"
#include "core/sip/msg.h"

struct found {
    unsigned line;
    char text[];
};

/* Each appends struct found, for vec_free_all. */

/* Each element of a header, and each line that has several. `header` may be "uri" for the
 * Request-URI. With `part`, that parameter of each element or of its URI; or the element's "uri",
 * or the "user", "host" or "port" of that. */
void lookup_header(struct vec *out, const struct sip_msg *m, const char *header, const char *part);
/* What follows the prefix, and any ":" or "=" after it, in each SDP line that starts so. */
void lookup_sdp(struct vec *out, const struct sip_msg *m, const char *prefix);
/* The text of each node that an XPath selects in the body. Namespaces are ignored. */
void lookup_xml(struct vec *out, const struct sip_msg *m, const char *xpath);

bool lookup_xpath_is_valid(const char *xpath);

#endif
