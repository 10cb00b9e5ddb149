/* Each timerfd is a handler: a read that finds it expired begins a job. */
#ifndef AUTO_TIMERS_H
#define AUTO_TIMERS_H

#include "auto/handler.h"

/* Whether to wait for `fd` is to wait for a timer: it is one, or an epoll set that has held one. */
bool timers_are_behind(int fd);

void timers_join_set(int epoll_fd, int fd);

void timers_visit_handlers(void (*visit)(struct handler *));

/*
 * A relative setting is passed on as the absolute one that it means. Otherwise the kernel would
 * read the clock a little after we do, and every job would seem that much later than it is.
 */
struct timer_change {
    struct timer *timer;
    int64_t due, interval;
    bool is_made_absolute;
};

/*
 * Around timerfd_settime, whose result the second takes and gives. Times are as from instant_read.
 * False if `fd` is no timer that is followed.
 */
bool timers_begin_change(struct timer_change *change, int fd, int flags, int64_t value,
                         int64_t interval);
int timers_end_change(const struct timer_change *change, int result);

#endif
