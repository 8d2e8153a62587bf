/* libpcap refuses a pcapng file whose interfaces differ in link type or snapshot length, which is
 * what Wireshark writes for a core's loopback and its TUN device together. So libpcap reads
 * through a stream that shows it every interface alike, and remembers what each really is. */
#include "core/capture/pcapfile.h"

#include <byteswap.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/bounds.h"
#include "core/base/text.h"

#define BLOCK_SECTION 0x0a0d0d0a
#define BLOCK_INTERFACE 1
#define BLOCK_OLD_PACKET 2
#define BLOCK_SIMPLE_PACKET 3
#define BLOCK_PACKET 6
#define BYTE_ORDER_MAGIC 0x1a2b3c4d
#define BLOCK_MIN_LEN 12
#define LATEST_SECOND 253402300799 /* of the year 9999 */

struct pcapfile {
    FILE *stream;
    pcap_t *pcap;
    char damage[PCAP_ERRBUF_SIZE];
    unsigned frames;

    uint8_t head[16]; /* the start of the file or of a block, read ahead */
    size_t head_len, head_given;
    size_t block_left; /* after the head */

    bool blocks, swapped;
    uint16_t links[BOUND_CAPTURE_INTERFACES];
    size_t link_count;
    uint32_t interface; /* of the block that libpcap is reading */
};

static uint32_t word_at(const uint8_t *p, bool swapped)
{
    uint32_t word;

    memcpy(&word, p, sizeof(word));
    return swapped ? bswap_32(word) : word;
}

static uint16_t half_at(const uint8_t *p, bool swapped)
{
    uint16_t half;

    memcpy(&half, p, sizeof(half));
    return swapped ? bswap_16(half) : half;
}

bool pcapfile_has_magic(const uint8_t *magic)
{
    static const uint32_t known[] = { 0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34, BLOCK_SECTION };

    for (size_t i = 0; i < ARRAY_LEN(known); i++) {
        if (word_at(magic, false) == known[i] || word_at(magic, true) == known[i])
            return true;
    }
    return false;
}

static bool fill_head(struct pcapfile *f, size_t len)
{
    f->head_len += fread(f->head + f->head_len, 1, len - f->head_len, f->stream);
    return f->head_len == len;
}

static void disguise_interface(struct pcapfile *f)
{
    if (f->link_count < ARRAY_LEN(f->links))
        f->links[f->link_count++] = half_at(f->head + 8, f->swapped);
    memset(f->head + 8, 0xff, 2); /* a link type for which libpcap rewrites nothing */
    memset(f->head + 12, 0, 4);   /* no limit on the snapshot length */
}

/* Whatever is wrong with a block is passed on, for libpcap to name. */
static void begin_block(struct pcapfile *f)
{
    uint32_t type, len;

    if (!fill_head(f, BLOCK_MIN_LEN))
        return;
    type = word_at(f->head, f->swapped);
    if (type == BLOCK_SECTION) {
        f->swapped = word_at(f->head + 8, false) != BYTE_ORDER_MAGIC;
        f->link_count = 0;
    }
    len = word_at(f->head + 4, f->swapped);
    if (type == BLOCK_INTERFACE && len > sizeof(f->head) && fill_head(f, sizeof(f->head)))
        disguise_interface(f);
    else if (type == BLOCK_PACKET)
        f->interface = word_at(f->head + 8, f->swapped);
    else if (type == BLOCK_OLD_PACKET)
        f->interface = half_at(f->head + 8, f->swapped);
    else if (type == BLOCK_SIMPLE_PACKET)
        f->interface = 0;
    f->block_left = len > f->head_len ? len - f->head_len : 0;
}

/* Never gives bytes of two blocks at once, so stdio cannot read ahead of libpcap. */
static ssize_t give_bytes(void *cookie, char *out, size_t size)
{
    struct pcapfile *f = cookie;
    size_t from_head, rest;

    if (f->head_given == f->head_len && f->block_left == 0) {
        f->head_given = f->head_len = 0;
        begin_block(f);
    }
    from_head = f->head_len - f->head_given < size ? f->head_len - f->head_given : size;
    memcpy(out, f->head + f->head_given, from_head);
    f->head_given += from_head;
    rest = size - from_head < f->block_left ? size - from_head : f->block_left;
    rest = fread(out + from_head, 1, rest, f->stream);
    f->block_left -= rest;
    return ferror(f->stream) ? -1 : (ssize_t)(from_head + rest);
}

struct pcapfile *pcapfile_open(FILE *stream, const uint8_t *magic)
{
    struct pcapfile *f = mem_zalloc(sizeof(*f));
    FILE *view;

    f->stream = stream;
    memcpy(f->head, magic, PCAPFILE_MAGIC_LEN);
    f->head_len = PCAPFILE_MAGIC_LEN;
    f->blocks = word_at(magic, false) == BLOCK_SECTION;
    if (f->blocks)
        begin_block(f);
    else
        f->block_left = SIZE_MAX;
    view = fopencookie(f, "r", (cookie_io_functions_t){ .read = give_bytes });
    if (!view) {
        snprintf(f->damage, sizeof(f->damage), "out of memory");
        return f;
    }
    f->pcap = pcap_fopen_offline(view, f->damage);
    if (!f->pcap)
        fclose(view);
    return f;
}

static int link_of_frame(const struct pcapfile *f)
{
    if (!f->blocks)
        return pcap_datalink(f->pcap);
    return f->interface < f->link_count ? f->links[f->interface] : -1;
}

bool pcapfile_next(struct pcapfile *f, struct frame *out)
{
    struct pcap_pkthdr *header;
    const u_char *data;
    int status = f->pcap ? pcap_next_ex(f->pcap, &header, &data) : PCAP_ERROR_BREAK;

    if (status == PCAP_ERROR)
        snprintf(f->damage, sizeof(f->damage), "%s", pcap_geterr(f->pcap));
    if (status != 1)
        return false;
    *out = (struct frame){
        .number = ++f->frames,
        .link = link_of_frame(f),
        .data = data,
        .len = header->caplen,
    };
    if (header->ts.tv_sec >= 0 && header->ts.tv_sec <= LATEST_SECOND)
        out->time = header->ts.tv_sec * SEC + (uint32_t)header->ts.tv_usec % SEC;
    return true;
}

const char *pcapfile_damage(const struct pcapfile *f)
{
    return f->damage[0] ? f->damage : NULL;
}

void pcapfile_close(struct pcapfile *f)
{
    if (f->pcap)
        pcap_close(f->pcap);
    free(f);
}

const char *pcapfile_link_name(int link)
{
    return text_or(pcap_datalink_val_to_name(link), "unassigned");
}
