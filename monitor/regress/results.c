#include "regress/results.h"

#include "base/text.h"

#include <inttypes.h>

const char *case_outcome_name(enum case_outcome outcome)
{
    static const char *const names[CASE_OUTCOME_COUNT] = {"passed", "regressed", "failed",
                                                          "errored"};
    return names[outcome];
}

void results_release(struct results *results)
{
    arena_release(&results->arena);
    *results = (struct results){0};
}

enum case_outcome results_outcome(const struct results *results)
{
    enum case_outcome worst = CASE_ERRORED;
    while (worst != CASE_PASSED && !results->counts[worst])
        worst--;
    return worst;
}

char *results_summary(const struct results *results)
{
    struct text text = {0};
    text_printf(&text, "%zu case%s", results->cases.count, results->cases.count == 1 ? "" : "s");
    if (results->shards > 1)
        text_printf(&text, " in shard %" PRId64 "/%" PRId64, results->shard, results->shards);
    for (enum case_outcome outcome = 0; outcome < CASE_OUTCOME_COUNT; outcome++)
        if (outcome == CASE_PASSED || results->counts[outcome])
            text_printf(&text, "%s %zu %s", outcome == CASE_PASSED ? ":" : ",",
                        results->counts[outcome], case_outcome_name(outcome));
    if (results->without_baseline)
        text_printf(&text, "; %zu without a baseline", results->without_baseline);
    return text.bytes;
}
