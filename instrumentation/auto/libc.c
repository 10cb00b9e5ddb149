#include "auto/libc.h"

#include <dlfcn.h>

static struct libc next;

static void look_up(void)
{
#define LOOK_UP(name) *(void **)&next.name = dlsym(RTLD_NEXT, #name);
    WRAPPED_FUNCTIONS(LOOK_UP)
#undef LOOK_UP
}

const struct libc *libc(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, look_up);
    return &next;
}
