#include "cli/recording_options.h"

#include "base/printable.h"
#include "record/executable.h"
#include "report/wording.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool read_size(const char *text, uint64_t *size, struct diag *diag)
{
    static const char *const units[] = {"K", "KiB", "KB", "M", "MiB", "MB", "G", "GiB", "GB"};
    char *unit = NULL;
    unsigned long long count = strtoull(text, &unit, 10);
    unit += strspn(unit, " ");
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        size_t shift = 10 * (i / 3 + 1);
        if (strcasecmp(unit, units[i]) == 0 && count <= SESSION_LARGEST_BUFFER >> shift &&
            count << shift >= SESSION_SMALLEST_BUFFER) {
            for (*size = SESSION_SMALLEST_BUFFER; *size < count << shift;)
                *size *= 2;
            return true;
        }
    }
    return diag_fail(diag, NOWHERE, "--buffer takes a size from 256K to 4G, not '%s'", text);
}

static bool check_context(const char *name, struct diag *diag)
{
    struct text known = {0};
    bool found = false;
    for (size_t i = 0; session_context_name(i); i++) {
        found |= strcmp(name, session_context_name(i)) == 0;
        text_printf(&known, "%s%s", i ? ", " : "", session_context_name(i));
    }
    if (!found)
        diag_fail(diag, NOWHERE, "there is no context '%s'; there are %s", name,
                  text_borrow(&known));
    text_release(&known);
    return found;
}

bool recording_options_read(const struct invocation *invocation, struct recording_options *options,
                            struct diag *diag)
{
    *options = (struct recording_options){
        .command = invocation->program,
        .folder = option_text(invocation, "output"),
        .preload_shim = option_text(invocation, "auto") != NULL,
        .follow = option_text(invocation, "follow") != NULL,
    };
    for (size_t i = 0; i < invocation->options.count; i++) {
        const struct given_option *given = &invocation->options.items[i];
        if (strcmp(given->name, "event") == 0)
            PUSH(options->session.events, given->value);
        else if (strcmp(given->name, "context") == 0 && check_context(given->value, diag))
            PUSH(options->session.contexts, given->value);
        else if (strcmp(given->name, "buffer") == 0)
            read_size(given->value, &options->session.buffer_size, diag);
    }
    return !diag->failed;
}

void recording_options_release(struct recording_options *options)
{
    free(options->session.events.items);
    free(options->session.contexts.items);
}

const char *no_trace_advice(const struct recording_options *options)
{
    struct executable program = executable_inspect(options->command[0]);
    if (program.gains_privileges)
        return "it gains privileges by setuid, setgid or setcap, and so ignores LTTNG_HOME and "
               "LD_PRELOAD; run a copy that does not";
    if (!options->preload_shim)
        return "no program with LTTng-UST tracepoints started; for an unmodified one, use --auto";
    if (program.is_static)
        return "it is statically linked, so --auto cannot reach it";
    if (program.is_foreign)
        return "it is built for another architecture than the shim of --auto";
    return "it ended before LTTng could start in it, or LTTng could not reach its daemon";
}

int fail_for_want_of_trace(const struct recording *recording,
                           const struct recording_options *options)
{
    struct diag diag = {0};
    struct text end = {0};
    text_add_command_end(&end, recording_outcome(recording)->status);
    diag_fail(&diag, NOWHERE, "%s %s, and nothing was recorded: %s", options->command[0],
              text_borrow(&end), no_trace_advice(options));
    text_release(&end);
    return cli_fail(&diag);
}

void say_where_recorded(const char *folder)
{
    fputs("scjmon: the recording is in ", stderr);
    print_printable(stderr, folder);
    fputc('\n', stderr);
}
