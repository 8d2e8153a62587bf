/* The least that any server must do for the benchmark's packets: one blocking socket, no parsing
 * and no state. A REGISTER is echoed as a 401 or a 200. Anything else is passed between the
 * caller's port and the callee's. */
#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#define CALLER_PORT 5060
#define CALLEE_PORT 5070

static const char challenge[] = "SIP/2.0 401 Unauthorized\r\n"
                                "WWW-Authenticate: Digest realm=\"r\", nonce=\"n\", qop=\"auth\"";
static const char success[] = "SIP/2.0 200 OK";

int main(int argc, char **argv)
{
    static char space[sizeof(challenge) + 65536];
    struct sockaddr_in6 own = { .sin6_family = AF_INET6, .sin6_port = htons(CALLER_PORT) };
    struct sockaddr_in6 peer = { 0 };
    int fd = socket(AF_INET6, SOCK_DGRAM, 0);

    if (argc != 2 || inet_pton(AF_INET6, argv[1], &own.sin6_addr) != 1 ||
        bind(fd, (struct sockaddr *)&own, sizeof(own))) {
        fputs("usage: floor IPV6-ADDRESS, one of this host's with port 5060 free\n", stderr);
        return EXIT_FAILURE;
    }
    for (;;) {
        char *start = space + sizeof(challenge), *line_end;
        socklen_t peer_len = sizeof(peer);
        ssize_t len = recvfrom(fd, start, 65535, 0, (struct sockaddr *)&peer, &peer_len);

        if (len < 0)
            return EXIT_FAILURE;
        char *end = start + len;
        *end = '\0';
        if (!strncmp(start, "REGISTER ", 9) && (line_end = strchr(start, '\r'))) {
            const char *head = strstr(start, "\nAuthorization:") ? success : challenge;

            start = line_end - strlen(head);
            *stpcpy(start, head) = '\r';
        } else {
            peer.sin6_port =
                htons(peer.sin6_port == htons(CALLER_PORT) ? CALLEE_PORT : CALLER_PORT);
        }
        sendto(fd, start, end - start, 0, (struct sockaddr *)&peer, peer_len);
    }
}
