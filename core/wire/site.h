/* The rig's own network namespace, the ways into it, and the seats of launched devices. */
#ifndef IMSRIG_WIRE_SITE_H
#define IMSRIG_WIRE_SITE_H

#include "core/base/mem.h"
#include "core/wire/netlink.h"
#include "core/wire/wire.h"

#define SITE_LINK "link0" /* to the devices' link */
#define SITE_CORE "core0" /* to the caller's namespace, with --routed */

struct site {
    const struct topology *topology;
    int link, core; /* interface indexes; 0 for one that is absent */
    bool cable;     /* the link is somebody's real interface */
    uint8_t mac[ETH_ALEN];
    struct addr link_local;
    struct vec addresses; /* of struct addr: those of our nodes, borrowed */
    /* Descriptors of namespaces, until site_release. */
    int user_space; /* -1 unless the rig made a user namespace */
    int *seats;
    size_t seat_count;
};

/* Moves the process in. On failure it has said what to do. Free the site in either case. */
int site_build(struct site *s, const struct wire_spec *spec);
void site_release(struct site *s);
void site_free(struct site *s);

bool site_has_family(const struct site *s, int family);
bool site_owns(const struct site *s, const struct addr *a);
bool site_behind_router(const struct site *s, const struct addr *a);
/* As addr_to_socket, with the scope that link-local and multicast addresses need. */
socklen_t site_socket_address(const struct site *s, const struct addr *a,
                              struct sockaddr_storage *out);

/* Prints "imsrig: ..." on standard error, and returns `error`. */
int site_complain(int error, const char *fmt, ...) PRINTF_LIKE(2, 3);
/* Reports the socket's failure, if it has one, and returns it. */
int site_check(const struct netlink *nl);

#endif
