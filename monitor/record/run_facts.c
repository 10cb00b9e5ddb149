#include "record/run_facts.h"

#include "base/text.h"
#include "record/executable.h"

#include <ctype.h>
#include <string.h>
#include <sys/utsname.h>

enum {
    LONGEST_COMMAND = 2000
};

static void add_shell_word(struct text *line, const char *word)
{
    bool plain = *word;
    for (const char *at = word; *at; at++)
        plain &= isalnum((unsigned char)*at) || strchr("%+,-./:=@_", *at);
    text_add(line, plain ? "" : "'");
    for (const char *at = word; *at; at++)
        if (*at == '\'')
            text_add(line, "'\\''");
        else
            text_add_bytes(line, at, 1);
    text_add(line, plain ? "" : "'");
}

struct fact command_fact(char *const *command, struct arena *arena)
{
    struct text line = {0};
    for (size_t i = 0; command[i] && line.length <= LONGEST_COMMAND; i++) {
        text_add(&line, i ? " " : "");
        add_shell_word(&line, command[i]);
    }
    struct executable program = executable_inspect(command[0]);
    struct fact fact = {
        .kind = FACT_COMMAND,
        .text = arena_printf(arena, "%.*s%s", LONGEST_COMMAND, text_borrow(&line),
                             line.length > LONGEST_COMMAND ? "..." : ""),
        .flags = (program.is_static ? FACT_STATIC : 0) | (program.is_go ? FACT_GO : 0) |
                 (program.gains_privileges ? FACT_PRIVILEGED : 0) |
                 (program.is_foreign ? FACT_FOREIGN : 0),
    };
    text_release(&line);
    return fact;
}

/* As "uname -srvm" prints it. The version is where PREEMPT_RT shows. */
struct fact kernel_fact(struct arena *arena)
{
    struct utsname names = {0};
    uname(&names);
    return (struct fact){.kind = FACT_KERNEL,
                         .text = arena_printf(arena, "%s %s %s %s", names.sysname, names.release,
                                              names.version, names.machine)};
}
