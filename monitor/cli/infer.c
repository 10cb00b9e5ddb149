/* scjmon infer: drafts a YAML spec from a trace. */
#include "infer/infer.h"
#include "cli/command.h"
#include "cli/overview.h"
#include "trace/spool.h"

enum {
    MAX_MARGIN = 100000
};

/* Drafting can fail for other causes than a trace without loops, and those need no more words. */
static void explain_if_without_loops(const char *const *paths, size_t count)
{
    struct diag diag = {0};
    struct text loops = {0};
    if (!can_be_read_only_once(paths[0]) && infer_loops(paths, count, &loops, &diag) &&
        !loops.length)
        explain_lack_of_loops(paths, count);
    text_release(&loops);
}

static int run_infer(const struct invocation *invocation)
{
    struct diag diag = {0};
    int64_t margin = INFER_DEFAULT_MARGIN;
    if (!option_number(invocation, "margin", 0, MAX_MARGIN, &margin, &diag))
        return cli_usage_error(invocation->command, "%s", diag.text);
    struct text draft = {0};
    bool drafted = infer_spec(invocation->operands.items, invocation->operands.count,
                              (unsigned)margin, &draft, &diag);
    fputs(text_borrow(&draft), stdout);
    text_release(&draft);
    if (drafted)
        return 0;
    cli_fail(&diag);
    explain_if_without_loops(invocation->operands.items, invocation->operands.count);
    return EXIT_ERROR;
}

const struct command infer_command = {
    .name = "infer",
    .summary = "print a draft YAML spec for a recording",
    .description =
        "Prints a spec with the kinds and periods of the handlers in TRACE, and bounds\n"
        "a margin above the worst that it shows. They are observations: replace them\n"
        "with requirements. Other people's tracepoints are bound where their names pair\n"
        "up, as job_start and job_end do.",
    .operands = "TRACE...",
    .options =
        (const struct cli_option[]){
            {"margin", 0, "PERCENT", "how far bounds lie above the worst seen (50)"}, {0}},
    .run = run_infer,
};
