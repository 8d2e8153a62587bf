/* What the process that parses packets can still do. Each test drops in a child of its own. */
#include <fcntl.h>
#include <linux/landlock.h>
#include <netinet/in.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/base/mem.h"
#include "core/wire/privilege.h"

static char folder[] = "/tmp/imsrig-test-XXXXXX";

static void assert_after_drop(bool (*holds)(void))
{
    pid_t child = fork();
    int status;

    if (child == 0)
        _exit(unsetenv("SUDO_UID") || privilege_drop("out") || !holds());
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static bool can_work(void)
{
    int pair[2];

    return creat("out/draft", 0666) >= 0 && mkdir("out/device", 0777) == 0 &&
           rename("out/draft", "out/device/case") == 0 && remove("out/device/case") == 0 &&
           remove("out/device") == 0 && socket(AF_INET, SOCK_STREAM, 0) >= 0 &&
           socketpair(AF_UNIX, SOCK_SEQPACKET, 0, pair) == 0;
}

static void results_and_connections_can_be_made(UNUSED void **state)
{
    assert_after_drop(can_work);
}

static bool script_is_safe(void)
{
    return open("script", O_WRONLY) < 0 && creat("another", 0666) < 0 && remove("script") != 0 &&
           link("script", "out/link") != 0;
}

static void files_elsewhere_cannot_be_changed(UNUSED void **state)
{
    if (syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION) < 2)
        skip();
    assert_after_drop(script_is_safe);
}

static bool calls_are_refused(void)
{
    return chmod("script", 0666) != 0 && fchmod(open("script", O_RDONLY), 0666) != 0 &&
           socket(AF_UNIX, SOCK_STREAM, 0) < 0 && socket(AF_INET, SOCK_RAW, IPPROTO_ESP) < 0;
}

static void modes_and_local_services_are_out_of_reach(UNUSED void **state)
{
#if !defined(__x86_64__) && !defined(__aarch64__)
    skip();
#endif
    assert_after_drop(calls_are_refused);
}

static int make_folder(UNUSED void **state)
{
    return !mkdtemp(folder) || chdir(folder) || close(creat("script", 0755));
}

static int remove_folder(UNUSED void **state)
{
    return remove("script") || remove("out") || remove(folder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_and_connections_can_be_made),
        cmocka_unit_test(files_elsewhere_cannot_be_changed),
        cmocka_unit_test(modes_and_local_services_are_out_of_reach),
    };

    return cmocka_run_group_tests(tests, make_folder, remove_folder);
}
