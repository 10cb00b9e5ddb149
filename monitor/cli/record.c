/* scjmon record: runs a command and keeps its recording. */
#include "cli/overview.h"
#include "cli/recording_options.h"
#include "report/wording.h"

#include <inttypes.h>

static void summarise(const struct recording *recording, const char *folder)
{
    const struct recording_outcome *outcome = recording_outcome(recording);
    struct text end = {0};
    text_add_command_end(&end, outcome->status);
    fprintf(stderr, "scjmon: the command %s\n", text_borrow(&end));
    text_release(&end);
    if (outcome->discarded)
        fprintf(stderr, "scjmon: %" PRIu64 " events were lost; try a larger --buffer\n",
                outcome->discarded);
    if (outcome->is_unclosed)
        fputs("scjmon: warning: " UNCLOSED_RECORDING "\n", stderr);
    say_where_recorded(folder);
}

static int record(const struct recording_options *options)
{
    struct recording *recording = record_to_the_end(options);
    if (!recording)
        return EXIT_ERROR;
    summarise(recording, options->folder);
    explain_if_without_jobs(recording_folder(recording));
    recording_destroy(recording);
    return 0;
}

static int run_record(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct recording_options options;
    int status = 0;
    if (!recording_options_read(invocation, &options, &diag))
        status = cli_usage_error(invocation->command, "%s", diag.text);
    else if (!options.folder)
        status = cli_usage_error(invocation->command, "record needs a folder: -o DIR");
    else
        status = record(&options);
    recording_options_release(&options);
    return status;
}

const struct command record_command = {
    .name = "record",
    .summary = "run a command and record it",
    .description = "Runs COMMAND and records it and its children into DIR, through an LTTng\n"
                   "session daemon of its own. Ctrl-C ends the command and keeps the recording.\n"
                   "The exit status is 0 if a recording was made, however the command ended.",
    .operands = "",
    .program = PROGRAM_AFTER_OPERANDS,
    .options = (const struct cli_option[]){{"output", 'o', "DIR", "a new or empty folder"},
                                           RECORDING_OPTIONS,
                                           {0}},
    .run = run_record,
};
