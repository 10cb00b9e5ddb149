#include "auto/roles.h"

#include "auto/timers.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>

enum {
    MAX_DESCRIPTORS = 65536,
    KIND_MASK = 0xf,
    FLAGS_ARE_KNOWN = 0x10,
    CAN_BLOCK = 0x20,
    ID_SHIFT = 6
};

static _Atomic uint32_t roles[MAX_DESCRIPTORS];
static atomic_uint roles_used; /* the rest have never had one */

static struct role unpack(uint32_t word)
{
    return (struct role){(enum role_kind)(word & KIND_MASK), word >> ID_SHIFT};
}

struct role role_of(int fd)
{
    return unpack((unsigned)fd < MAX_DESCRIPTORS ? roles[fd] : ROLE_NONE);
}

static void release(struct role role)
{
    if (role.kind == ROLE_TIMER)
        timers_remove(timers_borrow(role.id));
}

static void warn_of_limit(void)
{
    static atomic_flag warned = ATOMIC_FLAG_INIT;
    int saved = errno;
    if (!atomic_flag_test_and_set(&warned))
        fprintf(stderr, "scjmon: --auto follows descriptors below %d\n", MAX_DESCRIPTORS);
    errno = saved;
}

void role_assign(int fd, struct role role)
{
    if (fd < 0 || thread_is_in_vfork_child())
        return;
    if (fd >= MAX_DESCRIPTORS) {
        release(role);
        warn_of_limit();
        return;
    }
    for (unsigned used = roles_used; used <= (unsigned)fd;)
        atomic_compare_exchange_weak(&roles_used, &used, (unsigned)fd + 1);
    release(unpack(atomic_exchange(&roles[fd], role.kind | role.id << ID_SHIFT)));
}

void roles_forget(unsigned first, unsigned last)
{
    for (unsigned fd = first; fd <= last && fd < roles_used; fd++)
        if (roles[fd])
            role_assign((int)fd, (struct role){ROLE_NONE, 0});
}

bool role_can_block(int fd)
{
    uint32_t word = roles[fd];
    if (word & FLAGS_ARE_KNOWN)
        return word & CAN_BLOCK;
    int saved = errno;
    uint32_t flags = FLAGS_ARE_KNOWN | (fcntl(fd, F_GETFL) & O_NONBLOCK ? 0 : CAN_BLOCK);
    errno = saved;
    atomic_compare_exchange_strong(&roles[fd], &word, word | flags);
    return flags & CAN_BLOCK;
}

unsigned roles_behind(int fd)
{
    struct role role = role_of(fd);
    return role.kind == ROLE_EPOLL ? role.id : role.kind == ROLE_NONE ? 0 : 1U << role.kind;
}

void roles_join_set(int epoll_fd, int fd)
{
    unsigned held = role_of(epoll_fd).kind == ROLE_EPOLL ? roles_behind(epoll_fd) : 0;
    if (roles_behind(fd) & ~held)
        role_assign(epoll_fd, (struct role){ROLE_EPOLL, held | roles_behind(fd)});
}
