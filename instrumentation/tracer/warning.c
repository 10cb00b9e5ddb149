#include "tracer/warning.h"

#include "tracer/descriptors.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

static uint32_t first_stderr;

__attribute__((constructor)) static void note_stderr(void)
{
    first_stderr = descriptor_identity(STDERR_FILENO);
}

void tracer_warn(const char *text)
{
    int saved = errno, cancellation;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
    if (descriptor_identity(STDERR_FILENO) == first_stderr)
        dprintf(STDERR_FILENO, "scjmon: warning: %s: %s\n", program_invocation_short_name, text);
    pthread_setcancelstate(cancellation, NULL);
    errno = saved;
}
