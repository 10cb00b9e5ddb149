/* scjmon lint: checks a spec without a trace. */
#include "lint/lint.h"
#include "base/printable.h"
#include "check/model.h"
#include "cli/command.h"

static void print_report(const struct lint_report *report)
{
    for (size_t i = 0; i < report->messages.count; i++) {
        const struct lint_message *message = &report->messages.items[i];
        print_printable(stdout, message->place.file);
        if (message->place.line)
            printf(":%d:%d", message->place.line, message->place.column);
        printf(": %s: ", message->warning ? "warning" : "note");
        print_printable(stdout, message->text);
        putchar('\n');
    }
    if (report->warnings)
        printf("%zu warning%s\n", report->warnings, report->warnings == 1 ? "" : "s");
    else
        puts("no warnings");
}

static int run_lint(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct model *model = model_load(invocation->operands.items[0], invocation->framework, &diag);
    if (!model)
        return cli_fail(&diag);
    struct lint_report *report =
        lint_report_create(model->spec, option_text(invocation, "overlap"));
    print_report(report);
    int status = report->warnings > 0;
    lint_report_destroy(report);
    model_destroy(model);
    return status;
}

const struct command lint_command = {
    .name = "lint",
    .summary = "check a spec without a trace",
    .description =
        "Compiles SPEC, says which of the paper's four patterns it follows, and warns of\n"
        "broken lockstep conditions, bounds that contradict each other, and handlers\n"
        "that nothing registers or releases. The exit status is 1 after a warning.",
    .operands = "SPEC",
    .shared = TAKES_FRAMEWORK,
    .options =
        (const struct cli_option[]){{"overlap", 0, NULL, "let released handlers outlast the cycle"},
                                    {0}},
    .run = run_lint,
};
