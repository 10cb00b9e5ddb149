/* The command line that all targets share. */
#ifndef COMMON_OPTIONS_H
#define COMMON_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

/* One named alternative. A list of them ends with a NULL name, and its first is the default. */
struct choice {
    const char *name;
    const char *meaning;
};

struct target {
    const char *name;
    const char *summary;
    int64_t cycles, at; /* defaults */
    const struct choice *faults;
    const struct choice *patterns; /* NULL if it has none */
    bool can_work_first;
};

struct options {
    int64_t cycles; /* jobs of the fastest periodic handler */
    int64_t at;     /* the cycle in which the fault strikes */
    int64_t slow;
    int fault, pattern; /* indexes into the target's lists */
    bool work_first;
};

/* Exits after --help, and with status 2 after a mistake. */
struct options options_parse(const struct target *target, int argc, char **argv);

/* Prints the mistake and exits with status 2. */
__attribute__((format(printf, 2, 3))) _Noreturn void options_refuse(const struct target *target,
                                                                    const char *format, ...);

/* Nanoseconds, stretched by --slow. */
int64_t options_us(const struct options *options, int64_t microseconds);
int64_t options_ms(const struct options *options, int64_t milliseconds);

#endif
