#include "runtime/program.h"

#include <stdarg.h>
#include <stdio.h>

int program_fail(struct program *program, int error, const char *format, ...)
{
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    fprintf(stderr, "scj: %s\n", cause);
    if (!program->error)
        program->error = error;
    return error;
}

#ifdef SCJ_FAULTS
void scj_inject(struct scj_context *program, struct scj_fault fault)
{
    program->program->fault = fault;
}
#endif
