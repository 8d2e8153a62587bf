/* The store of sequence numbers. */
#include <errno.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/auth/aka.h"
#include "core/auth/sqn.h"
#include "core/base/mem.h"

static char folder[32], path[48];

static int make_folder(void **state UNUSED)
{
    snprintf(folder, sizeof(folder), "/tmp/imsrig-sqn-XXXXXX");
    if (!mkdtemp(folder))
        return -1;
    snprintf(path, sizeof(path), "%s/sqn", folder);
    return 0;
}

static int remove_folder(void **state UNUSED)
{
    unlink(path);
    return rmdir(folder);
}

static struct sqn_store *opened(const char *where)
{
    struct sqn_store *s = NULL;

    assert_int_equal(sqn_open(&s, where), 0);
    return s;
}

static void write_file(const char *text)
{
    FILE *file = fopen(path, "w");

    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static void assert_file(const char *expected)
{
    FILE *file = fopen(path, "r");
    char text[256];

    assert_non_null(file);
    text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
    fclose(file);
    assert_string_equal(text, expected);
}

static void memory_counts_each_identity_from_its_start(void **state UNUSED)
{
    struct sqn_store *s = opened(NULL);

    for (uint64_t i = 1; i < 200; i++)
        assert_int_equal(sqn_next(s, "a", 64), 64 + i * SQN_STEP);
    assert_int_equal(sqn_next(s, "b", 0), SQN_STEP);
    sqn_resync(s, "a", 5);
    assert_int_equal(sqn_next(s, "a", 64), 5 + SQN_STEP);
    sqn_resync(s, "a", AKA_SQN_MAX);
    assert_int_equal(sqn_next(s, "a", 64), SQN_STEP - 1);
    sqn_close(s);
}

static void the_file_has_one_line_for_each_identity(void **state UNUSED)
{
    struct sqn_store *s = opened(folder);

    sqn_next(s, "a@x", 0);
    sqn_next(s, "two\nlines", 0);
    sqn_resync(s, "a@x", 0x5000);
    sqn_close(s);
    assert_file("format: 1\n000000005800 a@x\n000000000800 two\\x0alines\n");
    s = opened(folder);
    assert_int_equal(sqn_next(s, "a@x", 0), 0x5820);
    assert_int_equal(sqn_next(s, "two\nlines", 0), 0x820);
    sqn_close(s);
}

static void no_number_repeats_after_kill_9(void **state UNUSED)
{
    uint64_t highest = 0, sqn;

    for (unsigned vectors = 1; vectors < 300; vectors += 63) {
        int ends[2], status;

        assert_int_equal(pipe(ends), 0);
        pid_t child = fork();
        if (child == 0) {
            struct sqn_store *s = opened(folder);

            for (unsigned i = 0; i < vectors; i++) {
                sqn = sqn_next(s, "a", 0);
                assert_int_equal(write(ends[1], &sqn, sizeof(sqn)), sizeof(sqn));
            }
            raise(SIGKILL);
        }
        close(ends[1]);
        for (unsigned i = 0; i < vectors; i++, highest = sqn) {
            assert_int_equal(read(ends[0], &sqn, sizeof(sqn)), sizeof(sqn));
            assert_true(sqn > highest);
        }
        close(ends[0]);
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_int_equal(WTERMSIG(status), SIGKILL);
    }
}

static void two_rigs_share_no_number(void **state UNUSED)
{
    struct sqn_store *rigs[] = { opened(folder), opened(folder) };
    char given[1024] = { 0 };

    for (unsigned i = 0; i < 600; i++) {
        uint64_t n = sqn_next(rigs[i % 3 == 0], "a", 0) / SQN_STEP;

        assert_in_range(n, 1, sizeof(given) - 1);
        assert_int_equal(given[n]++, 0);
    }
    sqn_close(rigs[0]);
    sqn_close(rigs[1]);
}

static void a_corrupt_or_newer_file_is_refused_and_kept(void **state UNUSED)
{
    static const struct {
        const char *text;
        int err;
    } files[] = {
        { "format: 2\nanything\n", EPROTONOSUPPORT },
        { "000000000800 a\n", EBADMSG },
        { "format: 1\n800 a\n", EBADMSG },
        { "format: 1\n000000000800 a", EBADMSG },
        { "format: 1\n000000000800 a\n000000000900 a\n", EBADMSG },
    };

    for (size_t i = 0; i < ARRAY_LEN(files); i++) {
        struct sqn_store *s = NULL;

        write_file(files[i].text);
        assert_int_equal(sqn_open(&s, folder), files[i].err);
        assert_null(s);
        assert_file(files[i].text);
    }
}

static void a_file_edited_under_the_rig_is_left_alone(void **state UNUSED)
{
    struct sqn_store *s = opened(folder);

    sqn_next(s, "a", 0);
    write_file("format: 1\n000000000123 b\n");
    sqn_resync(s, "a", 0x5000);
    assert_int_equal(sqn_next(s, "a", 0), 0x5020);
    sqn_close(s);
    assert_file("format: 1\n000000000123 b\n");
}

static void a_full_disk_leaves_no_half_line(void **state UNUSED)
{
    struct sqn_store *s = opened(folder);
    struct rlimit before;

    signal(SIGXFSZ, SIG_IGN);
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){ 16, before.rlim_max });
    uint64_t sqn = sqn_next(s, "a", 0);
    setrlimit(RLIMIT_FSIZE, &before);
    assert_int_equal(sqn, SQN_STEP);
    sqn_close(s);
    assert_file("format: 1\n");
}

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, make_folder, remove_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(memory_counts_each_identity_from_its_start),
        IN_FOLDER(the_file_has_one_line_for_each_identity),
        IN_FOLDER(no_number_repeats_after_kill_9),
        IN_FOLDER(two_rigs_share_no_number),
        IN_FOLDER(a_corrupt_or_newer_file_is_refused_and_kept),
        IN_FOLDER(a_file_edited_under_the_rig_is_left_alone),
        IN_FOLDER(a_full_disk_leaves_no_half_line),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
