/* Handler lists, bindings, and the YAML around a model. */
#include "base/duration.h"
#include "spec/fixture.h"
#include "support/suite.h"

#include <string.h>

#define LIST(entry) "handlers:\n  H: " entry "\n", NULL

static void handlers_keep_their_bounds(void)
{
    struct diag diag = {0};
    struct spec *spec =
        fixture_load("latency: 200us\n"
                     "handlers:\n"
                     "  A: {period: 10ms, start: 2ms, deadline: 4ms, start_by: 1ms}\n"
                     "  B: {kind: aperiodic, queue: 3}\n"
                     "  C: {period: 0.1 S}\n",
                     NULL, &diag);
    CU_ASSERT_FATAL(spec && spec->handlers.count == 3);
    if (!spec)
        return;
    const struct spec_handler *a = spec->handlers.items, *b = a + 1, *c = a + 2;
    CU_ASSERT(spec->form == SPEC_HANDLERS && a->required && a->periodic && a->place.line == 3);
    CU_ASSERT(a->period == 10000000 && a->start == 2000000);
    CU_ASSERT(a->deadline == 4000000 && a->start_by == 1000000);
    CU_ASSERT(!b->periodic && b->queue == 3 && b->deadline == TIME_NONE && b->start_by == 200000);
    CU_ASSERT(c->start == 0 && c->deadline == 100000000);
    spec_destroy(spec);
}

static void a_start_is_bounded_by_start_by_or_the_deadline(void)
{
    CU_ASSERT(means(LIST("{period: 9ms, start_by: 1ms}"), "latency 1ms component \"H\" optional"));
    CU_ASSERT(means(LIST("{period: 9ms}"), "latency 9ms as deadline"));
    CU_ASSERT(
        means(LIST("{period: 9ms, deadline: 2ms, start_by: 3ms}"), "latency 2ms as deadline"));
    CU_ASSERT(means(LIST("{kind: aperiodic}"), "latency forever"));
    CU_ASSERT(means(LIST("{kind: aperiodic, deadline: 2ms, queue: 4}"), "APEHFW(\"H\", 4, 2ms)"));
    CU_ASSERT(means("latency: 0\nhandlers: {H: {period: 9ms}}", NULL, "latency 0ns component"));
}

static void a_handler_may_have_any_name(void)
{
    CU_ASSERT(
        means("handlers: {PEHFW: {period: 1s}}", NULL, "process PEHFW_ = ((PEHFW(\"PEHFW\")"));
    CU_ASSERT(means("handlers: {System: {period: 1s}}", NULL, "process: \"System_\""));
    CU_ASSERT(means("handlers: {A: {period: 1s}, A_App: {period: 1s}}", NULL, "|| A_App_)"));
    CU_ASSERT(means("handlers: {if: {period: 1s}, é 1: {period: 1s}}", NULL, "component \"é 1\""));
    CU_ASSERT(
        means("handlers: {forever: {kind: aperiodic}, any: {period: 1s}}", NULL, "SafeletFW(any)"));
}

static void bindings_are_read(void)
{
    struct diag diag = {0};
    struct spec *spec = fixture_load(LIST("{kind: aperiodic, events: {return: 'p:end', call: "
                                          "{name: 'p:begin', where: {id: 0x1F}}}}"),
                                     &diag);
    CU_ASSERT_FATAL(spec && spec->bindings.count == 3);
    if (!spec)
        return;
    const struct binding *release = spec->bindings.items, *call = release + 1, *end = release + 2;
    CU_ASSERT(!strcmp(release->channel, "release") && !strcmp(release->name, "p:begin"));
    CU_ASSERT(!strcmp(call->channel, "handleAsyncEventCall") && call->test_count == 1);
    CU_ASSERT(!strcmp(call->tests[0].field, "id") && !strcmp(call->tests[0].value, "0x1F"));
    CU_ASSERT(!strcmp(end->name, "p:end") && !strcmp(end->handler, "H") && !end->test_count);
    spec_destroy(spec);
}

static void bad_lists_are_refused(void)
{
    CU_ASSERT(
        refused(LIST("{period: 1ms, deadlin: 1ms}"), "spec.yaml:2:20: unknown key 'deadlin'"));
    CU_ASSERT(refused(LIST("{period: 1ms, start-by: 1ms}"), "did you mean 'start_by'?"));
    CU_ASSERT(refused(LIST("{period: 10}"), "spec.yaml:2:15: period '10' has no unit"));
    CU_ASSERT(refused(LIST("{period: 0}"), "must be longer than 0"));
    CU_ASSERT(refused(LIST("{period: -1ms}"), "is negative"));
    CU_ASSERT(refused(LIST("{period: 1ms, deadline: 2ms}"), ":2:30: the deadline, 2ms, may not"));
    CU_ASSERT(refused(LIST("{deadline: 2ms}"), "needs a period, or 'kind: aperiodic'"));
    CU_ASSERT(refused(LIST(""), "needs a period"));
    CU_ASSERT(
        refused(LIST("{kind: aperiodic, period: 1ms}"), "only a periodic handler has a period"));
    CU_ASSERT(refused(LIST("{kind: aperiodc}"), "did you mean 'aperiodic'?"));
    CU_ASSERT(refused(LIST("{period: 1ms, queue: 2}"), "only an aperiodic handler has a queue"));
    CU_ASSERT(refused(LIST("{kind: aperiodic, queue: 0}"), "a whole number from 1"));
    CU_ASSERT(refused(LIST("{period: 1ms, events: {call: a}}"), "needs 'return' too"));
    CU_ASSERT(refused("handlers: [A, B]", NULL, "handlers must be a map"));
    CU_ASSERT(refused("handlers:", NULL, "handlers is empty"));
    CU_ASSERT(refused("", NULL, "spec.yaml:1:1: a spec needs 'handlers' or 'model'"));
    CU_ASSERT(refused("handlers: {H: {period: 1s}}\nconstants: {}", NULL, "needs a 'model'"));
}

#define MODEL(keys)                                                                                \
    "model: model.circus\n" keys, "-- scjmon: latency: 1ms\n"                                      \
                                  "channel tick, log\n"                                            \
                                  "const P : time\n"                                               \
                                  "const N = 2\n"                                                  \
                                  "const Names : set ID = {}\n"                                    \
                                  "const Who : ID = null\n"                                        \
                                  "process First = tick -> Skip\n"                                 \
                                  "process Clock = mu X @ tick -> wait N * P ; log -> X\n"         \
                                  "process Each = n : nat @ Skip\n"

static void the_yaml_sets_constants_and_overrides_the_model(void)
{
    CU_ASSERT(means(MODEL("constants: {P: 10 MS, N: 3}"), "const P : time = 10ms const N = 3"));
    CU_ASSERT(means(MODEL("constants: {P: 2.5}\nunit: 1ms"), "const P : time = 2.5ms"));
    CU_ASSERT(means(MODEL("constants: {P: 1ms * N}"), "const P : time = 1ms * N"));
    CU_ASSERT(means(MODEL("constants: {P: 1s, Who: two words}"), "Who : ID = \"two words\""));
    CU_ASSERT(means(MODEL("constants: {P: 1s, Names: [A, B]}"), "set ID = {\"A\", \"B\"}"));
    CU_ASSERT(means(MODEL("constants: {P: 1s}"), "process: \"Clock\" -- scjmon: latency: 1ms"));
    CU_ASSERT(means(MODEL("constants: {P: 1s}\nlatency: 3ms\nprocess: First\nunobserved: [log]"),
                    "\"First\" -- scjmon: latency: 3ms -- scjmon: unobserved: [\"log\"]"));
    CU_ASSERT(
        means("model: model.circus\nconstants: {D: 1ms}", "process P = wait D", "const D = 1ms"));
}

static void bad_models_are_refused(void)
{
    CU_ASSERT(refused(MODEL(""), "'P'"));
    CU_ASSERT(refused(MODEL("constants: {P: 10}"), "spec.yaml:2:16: P '10' has no unit"));
    CU_ASSERT(refused(MODEL("constants:\n  P: 1,5ms"), "has a comma"));
    CU_ASSERT(refused(MODEL("constants: {Wo: 1}"), "no constant 'Wo'; did you mean 'Who'?"));
    CU_ASSERT(
        refused(MODEL("process: Clok"), "spec.yaml:2:10: the model has no process 'Clok'; did"));
    CU_ASSERT(refused(MODEL("process: Each"), "Each has parameters"));
    CU_ASSERT(refused(MODEL("unobserved: [lg]"), "no channel 'lg'; did you mean 'log'?"));
    CU_ASSERT(refused("model: absent.circus", NULL, "spec.yaml:1:8: the model"));
    CU_ASSERT(refused(NULL, "channel c", "no process and no SCJ paragraph"));
    CU_ASSERT(refused(NULL, "\n-- scjmon: latncy: 1ms\n", "model.circus:2:12: unknown key"));
}

static void the_yaml_adds_to_a_models_handlers(void)
{
    static const char model[] = "aperiodic handler Alarm = begin end";
    CU_ASSERT(means("model: model.circus\nhandlers: {Alarm: {queue: 2, start_by: 1ms}}", model,
                    "APEHFW(\"Alarm\", 2, forever)"));
    CU_ASSERT(refused("model: model.circus\nhandlers: {Alrm: {}}", model, "did you mean 'Alarm'?"));
    CU_ASSERT(refused("model: model.circus\nhandlers: {Alarm: {deadline: 1s}}", model,
                      "whose bounds are in the model"));
}

int main(void)
{
    return RUN_SUITE("yaml_spec", TEST(handlers_keep_their_bounds),
                     TEST(a_start_is_bounded_by_start_by_or_the_deadline),
                     TEST(a_handler_may_have_any_name), TEST(bindings_are_read),
                     TEST(bad_lists_are_refused),
                     TEST(the_yaml_sets_constants_and_overrides_the_model),
                     TEST(bad_models_are_refused), TEST(the_yaml_adds_to_a_models_handlers));
}
