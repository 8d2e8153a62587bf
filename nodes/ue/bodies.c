#include "nodes/ue/bodies.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/text.h"
#include "nodes/ue/compose.h"

#define SPACES " \t\r\n"

bool bodies_type_is(const struct sip_msg *m, const char *type)
{
    const char *value = text_or(sip_value(m, SIP_CONTENT_TYPE), "");
    size_t len = strlen(type);

    return strcspn(value, "; \t") == len && strncasecmp(value, type, len) == 0;
}

/* A document with a DTD is refused, which leaves no entities to expand. */
static xmlDoc *parse(const struct sip_msg *m, const char *type)
{
    xmlDoc *doc;

    if (!m->body_len || !bodies_type_is(m, type))
        return NULL;
    doc = xmlReadMemory(m->body, (int)m->body_len, NULL, NULL,
                        XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    if (doc && doc->intSubset) {
        xmlFreeDoc(doc);
        return NULL;
    }
    return doc;
}

/* The first element of that name from `node` on. */
static xmlNode *element(xmlNode *node, const char *name)
{
    while (node && (node->type != XML_ELEMENT_NODE || !text_equal((const char *)node->name, name)))
        node = node->next;
    return node;
}

static xmlNode *child(xmlNode *parent, const char *name)
{
    return parent ? element(parent->children, name) : NULL;
}

static const char *text_of(const xmlNode *first)
{
    return first && first->type == XML_TEXT_NODE ? (const char *)first->content : "";
}

static const char *attribute(xmlNode *node, const char *name)
{
    const xmlAttr *a = xmlHasProp(node, (const xmlChar *)name);

    return a ? text_of(a->children) : "";
}

/* An element's text without the spaces around it; the caller frees it. */
static char *content(const xmlNode *node)
{
    const char *text = node ? text_of(node->children) : "";

    text += strspn(text, SPACES);
    return mem_dup(text, strcspn(text, SPACES));
}

static bool same_uri(const char *a, const char *b)
{
    struct sip_uri *uri = sip_uri_parse(a);
    bool same = sip_uri_equal_text(uri, b);

    sip_uri_free(uri);
    return same;
}

static xmlNode *find_contact(xmlNode *registration, const char *contact)
{
    for (xmlNode *c = child(registration, "contact"); c; c = element(c->next, "contact")) {
        char *uri = content(child(c, "uri"));
        bool ours = same_uri(uri, contact);

        free(uri);
        if (ours)
            return c;
    }
    return NULL;
}

static struct reg_news read_registration(xmlNode *registration, const char *contact)
{
    xmlNode *c = find_contact(registration, contact);
    const char *event = c ? attribute(c, "event") : "";
    struct reg_news news = { REG_EVENT_NONE, 0 };

    if (text_equal(attribute(c ? c : registration, "state"), "terminated")) {
        bool retry = text_equal(event, "deactivated") || text_equal(event, "expired") ||
                     text_equal(event, "probation");

        news.event = retry ? REG_EVENT_RETRY : REG_EVENT_ENDED;
        if (text_equal(event, "probation"))
            text_to_u64(attribute(c, "retry-after"), &news.seconds);
    } else if (text_equal(event, "shortened") &&
               text_to_u64(attribute(c, "expires"), &news.seconds)) {
        news.event = REG_EVENT_SHORTENED;
    }
    if (news.seconds > UINT32_MAX)
        news.seconds = UINT32_MAX;
    return news;
}

struct reg_news bodies_read_reginfo(const struct sip_msg *notify, const char *identity,
                                    const char *contact)
{
    xmlDoc *doc = parse(notify, TYPE_REGINFO);
    xmlNode *r = doc ? child(element(doc->children, "reginfo"), "registration") : NULL;
    struct reg_news news = { REG_EVENT_NONE, 0 };

    while (r && !same_uri(attribute(r, "aor"), identity))
        r = element(r->next, "registration");
    if (r)
        news = read_registration(r, contact);
    xmlFreeDoc(doc);
    return news;
}

/* Early releases of the schema have the word as an element, and later ones as text. */
static bool says(xmlNode *node, const char *word)
{
    char *text = content(node);
    bool found = text_equal(text, word) || child(node, word);

    free(text);
    return found;
}

bool bodies_ask_restoration(const struct sip_msg *response)
{
    xmlDoc *doc = parse(response, TYPE_IMS);
    xmlNode *service =
        doc ? child(element(doc->children, "ims-3gpp"), "alternative-service") : NULL;
    bool asked = says(child(service, "type"), "restoration") &&
                 says(child(service, "action"), "initial-registration");

    xmlFreeDoc(doc);
    return asked;
}
