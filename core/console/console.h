/* The HTTP API and the web console, on the bench's own loop. docs/console.md describes both. */
#ifndef IMSRIG_CONSOLE_CONSOLE_H
#define IMSRIG_CONSOLE_CONSOLE_H

struct bench;
struct console;

/* Binds at once, since the process then leaves the caller's network namespace. A bare port means
 * loopback; any other address needs a token, which may otherwise be NULL. On failure it has said
 * why. */
int console_listen(struct console **out, const char *host_port, const char *token);
/* The bench's archives must keep captures. Free the console before the bench. */
int console_start(struct console *c, struct bench *bench);
const char *console_url(const struct console *c); /* with the real port, if 0 was asked for */
void console_free(struct console *c);             /* accepts NULL */

#endif
