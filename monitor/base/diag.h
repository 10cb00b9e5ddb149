/* Errors with their place and cause. Stages fill a diag; only the front ends print it. */
#ifndef BASE_DIAG_H
#define BASE_DIAG_H

#include <stdarg.h>
#include <stdbool.h>

/* Lines and columns count from 1. A part that is not known is 0 or NULL. */
struct place {
    const char *file;
    int line, column;
};

#define NOWHERE ((struct place){0})

struct diag {
    bool failed;
    char text[1024]; /* "file:line:column: message", without a newline */
};

/* Keeps the first error only, since later ones tend to follow from it. Always returns false. */
bool diag_fail(struct diag *diag, struct place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
bool diag_vfail(struct diag *diag, struct place place, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

#endif
