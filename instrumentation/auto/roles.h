/* What each descriptor is, among those that can end a wait. Nothing here touches errno. */
#ifndef AUTO_ROLES_H
#define AUTO_ROLES_H

#include <stdbool.h>

enum role_kind {
    ROLE_NONE,
    ROLE_TIMER,   /* `id` is the timer's index */
    ROLE_SIGNALS, /* a signalfd */
    ROLE_EVENTFD, /* for these three, `id` is the same for all descriptors of one, and not 0 */
    ROLE_PIPE,
    ROLE_MQ,
    ROLE_EPOLL /* `id` is as from roles_behind */
};

struct role {
    enum role_kind kind;
    unsigned id;
};

struct role role_of(int fd);

/* For a new descriptor, whatever its number stood for before. Only 26 bits of `id` are kept. */
void role_assign(int fd, struct role role);

/* They are about to be closed. A timer among them is removed. */
void roles_forget(unsigned first, unsigned last);

/* The kernel is asked once, when the program has had the time to set its flags. */
bool role_can_block(int fd);

/* A bit for each kind that a poll for the descriptor waits for: its own, or those of its set. */
unsigned roles_behind(int fd);
void roles_join_set(int epoll_fd, int fd);

#endif
