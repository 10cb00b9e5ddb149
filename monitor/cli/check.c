/* scjmon check: checks recordings and text traces against a spec. */
#include "cli/checking.h"

#include <string.h>

static bool read_window_end(const char *text, size_t length, int64_t *time, struct diag *diag)
{
    const char *cause = length ? duration_parse(text, length, 0, time) : NULL;
    return !cause || diag_fail(diag, NOWHERE, "--window: '%.*s' %s", (int)length, text, cause);
}

static bool read_window(const struct invocation *invocation, struct checker_options *options,
                        struct diag *diag)
{
    const char *text = option_text(invocation, "window");
    if (!text)
        return true;
    if (!options->keep_window)
        return diag_fail(diag, NOWHERE, "--window goes with --format trace-event");
    const char *dots = strstr(text, "..");
    if (!dots)
        return diag_fail(diag, NOWHERE, "--window takes FROM..TO, such as 2s..2.5s, not '%s'",
                         text);
    return read_window_end(text, (size_t)(dots - text), &options->window_from, diag) &&
           read_window_end(dots + 2, strlen(dots + 2), &options->window_to, diag) &&
           (options->window_from <= options->window_to ||
            diag_fail(diag, NOWHERE, "--window: '%s' ends before it begins", text));
}

static int run_check(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct checker_options options =
        report_checker_options(invocation->format, invocation->max_findings);
    if (!read_window(invocation, &options, &diag))
        return cli_usage_error(invocation->command, "%s", diag.text);
    struct model *model = model_load(invocation->operands.items[0], invocation->framework, &diag);
    if (!model)
        return cli_fail(&diag);
    int status = check_and_report(invocation,
                                  (struct checking){.model = model,
                                                    .options = options,
                                                    .traces = invocation->operands.items + 1,
                                                    .trace_count = invocation->operands.count - 1});
    model_destroy(model);
    return status;
}

const struct command check_command = {
    .name = "check",
    .summary = "check recordings against a spec",
    .description = "Checks each TRACE against SPEC, a .yaml, .circus or .tex file. A TRACE is a\n"
                   "folder that holds CTF at any depth, a text trace, or - for text on stdin.\n"
                   "The exit status is 0 for pass, 1 for fail and 3 for inconclusive.",
    .operands = "SPEC TRACE...",
    .without_spec = "scjmon stats TRACE",
    .shared = TAKES_CHECK_OPTIONS,
    .options =
        (const struct cli_option[]){
            {"window", 0, "FROM..TO", "the span that --format trace-event exports"}, {0}},
    .run = run_check,
};
