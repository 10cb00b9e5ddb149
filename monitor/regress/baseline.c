#include "regress/baseline.h"

#include "base/output.h"
#include "regress/peaks.h"
#include "regress/stored.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#define BASELINE_KIND "baseline"

struct record {
    const char *group, *trace;
    enum verdict verdict;
    struct timings timings;
};

struct baseline {
    struct arena arena;
    const char *path;
    ARRAY(struct record) records;
    struct peaks *by_trace, *by_verdict;
};

static bool add_record(struct baseline *baseline, json_t *json)
{
    struct arena *arena = &baseline->arena;
    struct record record = {0};
    if (!stored_text_field(arena, json, "name", &record.group) ||
        !stored_text_field(arena, json, "trace", &record.trace) ||
        !verdict_from_json(json_object_get(json, "verdict"), &record.verdict) ||
        !timings_from_json(arena, json_object_get(json, "handlers"), &record.timings))
        return false;
    ARENA_PUSH(arena, baseline->records, record);
    peaks_add(baseline->by_trace, record.group, record.trace, &record.timings);
    peaks_add(baseline->by_verdict, record.group, verdict_name(record.verdict), &record.timings);
    return true;
}

static bool read_records(struct baseline *baseline, struct diag *diag)
{
    json_t *stored = stored_load(baseline->path, BASELINE_KIND, diag);
    const json_t *cases = json_object_get(stored, "cases");
    bool valid = stored && (json_is_array(cases) || stored_is_damaged(baseline->path, 0, diag));
    for (size_t i = 0; valid && i < json_array_size(cases); i++)
        valid = add_record(baseline, json_array_get(cases, i)) ||
                stored_is_damaged(baseline->path, i + 1, diag);
    json_decref(stored);
    return valid;
}

struct baseline *baseline_load(const char *path, bool may_be_new, struct diag *diag)
{
    bool missing = access(path, F_OK) && errno == ENOENT;
    if (missing && !may_be_new) {
        diag_fail(diag, (struct place){.file = path},
                  "there is no baseline yet; --update makes it");
        return NULL;
    }
    struct baseline *baseline = xcalloc(1, sizeof *baseline);
    *baseline =
        (struct baseline){.path = path, .by_trace = peaks_create(), .by_verdict = peaks_create()};
    if (missing || read_records(baseline, diag))
        return baseline;
    baseline_destroy(baseline);
    return NULL;
}

void baseline_destroy(struct baseline *baseline)
{
    if (!baseline)
        return;
    peaks_destroy(baseline->by_trace);
    peaks_destroy(baseline->by_verdict);
    arena_release(&baseline->arena);
    free(baseline);
}

const struct timings *baseline_of_case(const struct baseline *baseline,
                                       const struct regress_case *item)
{
    return peaks_find(baseline->by_trace, item->group, item->trace);
}

const struct timings *baseline_of_peers(const struct baseline *baseline,
                                        const struct regress_case *item)
{
    return peaks_find(baseline->by_verdict, item->group, verdict_name(item->expected));
}

static void append_record(json_t *cases, struct record record)
{
    json_array_append_new(cases, json_pack("{ss ss ss so}", "name", record.group, "trace",
                                           record.trace, "verdict", verdict_name(record.verdict),
                                           "handlers", timings_to_json(&record.timings)));
}

static json_t *updated_records(const struct baseline *baseline, const struct results *results)
{
    json_t *cases = json_array();
    /* Used as sets. */
    struct peaks *renewed = peaks_create(), *troubled = peaks_create();
    const struct timings none = {0};
    for (size_t i = 0; i < results->cases.count; i++) {
        const struct regress_case *item = &results->cases.items[i];
        if (item->outcome != CASE_PASSED) {
            peaks_add(troubled, item->group, "", &none);
            continue;
        }
        peaks_add(renewed, item->group, item->trace, &none);
        append_record(
            cases, (struct record){item->group, item->trace, item->expected, item->seen.timings});
    }
    for (size_t i = 0; i < baseline->records.count; i++) {
        struct record record = baseline->records.items[i];
        if (peaks_find(troubled, record.group, "") &&
            !peaks_find(renewed, record.group, record.trace))
            append_record(cases, record);
    }
    peaks_destroy(renewed);
    peaks_destroy(troubled);
    return cases;
}

bool baseline_update(const struct baseline *baseline, const struct results *results,
                     struct diag *diag)
{
    struct output output;
    if (!output_open(&output, baseline->path, diag))
        return false;
    json_t *stored = stored_create(BASELINE_KIND);
    json_object_set_new(stored, "cases", updated_records(baseline, results));
    stored_write(output.stream, stored);
    json_decref(stored);
    return output_commit(&output, diag);
}
