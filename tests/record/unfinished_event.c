/* Dies of SIGSEGV while it writes an event, as any thread may when its process is killed. */
#define LTTNG_UST_TRACEPOINT_CREATE_PROBES
#define LTTNG_UST_TRACEPOINT_DEFINE
#include "record/unfinished_event.h"

#include <signal.h>
#include <sys/mman.h>

int main(void)
{
    const char *unreadable = mmap(NULL, 16, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    signal(SIGSEGV, SIG_DFL); /* and not a sanitizer's handler */
    lttng_ust_tracepoint(unfinished, event, unreadable);
    return 0;
}
