/* scjmon translate: prints what a spec means in plain Circus Time. */
#include "cli/command.h"
#include "spec/print.h"

#include <stdio.h>

static int run_translate(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct spec *spec = spec_load_open(invocation->operands.items[0], invocation->framework, &diag);
    if (!spec)
        return cli_fail(&diag);
    struct text text = {0};
    spec_print(&text, spec);
    fputs(text_borrow(&text), stdout);
    text_release(&text);
    spec_destroy(spec);
    return 0;
}

const struct command translate_command = {
    .name = "translate",
    .summary = "print a spec's meaning in Circus Time",
    .description =
        "Prints the model that `check` monitors: for each handler or other SCJ paragraph\n"
        "its application process, composed with its framework process. The output is\n"
        "a spec of its own, with the framework, constants and settings that it needs.",
    .operands = "SPEC",
    .shared = TAKES_FRAMEWORK,
    .run = run_translate,
};
