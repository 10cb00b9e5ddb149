#include "regress/workers.h"

#include "base/duration.h"
#include "base/text.h"
#include "regress/observe.h"
#include "regress/stored.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

struct worker {
    struct regress_case *task;
    pid_t process;
    int64_t due;
    struct text answer; /* the observation, as JSON */
};

struct pool {
    const struct manifest *manifest;
    const struct worker_options *options;
    struct arena *arena;
    struct worker workers[MAX_WORKERS];
    struct pollfd pipes[MAX_WORKERS];
    size_t busy; /* the first so many of both */
};

static int64_t clock_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * INT64_C(1000000000) + now.tv_nsec;
}

static _Noreturn void work(const struct pool *pool, const struct regress_case *task, int pipe)
{
    for (size_t i = 0; i < pool->busy; i++)
        close(pool->pipes[i].fd);
    const char *answer = observe(pool->arena, pool->manifest, pool->options->framework, task);
    FILE *out = fdopen(pipe, "w");
    _exit(!answer || !out || fputs(answer, out) == EOF || fflush(out));
}

/* Sets errno if it fails. */
static bool start(struct pool *pool, struct regress_case *task)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC))
        return false;
    pid_t parent = getpid(), process = fork();
    if (process == 0) {
        if (prctl(PR_SET_PDEATHSIG, SIGKILL) || getppid() != parent)
            _exit(1);
        close(ends[0]);
        work(pool, task, ends[1]);
    }
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    pool->pipes[pool->busy] = (struct pollfd){.fd = ends[0], .events = POLLIN};
    pool->workers[pool->busy++] =
        (struct worker){task, process, .due = time_add(clock_now(), pool->options->timeout)};
    return true;
}

static const char *describe_loss(const struct pool *pool, bool overdue, int status)
{
    if (overdue)
        return arena_printf(pool->arena, "the check took longer than %s",
                            duration_format(pool->options->timeout).text);
    if (WIFSIGNALED(status))
        return arena_printf(pool->arena, "the check was killed by signal %d (%s)", WTERMSIG(status),
                            strsignal(WTERMSIG(status)));
    return arena_printf(pool->arena, "the check ended with status %d and no result",
                        WEXITSTATUS(status));
}

static void finish(struct pool *pool, size_t index, bool overdue)
{
    struct worker *worker = &pool->workers[index];
    if (overdue)
        kill(worker->process, SIGKILL);
    close(pool->pipes[index].fd);
    int status = 0;
    waitpid(worker->process, &status, 0);
    json_t *answer = json_loads(text_borrow(&worker->answer), 0, NULL);
    if (!observation_from_json(pool->arena, answer, &worker->task->seen))
        worker->task->seen = (struct observation){.error = describe_loss(pool, overdue, status)};
    json_decref(answer);
    text_release(&worker->answer);
    *worker = pool->workers[--pool->busy];
    pool->pipes[index] = pool->pipes[pool->busy];
}

/* Returns false once the worker has said everything. */
static bool listen_to(struct worker *worker, int pipe)
{
    char bytes[16384];
    ssize_t length = read(pipe, bytes, sizeof bytes);
    if (length > 0)
        text_add_bytes(&worker->answer, bytes, (size_t)length);
    return length > 0 || (length < 0 && errno == EINTR);
}

static void wait_for_workers(struct pool *pool)
{
    enum {
        TIMEOUT_STEP_MS = 100
    };
    if (poll(pool->pipes, pool->busy, TIMEOUT_STEP_MS) < 0)
        return;
    int64_t now = clock_now();
    for (size_t i = pool->busy; i--;) {
        bool ready = pool->pipes[i].revents != 0;
        if (ready ? !listen_to(&pool->workers[i], pool->pipes[i].fd) : now > pool->workers[i].due)
            finish(pool, i, !ready);
    }
}

bool workers_observe(const struct manifest *manifest, const struct worker_options *options,
                     struct results *results, struct diag *diag)
{
    struct pool *pool = xcalloc(1, sizeof *pool);
    pool->manifest = manifest;
    pool->options = options;
    pool->arena = &results->arena;
    size_t next = 0, total = results->cases.count;
    while (!diag->failed && (next < total || pool->busy)) {
        struct regress_case *task = next < total ? &results->cases.items[next] : NULL;
        /* Short of processes or descriptors, it makes do with the workers that it has. */
        if (task && (!task->path || ((int64_t)pool->busy < options->count && start(pool, task))))
            next++;
        else if (pool->busy)
            wait_for_workers(pool);
        else
            diag_fail(diag, NOWHERE, "cannot start a check: %s", strerror(errno));
        if (options->progress)
            options->progress(next - pool->busy, total);
    }
    free(pool);
    return !diag->failed;
}
