/* Each identity has one line, whose number has a fixed width and is rewritten in place. So the
 * file is never replaced, and rigs that share it need only a short lock. The number is the end of
 * a block reserved ahead. A write reaches the page cache at once, which is all that kill -9 asks
 * for; what a power cut loses, the SIM restores with AUTS. */
#include "core/auth/sqn.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/auth/aka.h"
#include "core/base/table.h"
#include "core/base/text.h"

#define FORMAT 1
#define FORMAT_KEY "format: "
#define HEADER FORMAT_KEY "1\n"
#define DIGITS 12
#define BLOCK_VECTORS 64
#define LOCK_TRIES 500 /* a millisecond apart */
#define MAX_FILE_BYTES (256L << 20)

struct counter {
    off_t offset; /* of its line; 0 while it has none */
    bool used;    /* by this rig, so that `last` counts */
    uint64_t last;
    unsigned reserved; /* numbers left in the block */
};

struct sqn_store {
    char *path;
    int fd;       /* -1 in memory only */
    off_t length; /* read so far */
    unsigned lines;
    bool written;
    struct table counters; /* by identity, as the file spells it */
};

char *sqn_default_folder(void)
{
    const char *own = getenv("IMSRIG_STATE"), *xdg = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");

    if (own && *own)
        return mem_strdup(own);
    if (xdg && *xdg)
        return mem_printf("%s/imsrig", xdg);
    return home && *home ? mem_printf("%s/.local/state/imsrig", home)
                         : mem_strdup("/var/lib/imsrig");
}

static struct counter *find_counter(struct sqn_store *s, const char *name, size_t len)
{
    struct counter *c = table_get_bytes(&s->counters, name, len);

    if (!c) {
        c = mem_zalloc(sizeof(*c));
        table_put_bytes(&s->counters, name, len, c);
    }
    return c;
}

/* Another rig holds the lock for microseconds, unless it was stopped at that very moment. */
static int lock_file(const struct sqn_store *s)
{
    for (unsigned i = 0; i < LOCK_TRIES; i++) {
        if (flock(s->fd, LOCK_EX | LOCK_NB) == 0)
            return 0;
        if (errno != EWOULDBLOCK && errno != EINTR)
            return errno;
        usleep(1000);
    }
    return EBUSY;
}

static int check_header(const char *line)
{
    uint64_t format;

    if (!text_starts(line, FORMAT_KEY) || !text_to_u64(line + strlen(FORMAT_KEY), &format))
        return EBADMSG;
    return format == FORMAT ? 0 : format > FORMAT ? EPROTONOSUPPORT : EBADMSG;
}

static bool starts_with_number(const char *line)
{
    return strspn(line, "0123456789abcdefABCDEF") == DIGITS && line[DIGITS] == ' ';
}

static int index_line(struct sqn_store *s, const char *line, size_t len)
{
    if (s->lines == 0)
        return check_header(line);
    if (!starts_with_number(line))
        return EBADMSG;
    struct counter *c = find_counter(s, line + DIGITS + 1, len - DIGITS - 1);
    if (c->offset)
        return EBADMSG;
    c->offset = s->length;
    return 0;
}

static int index_lines(struct sqn_store *s, char *text, size_t len)
{
    for (char *line = text, *end; line < text + len; line = end + 1) {
        end = memchr(line, '\n', text + len - line);
        if (!end)
            return EBADMSG;
        *end = '\0';
        int err = index_line(s, line, end - line);
        if (err)
            return err;
        s->lines++;
        s->length += end + 1 - line;
    }
    return 0;
}

/* Takes in the lines that were added since the last look. */
static int catch_up(struct sqn_store *s)
{
    struct stat st;

    if (fstat(s->fd, &st))
        return errno;
    if (!S_ISREG(st.st_mode) || st.st_size < s->length || st.st_size > MAX_FILE_BYTES)
        return EBADMSG;
    size_t len = st.st_size - s->length;
    char *text = mem_alloc(len + 1);
    int err = pread(s->fd, text, len, s->length) == (ssize_t)len ? index_lines(s, text, len) : EIO;

    free(text);
    return err;
}

static int write_at(struct sqn_store *s, off_t offset, const char *text, size_t len)
{
    ssize_t written = pwrite(s->fd, text, len, offset);

    s->written = true;
    return written < 0 ? errno : (size_t)written < len ? ENOSPC : 0;
}

static int append_line(struct sqn_store *s, const char *line)
{
    int err = write_at(s, s->length, line, strlen(line));

    if (!err)
        return catch_up(s);
    /* Half a line would make the next start refuse the file. */
    return ftruncate(s->fd, s->length) ? errno : err;
}

/* The name guards against a file that was edited under a running rig. */
static int read_stored(struct sqn_store *s, const struct counter *c, const char *name,
                       uint64_t *out)
{
    size_t len = DIGITS + 1 + strlen(name) + 1;
    char *line = mem_zalloc(len + 1);
    bool intact = pread(s->fd, line, len, c->offset) == (ssize_t)len && starts_with_number(line) &&
                  !strncmp(line + DIGITS + 1, name, strlen(name)) && line[len - 1] == '\n';

    *out = strtoull(line, NULL, 16);
    free(line);
    return intact ? 0 : EBADMSG;
}

static int reserve_locked(struct sqn_store *s, struct counter *c, const char *name, bool resync)
{
    uint64_t stored = 0;
    int err = catch_up(s);

    if (!err && c->offset)
        err = read_stored(s, c, name, &stored);
    if (err)
        return err;
    if (c->offset && !resync)
        c->last = stored;
    uint64_t end = (c->last + (uint64_t)BLOCK_VECTORS * SQN_STEP) & AKA_SQN_MAX;
    char *line = mem_printf("%0*" PRIx64 " %s\n", DIGITS, end, name);

    err = c->offset ? write_at(s, c->offset, line, DIGITS) : append_line(s, line);
    free(line);
    return err;
}

static void explain(const struct sqn_store *s, const char *severity, int err)
{
    if (err == EPROTONOSUPPORT)
        fprintf(stderr, "%s:1: %s: a newer imsrig wrote this SQN file\n", s->path, severity);
    else if (err == EBADMSG)
        fprintf(stderr, "%s:%u: %s: the SQN file is corrupt\n", s->path, s->lines + 1, severity);
    else
        fprintf(stderr, "%s: %s: cannot keep SQN here: %s\n", s->path, severity, strerror(err));
}

static void reserve(struct sqn_store *s, struct counter *c, const char *name, bool resync)
{
    c->reserved = BLOCK_VECTORS;
    if (s->fd < 0)
        return;
    int err = lock_file(s);
    if (!err)
        err = reserve_locked(s, c, name, resync);
    flock(s->fd, LOCK_UN);
    if (!err)
        return;
    explain(s, "warning", err);
    fputs("note: SQN now stays in memory, so SIMs will resynchronise after a restart\n", stderr);
    close(s->fd);
    s->fd = -1;
}

static struct counter *spell_and_find(struct sqn_store *s, const char *private_id, struct buf *name)
{
    text_printable(name, private_id, strlen(private_id), false);
    return find_counter(s, buf_str(name), name->len);
}

uint64_t sqn_next(struct sqn_store *s, const char *private_id, uint64_t start)
{
    struct buf name = { 0 };
    struct counter *c = spell_and_find(s, private_id, &name);

    if (!c->used)
        c->last = start;
    c->used = true;
    if (!c->reserved)
        reserve(s, c, buf_str(&name), false);
    buf_free(&name);
    c->reserved--;
    c->last = (c->last + SQN_STEP) & AKA_SQN_MAX;
    return c->last;
}

void sqn_resync(struct sqn_store *s, const char *private_id, uint64_t sim_sqn)
{
    struct buf name = { 0 };
    struct counter *c = spell_and_find(s, private_id, &name);

    c->used = true;
    c->last = sim_sqn;
    reserve(s, c, buf_str(&name), true);
    buf_free(&name);
}

/* A failure shows when the file is opened. */
static void make_parents(char *path)
{
    for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0755);
        *slash = '/';
    }
}

static int open_file(struct sqn_store *s)
{
    make_parents(s->path);
    s->fd = open(s->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
    if (s->fd < 0)
        return errno;
    int err = lock_file(s);
    if (!err)
        err = catch_up(s);
    if (!err && s->lines == 0)
        err = append_line(s, HEADER);
    flock(s->fd, LOCK_UN);
    return err;
}

int sqn_open(struct sqn_store **out, const char *folder)
{
    struct sqn_store *s = mem_zalloc(sizeof(*s));
    int err = 0;

    s->fd = -1;
    if (folder) {
        s->path = mem_printf("%s/sqn", folder);
        err = open_file(s);
    }
    if (!err) {
        *out = s;
        return 0;
    }
    explain(s, "error", err);
    fputs(err == EBADMSG || err == EPROTONOSUPPORT
              ? "help: move it away, and each SIM will resynchronise\n"
              : "help: name a folder that you can write to in IMSRIG_STATE\n",
          stderr);
    sqn_close(s);
    return err;
}

void sqn_close(struct sqn_store *s)
{
    if (!s)
        return;
    if (s->fd >= 0) {
        if (s->written)
            fdatasync(s->fd);
        close(s->fd);
    }
    table_free(&s->counters, free);
    free(s->path);
    free(s);
}
