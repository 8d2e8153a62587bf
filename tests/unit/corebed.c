#include "tests/unit/corebed.h"

#include <stdlib.h>
#include <string.h>

#include "core/auth/digest.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/config/yaml.h"
#include "core/ipsec/secagree.h"
#include "core/sip/write.h"
#include "nodes/nodes.h"

static const char device_file[] = "format: 1\n"
                                  "name: phone\n"
                                  "count: 2\n"
                                  "public-id: sip:user{n}@under.test.com\n"
                                  "public-ids: [\"tel:+1555000{n}\"]\n"
                                  "private-id: private{n}@under.test.com\n"
                                  "password: " BED_PASSWORD "\n"
                                  "aka: {k: 000102030405060708090a0b0c0d0e0f,\n"
                                  "      op: 101112131415161718191a1b1c1d1e1f, amf: \"8000\"}\n";

static void need(bool ok)
{
    if (!ok)
        abort();
}

const char *bed_text(struct bed *b, const char *fmt, ...)
{
    va_list ap;

    va_start(ap, fmt);
    vec_push(&b->texts, mem_vprintf(fmt, ap));
    va_end(ap);
    return vec_last(&b->texts);
}

static void keep_hop(void *hops, struct hop *hop)
{
    if (hop->msg)
        vec_push(hops, hop_ref(hop));
}

static void free_hops(struct vec *hops)
{
    VEC_EACH(struct hop *, hop, hops)
        hop_unref(hop);
    vec_free(hops);
}

static void open_port(struct phone *p, uint16_t port)
{
    struct port_spec spec = {
        .addr = addr_with_port(&p->path.src, port),
        .protected_port = port != SIP_DEFAULT_PORT,
        .receive = keep_hop,
        .arg = &p->heard,
    };
    struct port *opened;

    need(!fabric_open(p->fabric, &spec, &opened));
    vec_push(&p->ports, opened);
}

static void plug_in(struct bed *b, struct phone *p, unsigned n, const struct addr *first)
{
    p->bed = b;
    p->who = n < b->roster.subscribers.len ? b->roster.subscribers.items[n] : NULL;
    p->identity = p->who ? p->who->public_ids.items[0] : "sip:nobody@under.test.com";
    p->path.src = addr_plus(first, n);
    p->fabric = fabric_new(b->clock, b->topology);
    p->cable = memlink_new(b->clock, b->rig->fabric, p->fabric, &p->path.src);
    p->offer.port_c = p->offer.port_s = BED_PORT_S;
    open_port(p, SIP_DEFAULT_PORT);
    open_port(p, BED_PORT_S);
    phone_aim(p, "P-CSCFa1");
}

static void unplug(struct phone *p)
{
    VEC_EACH(struct port *, port, &p->ports)
        fabric_close(port);
    VEC_EACH(struct sa_set *, set, &p->sets) {
        fabric_remove_sa(p->fabric, set);
        sa_set_unref(set);
    }
    memlink_free(p->cable);
    fabric_free(p->fabric);
    free_hops(&p->heard);
    vec_free(&p->ports);
    vec_free(&p->sets);
    sip_msg_unref(p->sent);
}

static struct subscriber *attribute(void *bed, const struct hop *hop)
{
    return roster_attribute(&((struct bed *)bed)->roster, hop);
}

static void tap(void *bed, struct hop *hop)
{
    keep_hop(&((struct bed *)bed)->hops, hop);
}

static bool arriving(void *bed, struct hop *hop)
{
    struct bed *b = bed;

    return !b->arriving || !hop->msg || b->arriving(b, hop);
}

static void diagnosis(void *bed, struct subscriber *about UNUSED, bool bench_fault,
                      const char *text)
{
    buf_printf(&((struct bed *)bed)->diagnoses, "%s%s\n", bench_fault ? "bench: " : "", text);
}

struct bed *bed_new(struct topology *t)
{
    static const struct node_kind *const kinds[] = { &hss_kind,   &scscf_kind, &icscf_kind,
                                                     &pcscf_kind, &ue_kind,    NULL };
    struct bed *b = mem_zalloc(sizeof(*b));

    random_seed(1);
    b->clock = clock_new_virtual();
    b->topology = t;
    b->device = device_read(yaml_load_text("phone.yaml", device_file, strlen(device_file)));
    need(t && b->device && !roster_add(&b->roster, b->device, t));
    b->rig = rig_new(b->clock, t, &b->roster);
    b->rig->hooks = (struct rig_hooks){ .diagnosis = diagnosis, .arg = b };
    fabric_set_hooks(b->rig->fabric,
                     &(struct fabric_hooks){
                         .attribute = attribute, .tap = tap, .arriving = arriving, .arg = b });
    /* Where there are two families, Bob has the one that the inner hops do not use. */
    plug_in(b, &b->alice, 0, &t->link6.first_ue);
    plug_in(b, &b->bob, 1, addr_is_set(&t->link4.prefix) ? &t->link4.first_ue : &t->link6.first_ue);
    plug_in(b, &b->stranger, 2, &t->link6.first_ue);
    need(!rig_start(b->rig, kinds));
    return b;
}

void bed_free(struct bed *b)
{
    rig_stop(b->rig);
    unplug(&b->alice);
    unplug(&b->bob);
    unplug(&b->stranger);
    rig_free(b->rig);
    free_hops(&b->hops);
    vec_free_all(&b->texts);
    buf_free(&b->diagnoses);
    roster_free(&b->roster);
    device_free(b->device);
    clock_free(b->clock);
    free(b);
}

int bed_order(struct phone *about, const char *node, struct order order)
{
    order.about = about->who;
    return rig_order(rig_node(about->bed->rig, topology_node(about->bed->topology, node)), &order);
}

const struct sip_msg *bed_seen(const struct bed *b, const char *node, const char *start)
{
    for (size_t i = b->hops.len; i--;) {
        const struct hop *hop = b->hops.items[i];

        if (text_equal(hop->to, node) && text_starts(hop->msg->start_line, start))
            return hop->msg;
    }
    return NULL;
}

void phone_aim(struct phone *p, const char *node)
{
    p->path.sa = NULL;
    p->path.src.port = SIP_DEFAULT_PORT;
    p->path.dst = *topology_address(topology_node(p->bed->topology, node), &p->path.src);
}

void phone_use(struct phone *p, unsigned set)
{
    phone_aim(p, "P-CSCFa1");
    if (!set)
        return;
    p->path.sa = p->sets.items[set - 1];
    p->path.src.port = p->path.sa->params.local.port_c;
    p->path.dst.port = p->path.sa->params.remote.port_s;
}

static const char *own_hostport(const struct phone *p)
{
    return bed_text(p->bed, "%s:%u", addr_host(&p->path.src).s,
                    p->path.sa ? BED_PORT_S : SIP_DEFAULT_PORT);
}

static void put_default(struct buf *b, const char *lines, const char *line)
{
    size_t name_len = strcspn(line, ":") + 1;

    for (; *lines; lines += strcspn(lines, "\n") + 1)
        if (!strncmp(lines, line, name_len))
            return;
    buf_printf(b, "%s\r\n", line);
}

static struct sip_msg *finish(struct phone *p, struct buf *b, const char *lines)
{
    static const char offer[] = "v=0\r\no=- 1 1 IN IP6 ::1\r\ns=-\r\nc=IN IP6 ::1\r\nt=0 0\r\n"
                                "m=audio 7000 RTP/AVP 0\r\n";
    bool offers = text_starts(b->data, "INVITE");
    struct sip_msg *m;

    put_default(b, lines, bed_text(p->bed, "Contact: <sip:me@%s>", own_hostport(p)));
    for (int len; (len = (int)strcspn(lines, "\n")); lines += len + 1)
        if (lines[len - 1] != ':')
            buf_printf(b, "%.*s\r\n", len, lines);
    m = sip_finish(b, offers ? "application/sdp" : NULL, offer, offers ? strlen(offer) : 0);
    need(!fabric_send_sip(p->fabric, &p->path, m));
    return m;
}

const struct sip_msg *phone_request(struct phone *p, const char *method, const char *uri,
                                    const char *lines)
{
    bool registers = text_equal(method, "REGISTER");
    unsigned n = p->sequence += !text_equal(method, "CANCEL");
    struct bed *bed = p->bed;
    struct buf b = { 0 };

    buf_printf(&b, "%s %s SIP/2.0\r\n", method, uri);
    put_default(&b, lines,
                bed_text(bed, "Via: SIP/2.0/UDP %s;branch=z9hG4bK%u", own_hostport(p), n));
    put_default(&b, lines, "Max-Forwards: 70");
    put_default(&b, lines, bed_text(bed, "From: <%s>;tag=mine", p->identity));
    put_default(&b, lines, bed_text(bed, "To: <%s>", registers ? p->identity : uri));
    put_default(&b, lines, bed_text(bed, "Call-ID: %u.%s", registers ? 0 : n, p->identity + 4));
    put_default(&b, lines, bed_text(bed, "CSeq: %u %s", n, method));
    sip_msg_unref(p->sent);
    return p->sent = finish(p, &b, lines);
}

const struct sip_msg *phone_follow(struct phone *p, const struct sip_msg *m, const char *method,
                                   const char *lines)
{
    size_t count = strstr(lines, "Route:") ? 0 : sip_count(m, SIP_RECORD_ROUTE);

    lines = bed_text(p->bed, "%sFrom: %s%s\nTo: %s\nCall-ID: %s\n", lines,
                     sip_value(m, m->method ? SIP_TO : SIP_FROM),
                     m->method && !sip_tag(m, SIP_TO) ? ";tag=mine" : "",
                     sip_value(m, m->method ? SIP_FROM : SIP_TO), m->call_id);
    if (text_equal(method, "ACK"))
        lines = bed_text(p->bed, "%sCSeq: %u ACK\n", lines, (unsigned)m->cseq);
    for (size_t i = 0; i < count; i++)
        lines = bed_text(p->bed, "%sRoute: %s\n", lines,
                         sip_addr(m, SIP_RECORD_ROUTE, m->method ? i : count - 1 - i)->text);
    return phone_request(p, method, sip_addr(m, SIP_CONTACT, 0)->uri.text, lines);
}

void phone_respond(struct phone *p, const struct sip_msg *request, unsigned status,
                   const char *lines)
{
    struct buf b = { 0 };

    sip_begin_response(&b, request, status, NULL, "mine");
    sip_copy(&b, request, SIP_RECORD_ROUTE);
    sip_msg_unref(finish(p, &b, lines));
}

const struct sip_msg *phone_next(struct phone *p)
{
    if (p->taken == p->heard.len)
        clock_advance(p->bed->clock, 100 * MSEC);
    p->last = p->taken < p->heard.len ? p->heard.items[p->taken++] : NULL;
    return p->last ? p->last->msg : NULL;
}

const struct sip_msg *phone_register(struct phone *p, const char *lines)
{
    phone_request(p, "REGISTER", "sip:under.test.com", lines);
    return phone_next(p);
}

const char *phone_authorization(struct phone *p, const struct sip_msg *challenge,
                                const char *username, const void *password, size_t len,
                                unsigned count)
{
    struct digest_input in = {
        .username = username,
        .realm = sip_item_param(challenge, SIP_WWW_AUTHENTICATE, "realm"),
        .nonce = sip_item_param(challenge, SIP_WWW_AUTHENTICATE, "nonce"),
        .uri = "sip:under.test.com",
        .qop = count ? "auth" : NULL,
        .nc = bed_text(p->bed, "%08x", count),
        .cnonce = "c",
        .method = "REGISTER",
        .password = password,
        .password_len = len,
    };

    return bed_text(p->bed,
                    "Authorization: Digest username=\"%s\", realm=\"%s\", nonce=\"%s\", "
                    "uri=\"%s\", %sresponse=\"%s\"\n",
                    username, in.realm, in.nonce, in.uri,
                    count ? bed_text(p->bed, "qop=auth, cnonce=\"c\", nc=%s, ", in.nc) : "",
                    digest_compute(&in).s);
}

const char *phone_digest(struct phone *p, const struct sip_msg *challenge, unsigned count)
{
    return phone_authorization(p, challenge, p->who->private_id, BED_PASSWORD, strlen(BED_PASSWORD),
                               count);
}

const struct sip_msg *phone_register_digest(struct phone *p, const char *lines)
{
    const struct sip_msg *m = phone_register(p, lines);

    if (!m || m->status != 401)
        return m;
    return phone_register(p, bed_text(p->bed, "%s%s", lines, phone_digest(p, m, 1)));
}

const char *phone_security_client(struct phone *p)
{
    struct sa_end *end = &p->offer;

    open_port(p, ++end->port_c);
    end->spi_c = 2 * end->port_c;
    end->spi_s = 2 * end->port_c + 1;
    return bed_text(p->bed,
                    "Require: sec-agree\nProxy-Require: sec-agree\nSecurity-Client: ipsec-3gpp;"
                    "alg=hmac-md5-96;spi-c=%u;spi-s=%u;port-c=%u;port-s=%u,ipsec-3gpp;"
                    "alg=hmac-sha-1-96;ealg=aes-cbc;spi-c=%u;spi-s=%u;port-c=%u;port-s=%u\n",
                    end->spi_c, end->spi_s, end->port_c, end->port_s, end->spi_c, end->spi_s,
                    end->port_c, end->port_s);
}

struct aka_vector phone_read_challenge(const struct phone *p, const struct sip_msg *challenge)
{
    struct aka_vector v;

    aka_read_nonce(&v, &p->bed->device->aka,
                   sip_item_param(challenge, SIP_WWW_AUTHENTICATE, "nonce"));
    return v;
}

const char *phone_protect(struct phone *p, const struct sip_msg *challenge,
                          const struct aka_vector *v)
{
    struct sa_params params = {
        .local_ip = addr_with_port(&p->path.src, 0),
        .remote_ip = addr_with_port(&p->path.dst, 0),
        .local = p->offer,
    };
    struct secagree_offer server;

    need(secagree_preferred(&server, challenge, SIP_SECURITY_SERVER, NULL, NULL));
    params.remote = server.end;
    params.integrity = server.integrity;
    params.cipher = server.cipher;
    memcpy(params.ik, v->ik, sizeof(params.ik));
    memcpy(params.ck, v->ck, sizeof(params.ck));
    vec_push(&p->sets, sa_set_new(&params));
    need(!fabric_install_sa(p->fabric, vec_last(&p->sets)));
    phone_use(p, p->sets.len);
    return bed_text(p->bed, "Security-Verify: %s\n", sip_value(challenge, SIP_SECURITY_SERVER));
}

const struct sip_msg *phone_answer_aka(struct phone *p, const struct sip_msg *challenge,
                                       const char *lines)
{
    struct aka_vector v = phone_read_challenge(p, challenge);
    const char *verify = phone_protect(p, challenge, &v);

    return phone_register(
        p, bed_text(p->bed, "%s%s%s", lines, verify,
                    phone_authorization(p, challenge, p->who->private_id, v.res, v.res_len, 0)));
}
