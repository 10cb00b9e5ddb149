#include "record/tracer.h"

#include "record/folder.h"
#include "record/isolation.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

struct tracer {
    pid_t keeper;
    int line; /* to the keeper, or in the keeper to its parent */
    struct folder home;
    char *folder, *url;
};

/* The keeper answers once for each of its steps: start, stop and close. */
struct answer {
    struct diag diag;
    int live_port;
    struct session_end end;
};

/* Returns on the parent's next request, and at once if the parent is gone. */
static void answer_and_wait(int line, const struct answer *answer)
{
    char request;
    send(line, answer, sizeof *answer, MSG_NOSIGNAL);
    TEMP_FAILURE_RETRY(recv(line, &request, 1, 0));
}

static void keep_session(const struct tracer *tracer, const struct session_options *options)
{
    struct answer answer = {0};
    struct diag *diag = &answer.diag;
    struct relay_ports ports = {0};
    const char *home = tracer->home.path;
    pid_t session_daemon = 0, relay = 0;

    if (isolation_enter(home, diag))
        session_daemon = daemon_start_session(home, diag);
    if (!diag->failed && options->live_timer)
        relay = daemon_start_relay(home, tracer->folder, &ports, diag);
    if (!diag->failed && session_start(options, tracer->folder, &ports, diag)) {
        answer.live_port = ports.live;
        answer_and_wait(tracer->line, &answer);
        session_stop(&answer.end, diag);
        answer_and_wait(tracer->line, &answer);
        if (!diag->failed)
            session_destroy(&answer.end, diag);
    }
    answer_and_wait(tracer->line, &answer);

    if (answer.end.is_unclosed)
        daemon_kill(session_daemon);
    else
        daemon_stop(session_daemon);
    daemon_stop(relay);
    if (isolation_leave())
        folder_adopt_tree(tracer->folder);
    folder_remove_tree(home);
}

static _Noreturn void become_keeper(const struct tracer *tracer,
                                    const struct session_options *options)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, NULL);
    setsid();
    keep_session(tracer, options);
    _exit(0);
}

static bool hear(const struct tracer *tracer, struct answer *answer, struct diag *diag)
{
    if (TEMP_FAILURE_RETRY(recv(tracer->line, answer, sizeof *answer, 0)) != sizeof *answer)
        return diag_fail(diag, NOWHERE, "the process that kept the LTTng session has died");
    return !answer->diag.failed || diag_fail(diag, NOWHERE, "%s", answer->diag.text);
}

static bool ask(const struct tracer *tracer, struct session_end *end, struct diag *diag)
{
    struct answer answer = {0};
    send(tracer->line, "", 1, MSG_NOSIGNAL);
    bool succeeded = hear(tracer, &answer, diag);
    *end = answer.end;
    return succeeded;
}

static bool start_keeper(struct tracer *tracer, const struct session_options *options,
                         struct diag *diag)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return diag_fail(diag, NOWHERE, "cannot make a socket: %s", strerror(errno));
    tracer->keeper = fork();
    int cause = errno;
    bool is_keeper = tracer->keeper == 0;
    tracer->line = ends[is_keeper];
    close(ends[!is_keeper]);
    if (is_keeper)
        become_keeper(tracer, options);
    return tracer->keeper > 0 || diag_fail(diag, NOWHERE, "cannot fork: %s", strerror(cause));
}

struct tracer *tracer_create(const struct session_options *options, const char *folder,
                             struct diag *diag)
{
    struct tracer *tracer = xcalloc(1, sizeof *tracer);
    tracer->line = -1;
    struct answer answer = {0};
    if (folder_claim_temporary(&tracer->home, "scjmon", diag))
        tracer->folder = folder ? xstrdup(folder) : xprintf("%s/recording", tracer->home.path);
    if (!tracer->folder || !start_keeper(tracer, options, diag) || !hear(tracer, &answer, diag)) {
        tracer_destroy(tracer);
        return NULL;
    }
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, sizeof host);
    tracer->url = xprintf("net://127.0.0.1:%d/host/%s/" SESSION_NAME, answer.live_port, host);
    return tracer;
}

void tracer_destroy(struct tracer *tracer)
{
    if (!tracer)
        return;
    if (tracer->line >= 0) {
        shutdown(tracer->line, SHUT_RDWR);
        close(tracer->line);
    }
    int status = 0;
    if (tracer->keeper > 0)
        TEMP_FAILURE_RETRY(waitpid(tracer->keeper, &status, 0));
    if (WIFSIGNALED(status))
        folder_remove_tree(tracer->home.path);
    folder_release(&tracer->home);
    free(tracer->folder);
    free(tracer->url);
    free(tracer);
}

const char *tracer_home(const struct tracer *tracer)
{
    return tracer->home.path;
}

const char *tracer_folder(const struct tracer *tracer)
{
    return tracer->folder;
}

const char *tracer_url(const struct tracer *tracer)
{
    return tracer->url;
}

bool tracer_stop(struct tracer *tracer, struct session_end *end, struct diag *diag)
{
    return ask(tracer, end, diag);
}

bool tracer_close(struct tracer *tracer, struct session_end *end, struct diag *diag)
{
    return ask(tracer, end, diag);
}
