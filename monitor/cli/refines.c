/* scjmon refines: decides timed-trace refinement between two models. */
#include "base/printable.h"
#include "check/history.h"
#include "cli/command.h"
#include "explore/refinement.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_STATES = 20000000,
    MOST_STATES = 2000000000,
    LARGEST_DATUM = 1000000000
};

static bool option_data(const struct invocation *invocation, struct refinement_options *options,
                        struct diag *diag)
{
    const char *text = option_text(invocation, "data");
    if (!text)
        return true;
    char *dots = NULL, *end = NULL;
    errno = 0;
    options->least = strtoll(text, &dots, 10);
    if (dots != text && strncmp(dots, "..", 2) == 0)
        options->most = strtoll(dots + 2, &end, 10);
    if (errno || !end || end == dots + 2 || *end || options->least > options->most ||
        options->least < -LARGEST_DATUM || options->most > LARGEST_DATUM)
        return diag_fail(diag, NOWHERE,
                         "--data takes a range of whole numbers up to %d, such as 0..3, not '%s'",
                         LARGEST_DATUM, text);
    return true;
}

static bool read_options(const struct invocation *invocation, struct refinement_options *options,
                         struct diag *diag)
{
    int64_t states = DEFAULT_STATES;
    *options = (struct refinement_options){.most = 2};
    if (!option_data(invocation, options, diag) ||
        !option_duration(invocation, "step", &options->step, diag) ||
        !option_number(invocation, "max-states", 1, MOST_STATES, &states, diag))
        return false;
    options->most_states = (uint64_t)states;
    return !option_text(invocation, "step") || options->step > 0 ||
           diag_fail(diag, NOWHERE, "--step must be more than 0");
}

static void add_headline(struct text *text, const struct ideal_pair *pair, const char *relation)
{
    text_add_printable(text, pair->concrete.monitored.spec->path);
    text_printf(text, " %s ", relation);
    text_add_printable(text, pair->abstract.monitored.spec->path);
    text_add(text, ".\nCompared: ");
    for (size_t i = 0; i < pair->visible.count; i++) {
        text_add(text, i ? ", " : "");
        text_add_printable(text, symbols_name(pair->symbols, pair->visible.items[i]));
    }
    text_add(text, pair->visible.count ? ". All other events are internal.\n"
                                       : "only the passing of time, as all events are internal.\n");
}

static void print_counterexample(const struct ideal_pair *pair, const struct counterexample *found)
{
    struct text heading = {0}, remark = {0};
    add_headline(&heading, pair, "does not refine");
    if (found->is_silence) {
        text_printf(&remark, "The abstract model cannot let time pass until %s without an event.",
                    duration_format(found->parting_time).text);
    } else {
        const struct event *event = &found->script.events.items[found->parting];
        char *description = event_describe(
            &(struct engine_event){event->channel, event->count, .values = event->values},
            pair->symbols);
        text_printf(&remark, "The abstract model cannot do '%s' at %s.", description,
                    duration_format(found->parting_time).text);
        free(description);
    }
    text_printf(&heading, "%s\n", text_borrow(&remark));
    if (!found->is_confirmed)
        text_add(&heading, "`check` does not tell the two apart by this trace. It allows latency, "
                           "any order within\nan instant, internal events that come late, and "
                           "channels that a spec does not know.\n");
    script_print(&found->script,
                 (struct commentary){text_borrow(&heading), text_borrow(&remark), found->parting},
                 pair->symbols, stdout);
    text_release(&heading);
    text_release(&remark);
}

static void add_warnings(struct text *text, const struct ideal_pair *pair,
                         const struct refinement *result)
{
    if (result->time_stops_at != TIME_NONE)
        text_printf(text,
                    "Warning: the concrete model can get stuck at %s, where neither time nor a "
                    "visible event can pass.\n",
                    duration_format(result->time_stops_at).text);
    if (result->starved) {
        text_add(text, "Warning: the concrete model takes none of the values tried on '");
        text_add_printable(text, symbols_name(pair->symbols, result->starved));
        text_add(text, "' (see --data).\n");
    }
}

static void print_summary(const struct ideal_pair *pair, const struct refinement_options *options,
                          const struct refinement *result)
{
    struct text text = {0};
    bool holds = result->verdict == REFINEMENT_HOLDS;
    add_headline(&text, pair, holds ? "refines" : "may or may not refine");
    text_printf(&text,
                "Searched %s%" PRIu64 " states, with numbers in %" PRId64 "..%" PRId64
                " and time in steps of %s.\n",
                holds ? "all " : "", result->states, options->least, options->most,
                duration_format(result->step).text);
    if (holds) {
        add_warnings(&text, pair, result);
    } else {
        text_add(&text, "Stopped: ");
        text_add_printable(&text, result->obstacle.text);
        text_printf(&text,
                    ".\nNo counterexample has fewer than %u visible events, or that many and ends "
                    "before %s.\n",
                    result->events_reached, duration_format(result->time_reached).text);
    }
    fputs(text_borrow(&text), stdout);
    text_release(&text);
}

static int run_refines(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct refinement_options options;
    if (!read_options(invocation, &options, &diag))
        return cli_usage_error(invocation->command, "%s", diag.text);
    struct ideal_pair *pair = ideal_pair_load(
        invocation->operands.items[0], invocation->operands.items[1], invocation->framework, &diag);
    if (!pair)
        return cli_fail(&diag);
    struct refinement result = refinement_decide(pair, &options);
    if (result.verdict == REFINEMENT_FAILS)
        print_counterexample(pair, &result.counterexample);
    else
        print_summary(pair, &options, &result);
    refinement_release(&result);
    ideal_pair_destroy(pair);
    return (int)result.verdict;
}

const struct command refines_command = {
    .name = "refines",
    .summary = "decide whether one model refines another",
    .description =
        "Decides whether every timed trace of CONCRETE is one of ABSTRACT. The models are\n"
        "ideal: there is no latency, and the framework's events and hidden ones are\n"
        "internal and happen as soon as they can. This is trace refinement, which says\n"
        "nothing of refusals or divergence. The exit status is 0 if it holds, 1 if not,\n"
        "with the shortest counterexample as a text trace, and 3 if a limit is reached.",
    .operands = "ABSTRACT CONCRETE",
    .shared = TAKES_FRAMEWORK,
    .options =
        (const struct cli_option[]){
            {"data", 0, "FROM..TO", "the numbers to try as inputs (0..2)"},
            {"step", 0, "DURATION", "of time (half the common divisor of the bounds)"},
            {"max-states", 0, "N", "give up after so many states (20000000)"},
            {0}},
    .run = run_refines,
};
