/* What a program's file says about how it can be recorded. Its libraries are not looked at. */
#ifndef RECORD_EXECUTABLE_H
#define RECORD_EXECUTABLE_H

#include <stdbool.h>
#include <stdint.h>

/* All zeros for a script, and for a word that names no program. */
struct executable {
    bool is_foreign;       /* built for another word size or processor than ours */
    bool is_static;        /* it has no dynamic loader */
    bool gains_privileges; /* so the loader and LTTng ignore its environment */
    bool is_go;            /* its runtime makes system calls without the C library */
    bool has_probes, has_tracer, locks_memory;
    uint64_t size; /* in memory */
};

/* Searches PATH, as child_start does. */
struct executable executable_inspect(const char *name);

#endif
