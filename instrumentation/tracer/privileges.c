/*
 * Calls that mean something else once a process has threads, as the listeners make it have.
 *
 * The C library changes the IDs of every thread, and aborts if it succeeds for only some. That
 * happens to a program that keeps its capabilities across setuid, since only its own thread does.
 * By then the listeners have none left, so the calling thread changes its IDs alone.
 */
#include "tracer/listeners.h"
#include "tracer/next.h"
#include "tracer/warning.h"

#include <grp.h>
#include <linux/capability.h>
#include <sched.h>
#include <scj/probe.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#ifdef SYS_setuid32
#define ID_CALL(name) SYS_##name##32
#else
#define ID_CALL(name) SYS_##name
#endif

#define UNCHANGED ((uid_t)-1)

static bool has_capability(pid_t thread, unsigned capability)
{
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, thread};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    syscall(SYS_capget, &header, sets);
    return sets[0].effective & CAP_TO_MASK(capability);
}

/* Once a listener's IDs differ, so may the outcome of any later change. A fork brings new ones. */
static bool must_change_alone(unsigned capability)
{
    static _Atomic pid_t left_behind[2];
    if (!listeners_count())
        return false;
    int saved = errno;
    pid_t listener = listeners_borrow(0)->id;
    _Atomic pid_t *left = &left_behind[capability == CAP_SETUID];
    if (has_capability(0, capability) != has_capability(listener, capability))
        *left = listener;
    bool alone = *left == listener && listeners_count_others() == 1;
    errno = saved;
    return alone;
}

#define STAND_IN(name, capability, parameters, arguments, ...)                                     \
    DEFINE_NEXT(name)                                                                              \
    SCJ_EXPORT int name parameters                                                                 \
    {                                                                                              \
        return must_change_alone(capability) ? (int)syscall(__VA_ARGS__)                           \
                                             : next_##name() arguments;                            \
    }

/* clang-format off */
STAND_IN(setuid, CAP_SETUID, (uid_t id), (id), ID_CALL(setuid), id)
STAND_IN(setgid, CAP_SETGID, (gid_t id), (id), ID_CALL(setgid), id)
STAND_IN(seteuid, CAP_SETUID, (uid_t id), (id), ID_CALL(setresuid), UNCHANGED, id, UNCHANGED)
STAND_IN(setegid, CAP_SETGID, (gid_t id), (id), ID_CALL(setresgid), UNCHANGED, id, UNCHANGED)
STAND_IN(setreuid, CAP_SETUID, (uid_t real, uid_t id), (real, id), ID_CALL(setreuid), real, id)
STAND_IN(setregid, CAP_SETGID, (gid_t real, gid_t id), (real, id), ID_CALL(setregid), real, id)
STAND_IN(setresuid, CAP_SETUID, (uid_t real, uid_t id, uid_t saved), (real, id, saved),
         ID_CALL(setresuid), real, id, saved)
STAND_IN(setresgid, CAP_SETGID, (gid_t real, gid_t id, gid_t saved), (real, id, saved),
         ID_CALL(setresgid), real, id, saved)
STAND_IN(setgroups, CAP_SETGID, (size_t count, const gid_t *groups), (count, groups),
         ID_CALL(setgroups), count, groups)
/* clang-format on */

DEFINE_NEXT(initgroups)

/* The C library's own would not come through setgroups above. */
SCJ_EXPORT int initgroups(const char *user, gid_t group)
{
    if (!must_change_alone(CAP_SETGID))
        return next_initgroups()(user, group);
    int count = (int)sysconf(_SC_NGROUPS_MAX), result = -1;
    gid_t *groups = calloc((size_t)count, sizeof *groups);
    if (groups && getgrouplist(user, group, groups, &count) >= 0)
        result = setgroups((size_t)count, groups);
    free(groups);
    return result;
}

static int explain_refusal(int result)
{
    int cause = errno;
    if (result != 0 && (cause == EINVAL || cause == EUSERS) && listeners_count() &&
        listeners_count_others() == 1)
        tracer_warn("LTTng's threads keep it from entering a user, mount or time namespace; "
                    "run scjmon inside that namespace");
    errno = cause;
    return result;
}

DEFINE_NEXT(unshare)
DEFINE_NEXT(setns)

SCJ_EXPORT int unshare(int flags)
{
    int result = next_unshare()(flags);
    return flags & CLONE_NEWUSER ? explain_refusal(result) : result;
}

SCJ_EXPORT int setns(int fd, int kind)
{
    return explain_refusal(next_setns()(fd, kind));
}
