/*
 * For an ordinary user LTTNG_HOME does it all. For root, LTTng 2.13 ignores it and insists on one
 * folder for the whole system. So root gets a mount namespace with a private folder in that place,
 * or where that is forbidden, as in most containers, runs the daemons under a spare user ID.
 */
#include "record/isolation.h"

#include "base/alloc.h"

#include <errno.h>
#include <linux/capability.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define SYSTEM_RUN_FOLDER "/var/run/lttng"

/* Reserved, and so no account's: whoever shared it could command daemons that write as root. */
#define SPARE_USER ((uid_t)65533)

#ifdef SYS_getgroups32
#define GETGROUPS SYS_getgroups32
#else
#define GETGROUPS SYS_getgroups
#endif

/*
 * LTTng sends a member of the group `tracing` to the system's daemon, and lttng-sessiond has no
 * option against that. A user cannot leave a group, but may have getgroups() list none.
 */
static void hide_groups(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, GETGROUPS, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO), /* with errno 0, the call returns 0 */
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog filter = {.len = COUNT_OF(rules), .filter = rules};
    if (getgroups(0, NULL) > 0 && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0)
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

static bool mount_private_run_folder(const char *home)
{
    char *private = xprintf("%s/.lttng", home);
    mkdir(SYSTEM_RUN_FOLDER, 0755);
    bool mounted =
        unshare(CLONE_NEWNS) == 0 && mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL) == 0 &&
        mkdir(private, 0755) == 0 && mount(private, SYSTEM_RUN_FOLDER, NULL, MS_BIND, NULL) == 0;
    if (!mounted)
        rmdir(private);
    free(private);
    return mounted;
}

/* Keeps root as the saved ID, and passes on root's right to write the recording anywhere. */
static bool become_spare_user(const char *home)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};
    if (chown(home, SPARE_USER, (gid_t)-1) != 0 || setresuid(SPARE_USER, SPARE_USER, 0) != 0 ||
        syscall(SYS_capget, &header, sets) != 0)
        return false;
    sets[0].effective = sets[0].inheritable = CAP_TO_MASK(CAP_DAC_OVERRIDE);
    return syscall(SYS_capset, &header, sets) == 0 &&
           prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_DAC_OVERRIDE, 0, 0) == 0;
}

bool isolation_enter(const char *home, struct diag *diag)
{
    setenv("LTTNG_HOME", home, 1);
    hide_groups();
    /* A command that root starts may switch to another user, who must still reach the socket. */
    if (getuid() != 0 ||
        (chmod(home, 0711) == 0 && (mount_private_run_folder(home) || become_spare_user(home))))
        return true;
    return diag_fail(diag, NOWHERE,
                     "cannot give root a private lttng-sessiond without CAP_SYS_ADMIN or "
                     "CAP_SETUID (%s); run this as an ordinary user",
                     strerror(errno));
}

bool isolation_leave(void)
{
    return getuid() == SPARE_USER && setresuid(0, 0, 0) == 0;
}
