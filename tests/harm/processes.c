#include "habits.h"

#include <dlfcn.h>
#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <pthread.h>
#include <sched.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define SELF "/proc/self/exe"

enum {
    NOBODY = 65534
};

static void just_loop(void)
{
    SHOW(dlerror() == NULL);
    SHOW(waitpid(-1, NULL, WNOHANG));
    loop();
}

static void clear_environment(void)
{
    SHOW(clearenv());
    loop_in_child();
    SHOW(environ == NULL);
}

/* The title must outlast the fork. */
static void set_title(void)
{
    char *last = NULL;
    for (char **entry = environ; *entry; entry++) {
        last = *entry;
        *entry = strdup(last);
        memset(last, '#', strlen(last));
    }
    pid_t child = fork();
    if (child == 0) {
        SHOW(last && last[strspn(last, "#")] == '\0');
        loop();
        loop_in_child();
        exit(0);
    }
    show_end(child);
}

static void exec_in_each_way(void)
{
    char *words[] = {"again", NULL}, *environment[] = {"WORD=last", NULL};
    loop();
    SHOW(execv("/nonexistent", words));
    SHOW(execvp("nonexistent", words));
    SHOW(execl("/", "root", "and more", (char *)NULL));
    SHOW(execlp("nonexistent", "none", (char *)NULL));
    SHOW(fexecve(STDOUT_FILENO, words, environment));
    loop();
    execle("/bin/sh", "sh", "-c", "echo $0 $1 $WORD; exit 5", "one", "two", (char *)NULL,
           environment);
}

static void start_children(void)
{
    char *words[] = {"spawned", NULL};
    loop();
    /* NOLINTBEGIN(clang-analyzer-*fork): as programs do */
    pid_t child = vfork();
    if (child == 0) {
        closefrom(3);
        execv(SELF, words);
        _exit(1);
    }
    /* NOLINTEND(clang-analyzer-*fork) */
    show_end(child);
    int error = posix_spawn(&child, SELF, NULL, NULL, words, environ);
    show_end(child);
    SHOW(error);
    loop();
}

static void load_library(void)
{
    void *library = dlopen("libm.so.6", RTLD_NOW);
    SHOW(library != NULL);
    SHOW(dlopen("nonexistent.so", RTLD_NOW) != NULL);
    loop();
    puts(dlerror());
    SHOW(library && dlclose(library) == 0);
    loop_in_child();
}

static void show_ids(void)
{
    printf("user %d %d, group %d %d, and %d more\n", (int)getuid(), (int)geteuid(), (int)getgid(),
           (int)getegid(), getgroups(0, NULL));
}

static void drop_privileges(void)
{
    SHOW(setgroups(0, NULL));
    SHOW(setgid(NOBODY));
    SHOW(setuid(NOBODY));
    SHOW(setuid(0));
    show_ids();
    loop();
    loop_in_child();
}

static void keep_capabilities(void)
{
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    SHOW(syscall(SYS_capget, &header, sets));
    SHOW(prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0));
    SHOW(setresuid(NOBODY, NOBODY, NOBODY));
    SHOW(syscall(SYS_capset, &header, sets));
    SHOW(initgroups("nobody", NOBODY));
    SHOW(setresgid(NOBODY, NOBODY, NOBODY));
    memset(sets, 0, sizeof sets);
    SHOW(syscall(SYS_capset, &header, sets));
    SHOW(setgid(0));
    SHOW(setegid(NOBODY));
    show_ids();
    loop();
}

static void show_policy(void)
{
    SHOW(sched_getscheduler(0));
    loop();
}

/* It cannot be recorded, and lives for long enough to be noticed. */
static void fork_in_chroot(void)
{
    SHOW(chroot("."));
    pid_t child = fork();
    if (child == 0) {
        sleep(2);
        _exit(0);
    }
    show_end(child);
}

/* Under LTTng it never ends. */
static void end_main_in_chroot(void)
{
    /* The C library needs this for pthread_exit. */
    SHOW(dlopen("libgcc_s.so.1", RTLD_NOW) != NULL);
    SHOW(chroot("."));
    pthread_exit(NULL);
}

const struct habit process_habits[] = {
    {"spawned", just_loop},
    {"nothing", just_loop},
    {"clearenv", clear_environment},
    {"title", set_title},
    {"exec", exec_in_each_way},
    {"vfork", start_children},
    {"dlopen", load_library},
    {"setuid", drop_privileges},
    {"keepcaps", keep_capabilities},
    {"deadline", show_policy},
    {"chroot", fork_in_chroot},
    {"chroot_ends", end_main_in_chroot},
    {0},
};
