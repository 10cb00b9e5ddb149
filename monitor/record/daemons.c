#include "record/daemons.h"

#include "base/alloc.h"
#include "record/child.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define START_LIMIT (60 * SECOND)
#define STOP_LIMIT (10 * SECOND)

static int open_log(const char *home, const char *name, int flags)
{
    char *path = xprintf("%s/%s.log", home, name);
    int log = open(path, flags | O_CLOEXEC, 0600);
    free(path);
    return log;
}

static void explain_failure(const char *home, const char *name, struct diag *diag)
{
    char said[400] = "";
    int log = open_log(home, name, O_RDONLY);
    if (log >= 0 && read(log, said, sizeof said - 1) > 0)
        said[strcspn(said, "\n")] = '\0';
    if (log >= 0)
        close(log);
    diag_fail(diag, NOWHERE, "%s did not start: %s", name, *said ? said : "it gave no reason");
}

static bool becomes_ready(pid_t daemon, bool (*is_ready)(const void *), const void *context)
{
    for (int64_t limit = monotonic_now() + START_LIMIT; monotonic_now() < limit;) {
        bool ready = is_ready(context);
        if (child_wait(daemon, ready ? 0 : MILLISECOND, NULL))
            return false;
        if (ready)
            return true;
    }
    daemon_stop(daemon);
    return false;
}

static pid_t start(char *const arguments[], const char *home, bool (*is_ready)(const void *),
                   const void *context, struct diag *diag)
{
    const char *name = arguments[0];
    int log = open_log(home, name, O_WRONLY | O_CREAT | O_TRUNC);
    if (log < 0) {
        diag_fail(diag, (struct place){.file = home}, "cannot write: %s", strerror(errno));
        return 0;
    }
    pid_t daemon = child_start(
        arguments, (struct child_options){.output = log, .errors = log, .background = true});
    if (daemon < 0)
        diag_fail(diag, NOWHERE, "cannot run %s: %s; it comes with the package lttng-tools", name,
                  strerror(errno));
    close(log);
    if (daemon < 0)
        return 0;
    if (becomes_ready(daemon, is_ready, context))
        return daemon;
    explain_failure(home, name, diag);
    return 0;
}

static bool has_signalled(const void *signals)
{
    return sigtimedwait(signals, NULL, &(struct timespec){0}) > 0;
}

pid_t daemon_start_session(const char *home, struct diag *diag)
{
    sigset_t ready;
    sigemptyset(&ready);
    sigaddset(&ready, SIGUSR1);
    sigprocmask(SIG_BLOCK, &ready, NULL);

    /* From 2.15 on it prefers CTF 2, which babeltrace2 2.0 cannot read, here or on another host. */
    setenv("LTTNG_SESSIOND_DEFAULT_TRACE_FORMAT", "ctf-1.8", 0);

    /* By default it would start the sessions that the administrator has saved for the system. */
    char *no_sessions = xprintf("%s/no-sessions", home);
    mkdir(no_sessions, 0700);
    char *arguments[] = {"lttng-sessiond", "--no-kernel", "--sig-parent",
                         "--load",         no_sessions,   NULL};
    pid_t daemon = start(arguments, home, has_signalled, &ready, diag);
    free(no_sessions);
    return daemon;
}

static struct sockaddr_in loopback(int port)
{
    return (struct sockaddr_in){.sin_family = AF_INET,
                                .sin_port = htons((uint16_t)port),
                                .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
}

/*
 * The relay cannot pick its own ports. A socket that is bound but does not listen keeps a port from
 * being picked again, while SO_REUSEADDR on both sides lets the relay have it. Returns the socket.
 */
static int reserve_port(int *port)
{
    struct sockaddr_in address = loopback(0);
    socklen_t size = sizeof address;
    int reservation = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (reservation < 0)
        return -1;
    if (bind(reservation, (struct sockaddr *)&address, size) != 0 ||
        getsockname(reservation, (struct sockaddr *)&address, &size) != 0 ||
        setsockopt(reservation, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0) {
        close(reservation);
        return -1;
    }
    *port = ntohs(address.sin_port);
    return reservation;
}

static bool accepts(int port)
{
    struct sockaddr_in address = loopback(port);
    int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (probe < 0)
        return false;
    bool connected = connect(probe, (struct sockaddr *)&address, sizeof address) == 0;
    close(probe);
    return connected;
}

static bool is_listening(const void *context)
{
    const struct relay_ports *ports = context;
    return accepts(ports->live) && accepts(ports->control) && accepts(ports->data);
}

pid_t daemon_start_relay(const char *home, const char *output, struct relay_ports *ports,
                         struct diag *diag)
{
    int reservations[] = {reserve_port(&ports->control), reserve_port(&ports->data),
                          reserve_port(&ports->live)};
    char *arguments[] = {"lttng-relayd",
                         xprintf("--control-port=tcp://127.0.0.1:%d", ports->control),
                         xprintf("--data-port=tcp://127.0.0.1:%d", ports->data),
                         xprintf("--live-port=tcp://127.0.0.1:%d", ports->live),
                         xprintf("--output=%s", output),
                         NULL};
    pid_t daemon = 0;
    if (reservations[0] < 0 || reservations[1] < 0 || reservations[2] < 0)
        diag_fail(diag, NOWHERE, "cannot get a port on 127.0.0.1 for lttng-relayd");
    else
        daemon = start(arguments, home, is_listening, ports, diag);
    for (size_t i = 1; arguments[i]; i++)
        free(arguments[i]);
    for (size_t i = 0; i < COUNT_OF(reservations); i++)
        if (reservations[i] >= 0)
            close(reservations[i]);
    return daemon;
}

void daemon_kill(pid_t daemon)
{
    assert(daemon > 0);
    kill(-daemon, SIGKILL); /* its group holds the consumer daemons too */
    child_wait(daemon, STOP_LIMIT, NULL);
}

void daemon_stop(pid_t daemon)
{
    if (daemon == 0)
        return;
    kill(daemon, SIGTERM);
    if (!child_wait(daemon, STOP_LIMIT, NULL))
        daemon_kill(daemon);
}
