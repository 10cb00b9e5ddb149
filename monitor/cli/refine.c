/* scjmon refine: derives an S-anchor from an E-anchor. */
#include "refine/refine.h"
#include "base/printable.h"
#include "cli/command.h"
#include "spec/print.h"
#include "syntax/tree.h"

#include <string.h>

/* As comments, so that the output is still a model. */
static void explain(struct text *out, const struct derivation *derivation, enum phase last)
{
    for (size_t i = 0; i < derivation->steps.count && derivation->steps.items[i].phase <= last;
         i++) {
        const struct step *step = &derivation->steps.items[i];
        text_printf(out, "-- %s, line %d: ", phase_name(step->phase), step->place.line);
        text_add_printable(out, step->text);
        text_add(out, ".\n");
    }
    text_add(out, "\n");
}

/* The model keeps the anchor's settings, but for the channels that it has lost. */
static void print_model(struct text *out, struct spec *anchor, struct ast *model)
{
    size_t kept = 0;
    for (size_t i = 0; i < anchor->unobserved.count; i++)
        if (ast_find(model, AST_CHANNEL, anchor->unobserved.items[i]->name))
            anchor->unobserved.items[kept++] = anchor->unobserved.items[i];
    anchor->unobserved.count = kept;
    anchor->process = NULL;
    anchor->meaning = model;
    spec_print(out, anchor);
}

static int run_refine(const struct invocation *invocation)
{
    const char *wanted = option_text(invocation, "phase");
    enum phase phase = wanted ? PHASE_CF : PHASE_CONV;
    while (wanted && phase < PHASE_COUNT && strcasecmp(wanted, phase_name(phase)) != 0)
        phase++;
    if (phase == PHASE_COUNT)
        return cli_usage_error(invocation->command, "--phase is cf, ap, fw or conv, not '%s'",
                               wanted);

    struct diag diag = {0};
    struct derivation derivation;
    struct spec *spec = spec_load(invocation->operands.items[0], NULL, &diag);
    if (spec && refine(spec, &derivation, &diag)) {
        struct text text = {0};
        if (option_text(invocation, "explain"))
            explain(&text, &derivation, phase);
        print_model(&text, spec, derivation.models[phase]);
        fputs(text_borrow(&text), stdout);
        text_release(&text);
    }
    spec_destroy(spec);
    return diag.failed ? cli_fail(&diag) : 0;
}

const struct command refine_command = {
    .name = "refine",
    .summary = "derive an SCJ program from a design model",
    .description =
        "Takes an E-anchor, one Circus Time process whose actions are a safelet, a\n"
        "sequencer, missions, handlers and mission memory, and prints its S-anchor: the\n"
        "SCJ program to check recordings against. Each phase's output is a spec too.",
    .operands = "E-ANCHOR",
    .options =
        (const struct cli_option[]){
            {"phase", 0, "PHASE", "stop after cf, ap, fw or conv (the default)"},
            {"explain", 0, NULL, "list each application of a law, as comments"},
            {0}},
    .run = run_refine,
};
