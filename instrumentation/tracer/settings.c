#include "tracer/settings.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

struct setting {
    struct setting *next;
    char *place;
    size_t size;
    char copy[];
};

static struct setting *settings;

static bool has_prefix(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* The kernel's strings lie between these two. One that putenv was given may be freed. */
static bool is_from_exec(const char *entry)
{
    return (uintptr_t)entry > getauxval(AT_RANDOM) && (uintptr_t)entry < getauxval(AT_EXECFN);
}

__attribute__((constructor)) static void copy_settings(void)
{
    for (char **entry = environ; entry && *entry; entry++) {
        if (!is_from_exec(*entry) || !(has_prefix(*entry, "LTTNG_") || has_prefix(*entry, "HOME=")))
            continue;
        size_t size = strlen(*entry) + 1;
        struct setting *setting = malloc(sizeof *setting + size);
        if (!setting)
            return;
        *setting = (struct setting){settings, *entry, size};
        memcpy(setting->copy, *entry, size);
        settings = setting;
    }
}

void settings_swap(void)
{
    for (struct setting *setting = settings; setting; setting = setting->next) {
        for (size_t i = 0; i < setting->size; i++) {
            char byte = setting->place[i];
            setting->place[i] = setting->copy[i];
            setting->copy[i] = byte;
        }
    }
}
