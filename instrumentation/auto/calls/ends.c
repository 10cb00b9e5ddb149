/*
 * Every handler is done when its program is: a job that an exit or an exec cuts short has missed no
 * deadline, and after an exec the process lives on without it.
 */
#include "auto/timers.h"
#include "auto/wait.h"
#include "tracer/next.h"

#include <alloca.h>
#include <stdarg.h>
#include <unistd.h>

DEFINE_NEXT(execve)
DEFINE_NEXT(execvpe)
DEFINE_NEXT(fexecve)

/* What this thread waits for from now on, as in LTTng's destructor, is no loop of the program's. */
__attribute__((destructor)) static void close_handlers(void)
{
    if (thread_is_in_vfork_child())
        return;
    int saved = errno;
    struct thread *thread = thread_borrow();
    if (thread)
        thread->in_library = true;
    threads_visit(waits_close);
    timers_visit_handlers(handler_close);
    errno = saved;
}

static int after_failed_exec(int result)
{
    if (thread_is_in_vfork_child())
        return result;
    threads_visit(waits_reopen);
    timers_visit_handlers(handler_reopen);
    struct thread *thread = thread_peek();
    if (thread)
        thread->in_library = false;
    return result;
}

SCJ_EXPORT int execve(const char *path, char *const words[], char *const environment[])
{
    close_handlers();
    return after_failed_exec(next_execve()(path, words, environment));
}

SCJ_EXPORT int execvpe(const char *name, char *const words[], char *const environment[])
{
    close_handlers();
    return after_failed_exec(next_execvpe()(name, words, environment));
}

SCJ_EXPORT int fexecve(int fd, char *const words[], char *const environment[])
{
    close_handlers();
    return after_failed_exec(next_fexecve()(fd, words, environment));
}

#if __GLIBC_PREREQ(2, 34)
DEFINE_NEXT(execveat)

SCJ_EXPORT int execveat(int folder, const char *path, char *const words[],
                        char *const environment[], int flags)
{
    close_handlers();
    return after_failed_exec(next_execveat()(folder, path, words, environment, flags));
}
#endif

SCJ_EXPORT int execv(const char *path, char *const words[])
{
    return execve(path, words, environ);
}

SCJ_EXPORT int execvp(const char *name, char *const words[])
{
    return execvpe(name, words, environ);
}

/* The words go on the stack, since the child of a vfork must not allocate. */
static int exec_list(__typeof__(execve) *exec, const char *path, const char *first, va_list rest,
                     bool has_environment)
{
    size_t count = 1;
    va_list copy;
    va_copy(copy, rest);
    while (va_arg(copy, char *))
        count++;
    va_end(copy);
    char **words = alloca((count + 1) * sizeof *words);
    words[0] = (char *)first;
    for (size_t i = 1; i <= count; i++)
        words[i] = va_arg(rest, char *);
    return exec(path, words, has_environment ? va_arg(rest, char **) : environ);
}

#define DEFINE_EXEC_LIST(name, exec, has_environment)                                              \
    SCJ_EXPORT int name(const char *path, const char *first, ...)                                  \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, first);                                                                     \
        int result = exec_list(exec, path, first, rest, has_environment);                          \
        va_end(rest);                                                                              \
        return result;                                                                             \
    }

DEFINE_EXEC_LIST(execl, execve, false)
DEFINE_EXEC_LIST(execle, execve, true)
DEFINE_EXEC_LIST(execlp, execvpe, false)
