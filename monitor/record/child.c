#include "record/child.h"

#include "record/procfs.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

int64_t monotonic_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

/* Returns only on failure. */
static void become(char *const arguments[], struct child_options options)
{
    if (!options.may_outlive_us)
        prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (options.background) {
        setsid();
        int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
        if (nothing < 0 || dup2(nothing, STDIN_FILENO) < 0)
            return;
    }
    if ((options.output && dup2(options.output, STDOUT_FILENO) < 0) ||
        (options.errors && dup2(options.errors, STDERR_FILENO) < 0))
        return;
    for (char *const *setting = options.environment; setting && *setting; setting++)
        putenv(*setting);

    /* These would be inherited from our own ways of handling them. */
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    execvp(arguments[0], arguments);
}

pid_t child_start(char *const arguments[], struct child_options options)
{
    /* A successful exec closes the pipe; a failed one sends its cause. */
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    pid_t child = fork();
    if (child == 0) {
        become(arguments, options);
        int cause = errno;
        _exit(write(ends[1], &cause, sizeof cause) < 0 ? 126 : 127);
    }
    int cause = errno;
    close(ends[1]);
    if (child > 0 && TEMP_FAILURE_RETRY(read(ends[0], &cause, sizeof cause)) > 0) {
        TEMP_FAILURE_RETRY(waitpid(child, NULL, 0));
        child = -1;
    }
    close(ends[0]);
    errno = cause;
    return child;
}

bool child_wait(pid_t child, int64_t nanoseconds, int *status)
{
    int64_t limit = monotonic_now() + nanoseconds;
    while (waitpid(child, status, WNOHANG) == 0) {
        if (monotonic_now() >= limit)
            return false;
        poll(NULL, 0, 2);
    }
    return true;
}

struct kinship {
    pid_t process, parent;
};

static void signal_family(const struct kinship *all, size_t count, pid_t head, int signal_number)
{
    kill(head, signal_number);
    for (size_t i = 0; i < count; i++)
        if (all[i].parent == head)
            signal_family(all, count, all[i].process, signal_number);
}

void child_signal_tree(pid_t child, int signal_number)
{
    /* List first: once a parent has died, nothing says whose its children were. */
    ARRAY(struct kinship) all = {0};
    struct process_ids ids = procfs_list();
    for (size_t i = 0; i < ids.list.count; i++)
        PUSH(all, (struct kinship){ids.list.items[i], procfs_read(ids.list.items[i]).parent});
    free(ids.list.items);
    signal_family(all.items, all.count, child, signal_number);
    free(all.items);
}
