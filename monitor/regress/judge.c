#include "regress/judge.h"

#include "base/duration.h"

#include <inttypes.h>
#include <string.h>

struct judge {
    struct arena *arena;
    const struct manifest_entry *entry;
    struct regress_case *item;
};

static void object(struct judge *judge, enum case_outcome outcome, const char *problem)
{
    ARENA_PUSH(judge->arena, judge->item->problems, problem);
    if (outcome > judge->item->outcome)
        judge->item->outcome = outcome;
}

static bool covers(const struct expected_findings *expected, const struct tally *tally)
{
    return expected->kind == tally->kind &&
           (!expected->subject || !strcmp(expected->subject, tally->subject));
}

static const char *describe_range(struct arena *arena, const struct expected_findings *expected)
{
    if (expected->least == expected->most)
        return arena_printf(arena, "%" PRId64, expected->least);
    if (expected->most == INT64_MAX)
        return arena_printf(arena, "at least %" PRId64, expected->least);
    return arena_printf(arena, "%" PRId64 " to %" PRId64, expected->least, expected->most);
}

static void judge_expected(struct judge *judge, const struct expected_findings *expected)
{
    const struct observation *seen = &judge->item->seen;
    int64_t count = 0;
    for (size_t i = 0; i < seen->tallies.count; i++)
        if (covers(expected, &seen->tallies.items[i]))
            count = time_add(count, seen->tallies.items[i].count); /* which saturates */
    if (count < expected->least || count > expected->most)
        object(judge, CASE_FAILED,
               arena_printf(judge->arena, "%s findings%s%s: expected %s, found %" PRId64,
                            finding_kind_name(expected->kind), expected->subject ? " of " : "",
                            expected->subject ? expected->subject : "",
                            describe_range(judge->arena, expected), count));
}

static void judge_found(struct judge *judge, const struct tally *tally)
{
    const struct manifest_entry *entry = judge->entry;
    if (entry->verdict == VERDICT_FAIL && !entry->lists_findings)
        return;
    for (size_t i = 0; i < entry->findings.count; i++)
        if (covers(&entry->findings.items[i], tally))
            return;
    const char *found =
        arena_printf(judge->arena, "%" PRId64 " unexpected %s finding%s", tally->count,
                     finding_kind_name(tally->kind), tally->count == 1 ? "" : "s");
    if (*tally->subject)
        object(judge, CASE_FAILED,
               arena_printf(judge->arena, "%s of %s%s: %s", found, tally->subject,
                            tally->count == 1 ? "" : ", the first", tally->first));
    else
        object(judge, CASE_FAILED,
               arena_printf(judge->arena, "%s past the first %d, where subjects are not kept",
                            found, MAX_TALLIED_FINDINGS));
}

static void judge_expectations(struct judge *judge)
{
    const struct observation *seen = &judge->item->seen;
    if (seen->verdict != judge->entry->verdict) {
        object(judge, CASE_FAILED,
               arena_printf(judge->arena, "the verdict is %s, not %s", verdict_name(seen->verdict),
                            verdict_name(judge->entry->verdict)));
        for (size_t i = 0; seen->verdict == VERDICT_INCONCLUSIVE && i < seen->doubts.count; i++)
            object(judge, CASE_FAILED, seen->doubts.items[i]);
    }
    for (size_t i = 0; i < judge->entry->findings.count; i++)
        judge_expected(judge, &judge->entry->findings.items[i]);
    for (size_t i = 0; i < seen->tallies.count; i++)
        judge_found(judge, &seen->tallies.items[i]);
}

/* Rounded down, so that a whole number of nanoseconds is within it exactly when it should be. */
static int64_t limit_of(int64_t baseline, struct tolerance tolerance)
{
    const int64_t million = 1000000, whole = baseline > 0 ? baseline : 0;
    int64_t growth = 0;
    if (__builtin_mul_overflow(whole / million, tolerance.millionths, &growth))
        return TIME_FOREVER;
    growth = time_add(growth, whole % million * tolerance.millionths / million);
    return time_add(baseline, time_add(growth, tolerance.slack));
}

static void judge_timing(struct judge *judge, const struct timing *before, const struct timing *now)
{
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        for (enum statistic s = 0; s < STATISTIC_COUNT; s++) {
            struct tolerance tolerance = judge->entry->tolerances[s];
            if (!tolerance.applies || before->figures[m][s] == TIME_NONE)
                continue;
            struct regression grown = {now->handler,
                                       m,
                                       s,
                                       before->figures[m][s],
                                       limit_of(before->figures[m][s], tolerance),
                                       now->figures[m][s]};
            if (grown.now <= grown.limit)
                continue;
            ARENA_PUSH(judge->arena, judge->item->regressions, grown);
            object(judge, CASE_REGRESSED,
                   arena_printf(
                       judge->arena, "%s: %s %s grew from %s to %s; the limit is %s", grown.handler,
                       measure_name(m), statistic_name(s), duration_format(grown.baseline).text,
                       duration_format(grown.now).text, duration_format(grown.limit).text));
        }
    }
}

/* Returns false if the baseline has nothing to compare the case with. */
static bool judge_against(struct judge *judge, const struct baseline *baseline)
{
    const struct timings *own = baseline_of_case(baseline, judge->item);
    const struct timings *earlier = own ? own : baseline_of_peers(baseline, judge->item);
    for (size_t i = 0; earlier && i < earlier->count; i++) {
        const struct timing *before = &earlier->items[i];
        const struct timing *now = timings_find(&judge->item->seen.timings, before->handler, i);
        if (now && now->jobs)
            judge_timing(judge, before, now);
        else if (own && before->jobs)
            object(judge, CASE_REGRESSED,
                   arena_printf(judge->arena, "%s: no job ran, where the baseline has %" PRId64,
                                before->handler, before->jobs));
    }
    return earlier != NULL;
}

void judge_results(const struct manifest *manifest, const struct baseline *baseline,
                   struct results *results)
{
    for (size_t i = 0; i < results->cases.count; i++) {
        struct regress_case *item = &results->cases.items[i];
        struct judge judge = {&results->arena, &manifest->entries.items[item->entry], item};
        const struct tolerance *tolerances = judge.entry->tolerances;
        item->expected = judge.entry->verdict;
        if (item->seen.error) {
            object(&judge, CASE_ERRORED, item->seen.error);
        } else {
            judge_expectations(&judge);
            if (baseline &&
                (tolerances[STATISTIC_P99].applies || tolerances[STATISTIC_MAX].applies))
                item->without_baseline = !judge_against(&judge, baseline);
        }
        results->counts[item->outcome]++;
        results->without_baseline += item->without_baseline;
    }
}
