#include "core/base/datadir.h"

#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/mem.h"

static bool holds_data(const char *folder)
{
    char *probe = mem_printf("%s/topologies/devices", folder);
    bool found = access(probe, R_OK) == 0;

    free(probe);
    return found;
}

static bool find_near_program(char folder[PATH_MAX])
{
    /* An installation; then a build in the source tree or up to three folders below it. */
    static const char *const places[] = { "../share/imsrig", ".", "..", "../..", "../../.." };
    char program[PATH_MAX];
    bool found = false;

    if (!realpath("/proc/self/exe", program))
        return false;
    *strrchr(program, '/') = '\0';
    for (size_t i = 0; i < ARRAY_LEN(places) && !found; i++) {
        char *place = mem_printf("%s/%s", program, places[i]);
        found = holds_data(place) && realpath(place, folder);
        free(place);
    }
    return found;
}

char *datadir_path(const char *relative)
{
    static char folder[PATH_MAX];
    static bool found;
    const char *chosen = getenv("IMSRIG_DATA");

    if (!chosen || !*chosen) {
        found = found || find_near_program(folder);
        chosen = found ? folder : IMSRIG_DATADIR;
    }
    return mem_printf("%s/%s", chosen, relative);
}
