/* scjmon compile: shows the automata that a spec becomes. */
#include "check/model.h"
#include "cli/command.h"
#include "explore/listing.h"

static bool has_automaton(const struct network *network, symbol name)
{
    for (size_t i = 0; i < network->automata.count; i++)
        if (network->automata.items[i].name == name)
            return true;
    return false;
}

static int run_compile(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct model *model = model_load(invocation->operands.items[0], invocation->framework, &diag);
    if (!model)
        return cli_fail(&diag);
    const char *only = option_text(invocation, "only");
    symbol name = only ? symbols_intern(model->symbols, only) : NO_SYMBOL;
    if (only && !has_automaton(model->network, name))
        diag_fail(&diag, (struct place){.file = model->spec->path},
                  "there is no automaton '%s': without --only, they are all named", only);
    else if (option_text(invocation, "dot"))
        network_print_dot(stdout, model->network, name);
    else if (only || option_text(invocation, "list"))
        network_print_listing(stdout, model->network, name);
    else
        network_print_table(stdout, model->network);
    model_destroy(model);
    return diag.failed ? cli_fail(&diag) : 0;
}

const struct command compile_command = {
    .name = "compile",
    .summary = "show the timed automata that a spec becomes",
    .description =
        "Prints the size of each automaton that `check` runs for SPEC; or their locations\n"
        "and edges, as a listing or as a graph: scjmon compile --dot SPEC | dot -Tsvg",
    .operands = "SPEC",
    .shared = TAKES_FRAMEWORK,
    .options = (const struct cli_option[]){{"list", 0, NULL, "list every location and edge"},
                                           {"dot", 0, NULL, "print a graph for Graphviz"},
                                           {"only", 0, "NAME", "list or draw just this automaton"},
                                           {0}},
    .run = run_compile,
};
