/* The bench's events as server-sent events. A reader that falls behind is dropped. */
#ifndef IMSRIG_CONSOLE_FEED_H
#define IMSRIG_CONSOLE_FEED_H

#include <event2/http.h>

#include "core/bench/bench.h"

struct feed;

struct feed *feed_new(struct bench *bench, struct vec *streams);
void feed_free(struct feed *f); /* once its streams have ended; accepts NULL */
/* With `who`, the reader gets nothing about other devices. */
void feed_join(struct feed *f, struct evhttp_request *req, const struct subscriber *who);

#endif
