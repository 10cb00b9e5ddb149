/* Each timerfd is a handler: a read that finds it expired begins a job. */
#ifndef AUTO_TIMERS_H
#define AUTO_TIMERS_H

#include <stdbool.h>

/* Whether to wait for `fd` is to wait for a timer: it is one, or an epoll set that has held one. */
bool timers_are_behind(int fd);

void timers_join_set(int epoll_fd, int fd);

#endif
