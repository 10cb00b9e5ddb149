/* scjmon simulate: writes a trace that conforms to a spec, or one with a fault. */
#include "base/printable.h"
#include "cli/command.h"
#include "explore/faults.h"

#include <inttypes.h>

enum {
    MOST_EVENTS = 1000000,
    USUAL_EVENTS = 200,
    EVENTS_AN_AUTOMATON = 10,
    MOST_RUNS = 8,   /* in search of a place for the fault */
    LINES_BEFORE = 4 /* the format's, two of the heading, and the remark */
};

struct request {
    int64_t seed, events, missions;
    bool wants_fault;
    enum finding_kind kind;
};

static bool read_request(const struct invocation *invocation, struct request *request,
                         struct diag *diag)
{
    const char *kind = option_text(invocation, "fault");
    *request = (struct request){.seed = 1, .missions = 1, .wants_fault = kind != NULL};
    if (kind && !finding_kind_parse(kind, &request->kind)) {
        struct text kinds = {0};
        for (enum finding_kind known = 0; known < FINDING_KIND_COUNT; known++)
            text_printf(&kinds, "%s%s", known ? ", " : "", finding_kind_name(known));
        diag_fail(diag, NOWHERE, "--fault takes one of %s; not '%s'", text_borrow(&kinds), kind);
        text_release(&kinds);
        return false;
    }
    return option_number(invocation, "seed", 0, INT64_MAX, &request->seed, diag) &&
           option_number(invocation, "events", 1, MOST_EVENTS, &request->events, diag) &&
           option_number(invocation, "missions", 1, MOST_EVENTS, &request->missions, diag);
}

static void tell(struct place place, const char *message)
{
    struct diag line = {0};
    diag_fail(&line, place, "%s", message);
    print_printable(stderr, line.text);
    fputc('\n', stderr);
}

static void print_trace(const struct model *model, const struct request *request,
                        const struct simulation *simulation, const struct fault *fault)
{
    struct text heading = {0}, remark = {0};
    text_add(&heading, "A simulation of ");
    text_add_printable(&heading, model->spec->path);
    text_printf(&heading, ", with the seed %" PRId64 ".\n", request->seed);
    if (request->wants_fault) {
        text_printf(&remark, "fault: %s, due %s, on line %zu, of ",
                    finding_kind_name(request->kind), duration_format(fault->finding.due).text,
                    fault->event + LINES_BEFORE + 1);
        text_add_printable(&remark, symbols_name(model->symbols, fault->finding.subject));
        text_add(&heading, text_borrow(&remark));
        tell(fault->finding.place, text_borrow(&remark));
    } else if (simulation->unmet) {
        tell(simulation->unmet->place,
             "warning: the trace ends early, as no way was found to keep to this bound");
    }
    script_print(&simulation->script,
                 (struct commentary){text_borrow(&heading), text_borrow(&remark), fault->event},
                 model->symbols, stdout);
    text_release(&heading);
    text_release(&remark);
}

static bool simulate(const struct model *model, const struct request *request, struct diag *diag)
{
    struct place file = {.file = model->spec->path};
    const char *kind = finding_kind_name(request->kind);
    if (request->wants_fault && !fault_is_conceivable(model->network, request->kind))
        return diag_fail(diag, file,
                         "this spec has nothing that a fault of the kind '%s' could break", kind);
    struct simulation_options options = {
        .events = request->events
                      ? (uint64_t)request->events
                      : USUAL_EVENTS + EVENTS_AN_AUTOMATON * model->network->automata.count,
        .missions = (uint64_t)request->missions};
    struct chance chance = chance_create((uint64_t)request->seed, model->network);
    bool done = false;
    for (int run = 0; run < MOST_RUNS && !done && !diag->failed; run++) {
        struct simulation simulation;
        struct fault fault = {0};
        done = simulation_run(&simulation, model, options, &chance, diag) &&
               (!request->wants_fault ||
                fault_plant(&simulation, model, request->kind, &chance, &fault));
        if (done)
            print_trace(model, request, &simulation, &fault);
        simulation_release(&simulation);
    }
    chance_release(&chance);
    return done || diag_fail(diag, file,
                             "found no place for a fault of the kind '%s' in %d runs: another "
                             "bound may always break first, or more --events may be needed",
                             kind, MOST_RUNS);
}

static int run_simulate(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct request request;
    if (!read_request(invocation, &request, &diag))
        return cli_usage_error(invocation->command, "%s", diag.text);
    struct model *model = model_load(invocation->operands.items[0], invocation->framework, &diag);
    bool done = model && simulate(model, &request, &diag);
    model_destroy(model);
    return done ? 0 : cli_fail(&diag);
}

const struct command simulate_command = {
    .name = "simulate",
    .summary = "make up a trace that conforms to a spec, or has a fault",
    .description = "Prints a text trace of a random run of SPEC, the same for the same seed. With\n"
                   "--fault it has one fault of that kind, and both a comment in the trace and a\n"
                   "line on stderr say where. The kinds are deadline, start-by, period, budget,\n"
                   "early, order, value and memory.",
    .operands = "SPEC",
    .shared = TAKES_FRAMEWORK,
    .options =
        (const struct cli_option[]){
            {"seed", 0, "N", "of the random choices (1)"},
            {"events", 0, "N", "about how many (200, and 10 for each automaton)"},
            {"missions", 0, "N", "share the events out among so many missions (1)"},
            {"fault", 0, "KIND", "plant a fault of this kind"},
            {0}},
    .run = run_simulate,
};
