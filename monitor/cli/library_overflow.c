/*
 * libbabeltrace2 2.0.4 gives each stream a GArray with a slot for every sequence's length, sizes it
 * once, and writes past its end when live metadata brings further event classes. The command's
 * g_array_new takes the place of GLib's, and leaves room behind arrays of that kind.
 */
#include <dlfcn.h>
#include <stdint.h>

enum {
    SPARE_SLOTS = 512
};

__attribute__((visibility("default"))) void *g_array_new(int terminated, int cleared,
                                                         unsigned element_size);

void *g_array_new(int terminated, int cleared, unsigned element_size)
{
    void *(*sized_new)(int, int, unsigned, unsigned);
    *(void **)&sized_new = dlsym(RTLD_NEXT, "g_array_sized_new");
    return sized_new(terminated, cleared, element_size,
                     !terminated && cleared && element_size == sizeof(uint64_t) ? SPARE_SLOTS : 0);
}
