/* scjmon stats: prints the loops of a trace or a command, without a spec. */
#include "base/output.h"
#include "check/reading.h"
#include "cli/overview.h"
#include "cli/recording_options.h"
#include "infer/infer.h"
#include "record/executable.h"
#include "report/overview.h"
#include "trace/spool.h"

#include <string.h>

struct stats {
    const struct invocation *invocation;
    enum report_format format;
    const struct recording *recording; /* that made the trace just now, or NULL */
    const char *name;                  /* of the trace, where that is not its path; or NULL */
};

static bool save(const struct stats *stats, struct checker *checker, struct diag *diag)
{
    struct result *result = checker_finish(checker, diag);
    struct output output;
    if (!result || !output_open(&output, stats->invocation->report, diag))
        return false;
    if (stats->name)
        result->traces.items[0].name = stats->name;
    if (stats->recording) {
        result->command = stats->invocation->program[0];
        result->command_status = recording_outcome(stats->recording)->status;
    }
    report_overview(output.stream, stats->format, checker, result);
    return output_commit(&output, diag);
}

/* The figures are those of a check against the loops, so that `stats` and `check` agree. */
static int show(const struct stats *stats, const char *const *paths, size_t count)
{
    struct diag diag = {0};
    struct text loops = {0};
    struct overview overview = {0};
    if (infer_loops(paths, count, &loops, &diag) &&
        overview_open(&overview, PURPOSE_OVERVIEW, text_borrow(&loops), &diag)) {
        if (stats->recording)
            checker_set_horizon(overview.checker, recording_outcome(stats->recording)->horizon);
        if (checker_read(overview.checker, paths, count, &diag))
            save(stats, overview.checker, &diag);
    }
    overview_close(&overview);
    text_release(&loops);
    return diag.failed ? cli_fail(&diag) : 0;
}

static int show_traces(struct stats *stats)
{
    const struct invocation *invocation = stats->invocation;
    for (size_t i = 0; i < invocation->options.count; i++) {
        const char *name = invocation->options.items[i].name;
        if (strcmp(name, "format") != 0 && strcmp(name, "report") != 0)
            return cli_usage_error(invocation->command, "--%s goes with a command to run, after --",
                                   name);
    }
    const char *const *paths = invocation->operands.items;
    if (invocation->operands.count > 1)
        return show(stats, paths, invocation->operands.count);
    struct diag diag = {0};
    struct spool spool;
    stats->name = strcmp(paths[0], "-") ? paths[0] : "<stdin>";
    int status =
        spool_open(&spool, paths[0], &diag) ? show(stats, &spool.path, 1) : cli_fail(&diag);
    spool_close(&spool);
    return status;
}

/* The shim would show its loops a second time. Any word may be the program, as after `chrt`. */
static bool marks_its_own_jobs(char *const *command)
{
    bool has_probes = false;
    for (; *command && !has_probes; command++)
        has_probes = executable_inspect(*command).has_probes;
    return has_probes;
}

static int record_and_show(struct stats *stats, struct recording_options *options)
{
    options->preload_shim = options->preload_shim || !marks_its_own_jobs(options->command);
    options->output_to_stderr = stats->format != REPORT_TEXT && !stats->invocation->report;
    int status = EXIT_ERROR;
    struct recording *recording = record_to_the_end(options);
    if (recording) {
        const char *folder = recording_folder(recording);
        stats->recording = recording;
        status = show(stats, &folder, 1);
    }
    recording_destroy(recording);
    return status;
}

static int run_stats(const struct invocation *invocation)
{
    const char *format = option_text(invocation, "format");
    struct stats stats = {.invocation = invocation};
    if (format && !strcmp(format, "json"))
        stats.format = REPORT_JSON;
    else if (format && strcmp(format, "text") != 0)
        return cli_usage_error(invocation->command, "stats has no format '%s': choose text or json",
                               format);
    if (!invocation->program)
        return show_traces(&stats);

    struct diag diag = {0};
    struct recording_options options;
    int status = recording_options_read(invocation, &options, &diag)
                     ? record_and_show(&stats, &options)
                     : cli_usage_error(invocation->command, "%s", diag.text);
    recording_options_release(&options);
    return status;
}

const struct command stats_command = {
    .name = "stats",
    .summary = "show the loops of a command or a recording, without a spec",
    .description =
        "Prints each loop's period, jobs, latency and response, and names the busy or\n"
        "real-time threads in which no loop was seen. It reads the TRACEs, or runs and\n"
        "records COMMAND, with --auto unless that is linked with the probes. Ctrl-C ends\n"
        "the command, and what was recorded is still shown.\n"
        "It judges nothing: the exit status is 0, or 2 on an error.",
    .operands = "TRACE...",
    .program = PROGRAM_OR_OPERANDS,
    .shared = TAKES_REPORT,
    .options = (const struct cli_option[]){{"format", 0, "FORMAT", "text (the default) or json"},
                                           {"output", 'o', "DIR",
                                            "keep the recording in this new or empty folder"},
                                           RECORDING_OPTIONS,
                                           {0}},
    .run = run_stats,
};
