/* Bounds what an evhttp server lets in, so that its clients cannot use up the descriptors or the
 * memory that SIP needs. libevent 2.1 has no limit on connections, and tells of none. */
#ifndef IMSRIG_CONSOLE_DOOR_H
#define IMSRIG_CONSOLE_DOOR_H

#include <event2/http.h>

struct door;

/* Takes the listening socket, unless it fails and returns NULL. */
struct door *door_new(struct event_base *base, struct evhttp *http, int listener);
void door_free(struct door *d); /* before the server; accepts NULL */
/* When room is short, connections that never made an admitted request are closed first. */
void door_favour(struct door *d, int fd);

#endif
