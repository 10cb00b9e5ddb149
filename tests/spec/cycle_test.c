/* Rates, `drift` and `overrun`, from a spec's text to its handlers and its network. */
#include "compile/compile.h"
#include "fixture.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char list[] = "drift: 50ppm\n"
                           "handlers:\n"
                           "  Video: {period: 60 Hz, deadline: 3kHz, overrun: skip}\n"
                           "  Audio: {period: 256 / 48000 s, drift: 1%, overrun: restart}\n"
                           "  Exact: {period: 100Hz, drift: 0}\n"
                           "  Alarm: {kind: aperiodic}\n";

static const char model[] = "channel a\n"
                            "const P = 10ms\n"
                            "periodic handler H = begin period 2 * P\n"
                            "  handleAsyncEvent = wait 1ms ; (a -> Skip) startby 0 end\n";

static struct spec *load(const char *yaml, const char *text)
{
    struct diag diag = {0};
    struct spec *spec = fixture_load(yaml, text, &diag);
    if (!spec) {
        fprintf(stderr, "%s\n", diag.text);
        abort();
    }
    return spec;
}

static void handlers_have_their_cycles(void)
{
    struct spec *spec = load(list, NULL);
    const struct spec_handler *video = spec->handlers.items, *audio = video + 1, *exact = video + 2;
    CU_ASSERT(video->period == 16666666 && video->deadline == 333333);
    CU_ASSERT_STRING_EQUAL(video->period_text, "60Hz");
    CU_ASSERT_STRING_EQUAL(audio->period_text, "256/48000s");
    CU_ASSERT(exact->period == 10000000 && !exact->period_text);
    CU_ASSERT(video->drift == 50000 && audio->drift == 10000000 && !exact->drift);
    CU_ASSERT(video->overrun == OVERRUN_SKIP && audio->overrun == OVERRUN_RESTART);
    CU_ASSERT(exact->overrun == OVERRUN_KEEP && !video[3].drift);
    spec_destroy(spec);

    spec = load("model: model.circus\nconstants: {P: 1 / 120 s}", model);
    CU_ASSERT_EQUAL(spec->handlers.items[0].period, 16666666);
    CU_ASSERT_STRING_EQUAL(spec->handlers.items[0].period_text, "60Hz");
    spec_destroy(spec);
}

static void the_keys_are_shorthand(void)
{
    CU_ASSERT(means(list, NULL, "(PEHFW(\"Video\") drift 50ppm overrun skip || Video_App)"));
    CU_ASSERT(means(list, NULL, "(PEHFW(\"Exact\") || Exact_App)"));
    CU_ASSERT(means("model: model.circus\ndrift: 5ppm", model, "PEHFW(\"H\") drift 5ppm ||"));
    CU_ASSERT(means("model: model.circus\ndrift: 5ppm\nhandlers: {H: {drift: 7ppm, overrun: skip}}",
                    model, "PEHFW(\"H\") drift 7ppm overrun skip ||"));
    CU_ASSERT(means(NULL, "-- scjmon: drift: 2ppm\nperiodic handler H = begin period 1ms end",
                    "PEHFW(\"H\") drift 2ppm ||"));
    CU_ASSERT(means("model: model.circus\nconstants: {P: 29.97 Hz}", model, "P = 29.97Hz"));
    CU_ASSERT(means("model: model.circus\nconstants: {P: 1s / 60}", model, "P = 1s / 60"));
}

static void misplaced_keys_are_refused(void)
{
    CU_ASSERT(refused("handlers: {H: {kind: aperiodic, drift: 5ppm}}", NULL,
                      "1:40: only a periodic handler has 'drift'"));
    CU_ASSERT(refused("model: model.circus\nhandlers: {H: {overrun: skip}}",
                      "aperiodic handler H = begin end", "only a periodic handler has 'overrun'"));
    CU_ASSERT(refused("handlers: {H: {period: 1ms, overrun: drop}}", NULL, "skip or restart"));
    CU_ASSERT(
        refused("drift: 50\nhandlers: {H: {period: 1ms}}", NULL, "1:8: drift '50' has no unit"));
    CU_ASSERT(refused("handlers: {H: {period: 0Hz}}", NULL, "1:24: period '0Hz' has no period"));
    CU_ASSERT(refused("handlers: {H: {period: 60Hz, deadline: 50Hz}}", NULL,
                      "20ms, may not exceed the period, 60Hz"));
    CU_ASSERT(refused("model: model.circus\ndrift: 5ppm", "process P = wait 1ms",
                      "write 'A drift 5ppm'"));
    CU_ASSERT(refused(NULL, "process P = wait 1 / 60s", "write a fraction without spaces"));
}

/* Of the operations that start timers, and of the pins. */
struct census {
    int drifting, drifting_limits, drifting_ranges, fractional, fractional_limits;
    int pins[OVERRUN_RESTART + 1];
    bool has_grid;
};

static void count_edge(struct census *census, const struct automaton *automaton,
                       const struct edge *edge)
{
    const struct location *next = &automaton->locations[edge->target];
    for (const struct op *op = edge->ops; op < edge->ops + edge->op_count; op++) {
        if (op->kind != OP_START)
            continue;
        bool is_limit = false, fractional = value_has_fraction(op->expr->value);
        for (uint32_t i = 0; i < next->running_count; i++) {
            const struct bound *bound = next->running[i].bound;
            if (next->running[i].timer != op->target)
                continue;
            is_limit = !bound->is_wait;
            census->pins[bound->overrun] += bound->pins;
        }
        census->drifting += op->drift != 0;
        census->drifting_limits += op->drift && is_limit;
        census->drifting_ranges += op->drift && op->most;
        census->fractional += fractional;
        census->fractional_limits += fractional && is_limit;
    }
}

static struct census census_of(const char *yaml, const char *text, bool ideal)
{
    struct diag diag = {0};
    struct census census = {0};
    struct symbols *symbols = symbols_create();
    struct spec *spec = load(yaml, text);
    struct network *network =
        (ideal ? network_compile_ideal : network_compile)(spec, symbols, &diag);
    CU_ASSERT_PTR_NOT_NULL(network);
    for (size_t a = 0; network && a < network->automata.count; a++) {
        const struct automaton *automaton = &network->automata.items[a];
        census.has_grid |= automaton->grid != NULL;
        for (uint32_t l = 0; l < automaton->location_count; l++)
            for (uint32_t e = 0; e < automaton->locations[l].edge_count; e++)
                count_edge(&census, automaton, &automaton->locations[l].edges[e]);
    }
    network_destroy(network);
    spec_destroy(spec);
    symbols_destroy(symbols);
    return census;
}

static void drift_is_on_waits_and_marks(void)
{
    const char *text = "channel a, b, c\n"
                       "process P = var t : time @ a -> (t := now + 5ms ; wait 60Hz ;\n"
                       "  (b -> Skip) startby 3kHz since t) drift 50ppm ; wait 1ms ; c -> Skip";
    struct census census = census_of(NULL, text, false);
    CU_ASSERT(census.drifting == 2 && !census.drifting_limits && !census.drifting_ranges);
    CU_ASSERT(census.fractional == 1 && !census.fractional_limits);
    CU_ASSERT_EQUAL(census_of(NULL, text, true).drifting, 0);
}

static void only_the_framework_is_loosened(void)
{
    struct census census = census_of(
        "model: model.circus\nhandlers: {H: {drift: 7ppm, overrun: restart}}", model, false);
    CU_ASSERT(census.has_grid && census.drifting && !census.drifting_limits);
    CU_ASSERT(census.pins[OVERRUN_RESTART] && census.pins[OVERRUN_KEEP]);
    census = census_of(NULL, model, false);
    CU_ASSERT(!census.drifting && !census.pins[OVERRUN_RESTART] && !census.pins[OVERRUN_SKIP]);
}

int main(void)
{
    return RUN_SUITE("cycle", TEST(handlers_have_their_cycles), TEST(the_keys_are_shorthand),
                     TEST(misplaced_keys_are_refused), TEST(drift_is_on_waits_and_marks),
                     TEST(only_the_framework_is_loosened));
}
