/* What the programs share that know nothing of scjmon, and take the name of a mode. */
#ifndef AUTO_MODES_H
#define AUTO_MODES_H

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define REQUIRE(condition) require(condition, __FILE__, __LINE__)
#define RUN_MODE(modes, argc, argv) run_mode(modes, sizeof(modes) / sizeof *(modes), argc, argv)

enum {
    MILLISECOND = 1000000,
    SECOND = 1000 * MILLISECOND
};

struct mode {
    const char *name;
    void (*run)(void);
};

static inline void require(int condition, const char *file, int line)
{
    if (!condition) {
        fprintf(stderr, "%s:%d: failed, with errno %d\n", file, line, errno);
        exit(1);
    }
}

static inline int64_t now_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * SECOND + now.tv_nsec;
}

static inline struct timespec timespec_of(int64_t nanoseconds)
{
    return (struct timespec){(time_t)(nanoseconds / SECOND), (long)(nanoseconds % SECOND)};
}

static inline int run_mode(const struct mode *modes, size_t count, int argc, char **argv)
{
    for (size_t i = 0; argc == 2 && i < count; i++)
        if (strcmp(argv[1], modes[i].name) == 0) {
            modes[i].run();
            return 0;
        }
    return 2;
}

#endif
