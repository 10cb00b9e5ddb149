/* scjmon run: records a command and checks it. */
#include "cli/checking.h"
#include "cli/recording_options.h"
#include "cli/run_live.h"

#include <string.h>

static int check_recording(const struct invocation *invocation, const struct model *model,
                           const struct recording *recording)
{
    const char *folder = recording_folder(recording);
    return check_and_report(
        invocation, (struct checking){.model = model,
                                      .options = report_checker_options(invocation->format,
                                                                        invocation->max_findings),
                                      .traces = &folder,
                                      .trace_count = 1,
                                      .recording = recording});
}

static int record_then_check(const struct invocation *invocation, const struct model *model,
                             const struct recording_options *options)
{
    struct recording *recording = record_to_the_end(options);
    int status = recording ? check_recording(invocation, model, recording) : EXIT_ERROR;
    recording_destroy(recording);
    return status;
}

/* The spec's bindings name tracepoints, and perhaps contexts, that must be in the recording. */
static void record_what_is_bound(const struct spec *spec, struct session_options *session)
{
    for (size_t i = 0; i < spec->bindings.count; i++) {
        const struct binding *binding = &spec->bindings.items[i];
        PUSH(session->events, binding->name);
        for (size_t t = 0; t < binding->test_count; t++)
            for (size_t c = 0; session_context_name(c); c++)
                if (!strcmp(binding->tests[t].field, session_context_name(c)))
                    PUSH(session->contexts, session_context_name(c));
    }
}

static int run_and_check(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct recording_options options;
    struct model *model = NULL;
    int status = 0;
    if (!recording_options_read(invocation, &options, &diag) ||
        !live_options_read(invocation, &options.session, &diag)) {
        status = cli_usage_error(invocation->command, "%s", diag.text);
    } else if ((model = model_load(invocation->operands.items[0], invocation->framework, &diag))) {
        options.output_to_stderr = invocation->format != REPORT_TEXT &&
                                   (!invocation->report || options.session.live_timer);
        record_what_is_bound(model->spec, &options.session);
        status = options.session.live_timer ? run_live(invocation, model, &options)
                                            : record_then_check(invocation, model, &options);
    } else {
        status = cli_fail(&diag);
    }
    model_destroy(model);
    recording_options_release(&options);
    return status;
}

const struct command run_command = {
    .name = "run",
    .summary = "record a command and check it",
    .description = "Runs COMMAND, records it and its children, and checks the recording against\n"
                   "SPEC. Ctrl-C ends the command, and what was recorded is still checked.\n"
                   "The exit status is the verdict's; the report gives the command's own.",
    .operands = "SPEC",
    .program = PROGRAM_AFTER_OPERANDS,
    .without_spec = "scjmon stats -- COMMAND...",
    .shared = TAKES_CHECK_OPTIONS,
    .options = (const struct cli_option[]){{"output", 'o', "DIR",
                                            "keep the recording in this new or empty folder"},
                                           RECORDING_OPTIONS,
                                           LIVE_OPTIONS,
                                           {0}},
    .run = run_and_check,
};
