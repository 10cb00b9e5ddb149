#include "regress/stored.h"

#include "base/duration.h"
#include "base/input.h"
#include "base/printable.h"
#include "report/json.h"

#include <string.h>

enum {
    STORED_FORMAT = 1,
    STORED_MAX_BYTES = 1 << 30
};

#define RESULTS_KIND "results"

const char *stored_text(struct arena *arena, const char *text)
{
    struct text printable = {0};
    text_add_printable(&printable, text);
    const char *copy = arena_strdup(arena, text_borrow(&printable));
    text_release(&printable);
    return copy;
}

json_t *stored_create(const char *kind)
{
    return json_pack("{si ss}", "format", STORED_FORMAT, "kind", kind);
}

void stored_write(FILE *out, const json_t *stored)
{
    json_dumpf(stored, out, JSON_INDENT(1));
    fputc('\n', out);
}

json_t *stored_load(const char *path, const char *kind, struct diag *diag)
{
    struct text text = {0};
    json_error_t error;
    json_t *stored = NULL;
    if (input_read_file(path, STORED_MAX_BYTES, &text, diag) &&
        !(stored = json_loads(text_borrow(&text), JSON_REJECT_DUPLICATES, &error)))
        diag_fail(diag, (struct place){path, error.line, error.column > 0 ? error.column : 1},
                  "invalid JSON: %s", error.text);
    text_release(&text);
    if (!stored)
        return NULL;

    const char *found = "";
    json_int_t format = 0;
    if (json_unpack(stored, "{sI ss}", "format", &format, "kind", &found) ||
        strcmp(found, kind) != 0 || format < 1)
        diag_fail(diag, (struct place){.file = path}, "this is not a %s file of 'scjmon regress'",
                  kind);
    else if (format > STORED_FORMAT)
        diag_fail(diag, (struct place){.file = path},
                  "format %lld needs a newer scjmon; this one reads format %d", format,
                  STORED_FORMAT);
    else
        return stored;
    json_decref(stored);
    return NULL;
}

bool stored_is_damaged(const char *path, size_t item, struct diag *diag)
{
    struct place place = {.file = path};
    return item ? diag_fail(diag, place, "case %zu has a missing or invalid field", item)
                : diag_fail(diag, place, "a field or a case is missing or invalid");
}

static bool text_from_json(struct arena *arena, const json_t *json, const char **text)
{
    if (json_is_string(json))
        *text = stored_text(arena, json_string_value(json));
    return json_is_string(json);
}

bool stored_text_field(struct arena *arena, const json_t *json, const char *key, const char **text)
{
    return text_from_json(arena, json_object_get(json, key), text);
}

static bool number_field(const json_t *json, const char *key, int64_t least, int64_t *number)
{
    const json_t *field = json_object_get(json, key);
    *number = json_integer_value(field);
    return json_is_integer(field) && *number >= least && *number <= TIME_FOREVER;
}

static bool size_field(const json_t *json, const char *key, size_t *size)
{
    int64_t number = 0;
    bool valid = number_field(json, key, 0, &number) && number <= MAX_CASES;
    *size = (size_t)number;
    return valid;
}

bool verdict_from_json(const json_t *json, enum verdict *verdict)
{
    static const enum verdict verdicts[] = {VERDICT_PASS, VERDICT_FAIL, VERDICT_INCONCLUSIVE};
    for (size_t i = 0; json_is_string(json) && i < COUNT_OF(verdicts); i++) {
        *verdict = verdicts[i];
        if (!strcmp(json_string_value(json), verdict_name(*verdict)))
            return true;
    }
    return false;
}

struct measure_key {
    char text[16];
};

static struct measure_key measure_key(enum measure measure)
{
    struct measure_key key;
    snprintf(key.text, sizeof key.text, "%s_ns", measure_name(measure));
    return key;
}

json_t *timings_to_json(const struct timings *timings)
{
    json_t *handlers = json_object();
    for (size_t i = 0; i < timings->count; i++) {
        const struct timing *timing = &timings->items[i];
        json_t *handler = json_pack("{sI}", "jobs", (json_int_t)timing->jobs);
        for (enum measure m = 0; m < MEASURE_COUNT; m++) {
            json_t *figures = json_object();
            for (enum statistic s = 0; s < STATISTIC_COUNT; s++) {
                json_object_set_new(figures, statistic_name(s),
                                    time_to_json(timing->figures[m][s]));
            }
            json_object_set_new(handler, measure_key(m).text, figures);
        }
        json_object_set_new(handlers, timing->handler, handler);
    }
    return handlers;
}

static bool timing_from_json(const json_t *json, struct timing *timing)
{
    for (enum measure m = 0; m < MEASURE_COUNT; m++) {
        const json_t *figures = json_object_get(json, measure_key(m).text);
        for (enum statistic s = 0; s < STATISTIC_COUNT; s++) {
            timing->figures[m][s] = TIME_NONE;
            if (!json_is_null(json_object_get(figures, statistic_name(s))) &&
                !number_field(figures, statistic_name(s), -TIME_FOREVER, &timing->figures[m][s]))
                return false;
        }
    }
    return number_field(json, "jobs", 0, &timing->jobs);
}

bool timings_from_json(struct arena *arena, json_t *json, struct timings *timings)
{
    for (void *at = json_object_iter(json); at; at = json_object_iter_next(json, at)) {
        struct timing timing = {.handler = stored_text(arena, json_object_iter_key(at))};
        if (!timing_from_json(json_object_iter_value(at), &timing))
            return false;
        ARENA_PUSH(arena, *timings, timing);
    }
    return json_is_object(json);
}

static json_t *texts_to_json(const char *const *texts, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_string(texts[i]));
    return list;
}

json_t *observation_to_json(const struct observation *seen)
{
    if (seen->error)
        return json_pack("{ss}", "error", seen->error);
    json_t *tallies = json_array();
    for (size_t i = 0; i < seen->tallies.count; i++) {
        const struct tally *tally = &seen->tallies.items[i];
        json_array_append_new(tallies,
                              json_pack("{ss ss sI ss}", "kind", finding_kind_name(tally->kind),
                                        "subject", tally->subject, "count",
                                        (json_int_t)tally->count, "first", tally->first));
    }
    return json_pack("{ss sI so so so}", "verdict", verdict_name(seen->verdict), "events",
                     (json_int_t)seen->events, "findings", tallies, "doubts",
                     texts_to_json(seen->doubts.items, seen->doubts.count), "handlers",
                     timings_to_json(&seen->timings));
}

static bool tally_from_json(struct arena *arena, const json_t *json, struct tally *tally)
{
    const char *kind = json_string_value(json_object_get(json, "kind"));
    return kind && finding_kind_parse(kind, &tally->kind) &&
           stored_text_field(arena, json, "subject", &tally->subject) &&
           number_field(json, "count", 0, &tally->count) &&
           stored_text_field(arena, json, "first", &tally->first);
}

bool observation_from_json(struct arena *arena, json_t *json, struct observation *seen)
{
    *seen = (struct observation){0};
    if (stored_text_field(arena, json, "error", &seen->error))
        return true;
    const json_t *tallies = json_object_get(json, "findings");
    const json_t *doubts = json_object_get(json, "doubts");
    for (size_t i = 0; i < json_array_size(tallies); i++) {
        ARENA_PUSH(arena, seen->tallies, (struct tally){0});
        if (!tally_from_json(arena, json_array_get(tallies, i), &seen->tallies.items[i]))
            return false;
    }
    for (size_t i = 0; i < json_array_size(doubts); i++) {
        ARENA_PUSH(arena, seen->doubts, NULL);
        if (!text_from_json(arena, json_array_get(doubts, i), &seen->doubts.items[i]))
            return false;
    }
    return json_is_array(tallies) && json_is_array(doubts) &&
           verdict_from_json(json_object_get(json, "verdict"), &seen->verdict) &&
           number_field(json, "events", 0, &seen->events) &&
           timings_from_json(arena, json_object_get(json, "handlers"), &seen->timings);
}

static json_t *case_to_json(const struct regress_case *item)
{
    json_t *regressions = json_array();
    for (size_t i = 0; i < item->regressions.count; i++) {
        const struct regression *regression = &item->regressions.items[i];
        json_array_append_new(regressions,
                              json_pack("{ss ss ss sI sI sI}", "handler", regression->handler,
                                        "measure", measure_name(regression->measure), "statistic",
                                        statistic_name(regression->statistic), "baseline_ns",
                                        (json_int_t)regression->baseline, "limit_ns",
                                        (json_int_t)regression->limit, "now_ns",
                                        (json_int_t)regression->now));
    }
    json_t *json = json_pack("{ss ss ss sI ss so so ss}", "name", item->group, "spec", item->spec,
                             "trace", item->trace, "entry", (json_int_t)item->entry, "outcome",
                             case_outcome_name(item->outcome), "problems",
                             texts_to_json(item->problems.items, item->problems.count),
                             "regressions", regressions, "expected", verdict_name(item->expected));
    json_object_set_new(json, "without_baseline", json_boolean(item->without_baseline));
    json_object_update_new(json, observation_to_json(&item->seen));
    return json;
}

static bool case_from_json(struct arena *arena, json_t *json, struct regress_case *item)
{
    return stored_text_field(arena, json, "name", &item->group) &&
           stored_text_field(arena, json, "spec", &item->spec) &&
           stored_text_field(arena, json, "trace", &item->trace) &&
           size_field(json, "entry", &item->entry) &&
           verdict_from_json(json_object_get(json, "expected"), &item->expected) &&
           observation_from_json(arena, json, &item->seen);
}

void results_write_json(FILE *out, const struct results *results)
{
    json_t *stored = stored_create(RESULTS_KIND), *counts = json_object(), *cases = json_array();
    for (enum case_outcome outcome = 0; outcome < CASE_OUTCOME_COUNT; outcome++)
        json_object_set_new(counts, case_outcome_name(outcome),
                            json_integer((json_int_t)results->counts[outcome]));
    for (size_t i = 0; i < results->cases.count; i++)
        json_array_append_new(cases, case_to_json(&results->cases.items[i]));
    json_object_update_new(
        stored,
        json_pack("{ss ss so s{sI sI sI ss ss} so}", "manifest", results->manifest, "outcome",
                  case_outcome_name(results_outcome(results)), "counts", counts, "shard", "number",
                  (json_int_t)results->shard, "of", (json_int_t)results->shards, "all_cases",
                  (json_int_t)results->corpus_size, "request", results->request, "corpus",
                  results->corpus, "cases", cases));
    stored_write(out, stored);
    json_decref(stored);
}

static bool head_from_json(struct arena *arena, const json_t *json, struct results *results)
{
    const json_t *shard = json_object_get(json, "shard");
    if (!stored_text_field(arena, json, "manifest", &results->manifest) ||
        !stored_text_field(arena, shard, "request", &results->request) ||
        !stored_text_field(arena, shard, "corpus", &results->corpus) ||
        !size_field(shard, "all_cases", &results->corpus_size) ||
        !number_field(shard, "number", 1, &results->shard) ||
        !number_field(shard, "of", results->shard, &results->shards) || results->shards > MAX_CASES)
        return false;
    const json_t *cases = json_object_get(json, "cases");
    int64_t share =
        ((int64_t)results->corpus_size + results->shards - results->shard) / results->shards;
    return results->corpus_size && json_is_array(cases) && (int64_t)json_array_size(cases) == share;
}

bool results_load(struct arena *arena, const char *path, struct results *results, struct diag *diag)
{
    json_t *stored = stored_load(path, RESULTS_KIND, diag);
    const json_t *cases = json_object_get(stored, "cases");
    bool valid =
        stored && (head_from_json(arena, stored, results) || stored_is_damaged(path, 0, diag));
    for (size_t i = 0; valid && i < json_array_size(cases); i++) {
        struct regress_case item = {0};
        valid = case_from_json(arena, json_array_get(cases, i), &item) ||
                stored_is_damaged(path, i + 1, diag);
        ARENA_PUSH(arena, results->cases, item);
    }
    json_decref(stored);
    return valid;
}
