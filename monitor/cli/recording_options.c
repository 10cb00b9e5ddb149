#include "cli/recording_options.h"

#include "base/printable.h"
#include "check/no_job.h"
#include "cli/overview.h"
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

static const char *why_no_trace(const struct recording *recording)
{
    uint32_t flags = recording_command_fact(recording)->flags;
    const char *obstacle = no_job_obstacle(flags);
    if (obstacle)
        return obstacle;
    return flags & FACT_AUTO
               ? "it ended before LTTng could start in it, or LTTng could not reach its daemon"
               : "no program with LTTng-UST tracepoints started; for an unmodified one, use --auto";
}

int fail_for_want_of_trace(const struct recording *recording,
                           const struct recording_options *options)
{
    struct diag diag = {0};
    struct text end = {0};
    text_add_command_end(&end, recording_outcome(recording)->status);
    diag_fail(&diag, NOWHERE, "%s %s, and nothing was recorded: %s", options->command[0],
              text_borrow(&end), why_no_trace(recording));
    text_release(&end);
    cli_fail(&diag);
    name_unrecorded_threads(recording);
    return EXIT_ERROR;
}

struct recording *record_to_the_end(const struct recording_options *options)
{
    struct diag diag = {0};
    struct recording *recording = recording_create(options, &diag);
    if (recording && recording_launch(recording, &diag)) {
        recording_wait(recording);
        recording_close(recording, &diag);
    }
    if (diag.failed)
        cli_fail(&diag);
    else if (!recording_has_trace(recording))
        fail_for_want_of_trace(recording, options);
    else
        return recording;
    recording_destroy(recording);
    return NULL;
}

void say_where_recorded(const char *folder)
{
    fputs("scjmon: the recording is in ", stderr);
    print_printable(stderr, folder);
    fputc('\n', stderr);
}
