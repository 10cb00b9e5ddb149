/* A sleep ends one job and, if it runs its course, begins the next. Nothing here touches errno. */
#ifndef AUTO_SLEEPS_H
#define AUTO_SLEEPS_H

#include "auto/handler.h"

struct sleep {
    struct handler *handler; /* NULL if this sleep is no boundary between jobs */
    int64_t due, period;
};

/* Times are as from instant_read. */
struct sleep sleep_begin_relative(int64_t duration);
struct sleep sleep_begin_absolute(clockid_t clock, int64_t reading);

/* Takes and gives the sleep's result, which for all of them is 0 if it ran its course. */
int sleep_end(struct sleep begun, int result);

#endif
