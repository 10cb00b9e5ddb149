#include "probes/stack.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    PROBE_STACK_BYTES = 16 * 1024,
    SMALLEST_PAGE = 4096,
    USUAL_STACK_BYTES = 8 * 1024 * 1024
};

/* The program's file name is the last thing on the main thread's stack. */
static bool has_room_on_main_stack(uintptr_t here)
{
    struct rlimit limit;
    uintptr_t top = getauxval(AT_EXECFN);
    return here < top && getrlimit(RLIMIT_STACK, &limit) == 0 &&
           top - here + 2 * PROBE_STACK_BYTES <
               (limit.rlim_cur == RLIM_INFINITY ? USUAL_STACK_BYTES : limit.rlim_cur);
}

__attribute__((noinline)) static void grow_stack(void)
{
    volatile char stack[PROBE_STACK_BYTES];
    for (size_t i = 0; i < sizeof stack; i += SMALLEST_PAGE)
        stack[i] = 0;
    (void)stack[0];
}

/*
 * Only the main thread's stack grows. Any other may end within a page, and asking the C library
 * where would give the thread a heap. The kernel can bring pages in without writing to them.
 */
void stack_prefault(void)
{
    int saved = errno;
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    if (has_room_on_main_stack(here)) {
        grow_stack();
    } else {
#ifdef MADV_POPULATE_WRITE
        uintptr_t size = getauxval(AT_PAGESZ), page = here / size * size;
        while (page + size + PROBE_STACK_BYTES > here &&
               madvise((void *)page, size, MADV_POPULATE_WRITE) == 0)
            page -= size;
#endif
    }
    errno = saved;
}
