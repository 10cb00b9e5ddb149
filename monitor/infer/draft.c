#include "base/printable.h"
#include "infer/infer.h"
#include "infer/profile.h"
#include "infer/survey.h"
#include "trace/table.h"
#include "trace/text_value.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    LEAST_BOUND_NS = 1000,
    MAX_NAME_BYTES = 500 /* a YAML key, with its escapes, may have 1024 */
};

struct drafting {
    const struct survey *survey;
    unsigned margin;
    struct text listed, left_out;
    struct table names; /* that are taken */
};

/* Upwards, to so many significant digits. */
static int64_t round_up(int64_t value, int digits)
{
    int64_t unit = 1, limit = 1;
    while (digits-- > 0)
        limit *= 10;
    while (value / unit >= limit)
        unit *= 10;
    return value > 0 ? (value + unit - 1) / unit * unit : value;
}

static struct duration_text roughly(int64_t duration)
{
    return duration_format(round_up(duration, 3));
}

static int64_t bound_over(int64_t worst, unsigned margin)
{
    worst = time_max(worst, 0);
    if (worst > TIME_LIMIT / 2 / (margin / 100 + 2))
        return time_min(worst, TIME_LIMIT);
    int64_t bound = worst + worst / 100 * margin + (worst % 100 * margin + 99) / 100;
    return round_up(time_max(bound, LEAST_BOUND_NS), 2);
}

/* YAML cannot carry stray bytes, and takes some characters for line breaks or refuses them. */
static bool fits_yaml(const char *string)
{
    static const char *const UNFIT[] = {"\u2028", "\u2029", "\ufeff", "\ufffe", "\uffff"};
    struct text shown = {0};
    text_add_printable(&shown, string);
    bool fits = strcmp(text_borrow(&shown), string) == 0 && shown.length <= MAX_NAME_BYTES;
    text_release(&shown);
    for (size_t i = 0; i < COUNT_OF(UNFIT); i++)
        fits = fits && !strstr(string, UNFIT[i]);
    return fits;
}

static void add_in_comment(struct text *text, const char *string)
{
    if (fits_yaml(string)) {
        text_add(text, string);
        return;
    }
    for (size_t i = 0; string[i] && i < MAX_NAME_BYTES; i++)
        text_printf(text, string[i] >= ' ' && string[i] <= '~' ? "%c" : "\\x%02x",
                    (unsigned char)string[i]);
}

static void add_key(struct text *text, const char *name)
{
    bool plain = isalpha((unsigned char)name[0]) && strcasecmp(name, "null") != 0;
    for (const char *at = name; *at; at++)
        plain = plain && (isalnum((unsigned char)*at) || *at == '_');
    if (plain)
        text_add(text, name);
    else
        text_add_quoted(text, name);
}

static void add_range(struct text *text, const char *what, struct range range)
{
    if (range.most != TIME_NONE)
        text_printf(text, "; %s %s to %s", what, roughly(range.least).text,
                    roughly(range.most).text);
}

static void add_observations(struct text *text, const struct history *history,
                             const struct profile *profile)
{
    bool periodic = profile->kind == PROFILE_PERIODIC;
    text_printf(text, "  # Observed: %zu job%s", profile->jobs, profile->jobs == 1 ? "" : "s");
    if (periodic || !history->pairing.call)
        add_range(text, "latency", profile->latency);
    add_range(text, periodic || !history->pairing.call ? "response" : "duration",
              profile->response);
    text_add(text, ".\n");
    if (profile->phase_fitted)
        text_add(text, "  # Its releases are not in the trace: latency counts from its most "
                       "punctual call.\n");
    if (!periodic && profile->period)
        text_printf(text,
                    "  # It runs about every %s, but does not keep to a grid. If it should, list "
                    "it as periodic.\n",
                    roughly(profile->period).text);
}

static void add_warnings(struct text *text, const struct history *history,
                         const struct profile *profile)
{
    static const char FAILS[] = "  # The trace fails even this draft:";
    if (history->redeclared)
        text_printf(text, "%s it is also started with another kind, start or period.\n", FAILS);
    if (profile->overruns)
        text_printf(text, "%s jobs that outlast their period: %zu.\n", FAILS, profile->overruns);
    if (profile->latency.most != TIME_NONE && profile->latency.least < 0)
        text_printf(text, "%s it is called before its release.\n", FAILS);
    if (profile->skipped)
        text_printf(text, "%s releases without a call: %zu.\n", FAILS, profile->skipped);
    if (profile->off_grid)
        text_printf(text, "%s shifts of its grid: %zu.\n", FAILS, profile->off_grid);
    if (profile->unreleased)
        text_printf(text, "%s calls without a release: %zu.\n", FAILS, profile->unreleased);
    if (profile->fell_silent)
        text_printf(text, "%s it falls silent while its process goes on.\n", FAILS);
}

static void add_binding(struct text *text, const struct symbols *symbols, const char *role,
                        symbol event, const struct event_field *where)
{
    text_printf(text, "      %s {name: ", role);
    text_add_quoted(text, symbols_name(symbols, event));
    if (where->name) {
        text_add(text, ", where: {");
        add_key(text, symbols_name(symbols, where->name));
        text_add(text, ": ");
        if (where->kind == FIELD_TEXT)
            text_add_quoted(text, where->text);
        else
            field_format(text, where);
        text_add(text, "}");
    }
    text_add(text, "}\n");
}

static void add_bounds(struct text *text, const struct history *history,
                       const struct profile *profile, unsigned margin)
{
    int64_t limit = TIME_FOREVER;
    if (profile->kind == PROFILE_PERIODIC) {
        limit = profile->period;
        text_printf(text, "    period: %s\n", duration_format(profile->period).text);
        if (history->start > 0)
            text_printf(text, "    start: %s\n", duration_format(history->start).text);
    } else {
        text_add(text, "    kind: aperiodic\n");
        if (profile->queue > 1)
            text_printf(text, "    queue: %zu\n", profile->queue);
    }
    if (profile->response.most != TIME_NONE) {
        int64_t worst = time_max(profile->response.most, profile->latency.most);
        limit = time_min(limit, bound_over(worst, margin));
        text_printf(text, "    deadline: %s\n", duration_format(limit).text);
    }
    bool has_releases = profile->kind == PROFILE_PERIODIC || !history->pairing.call;
    if (has_releases && profile->latency.most != TIME_NONE) {
        int64_t start_by = time_min(limit, bound_over(profile->latency.most, margin));
        text_printf(text, "    start_by: %s\n", duration_format(start_by).text);
    }
}

static const char *why_left_out(const struct symbols *symbols, const struct history *history,
                                const struct profile *profile)
{
    const struct pairing *pairing = &history->pairing;
    if (profile->kind == PROFILE_TOO_FEW_JOBS)
        return "too few jobs to tell its kind";
    if (profile->kind == PROFILE_IRREGULAR)
        return "its calls follow no grid, and nothing releases it";
    bool fits = fits_yaml(symbols_name(symbols, history->name)) &&
                fits_yaml(symbols_name(symbols, pairing->call)) &&
                fits_yaml(symbols_name(symbols, pairing->ret)) &&
                fits_yaml(symbols_name(symbols, pairing->where.name)) &&
                (pairing->where.kind != FIELD_TEXT || fits_yaml(pairing->where.text));
    return fits ? NULL : "its name is too long, or cannot be printed";
}

/* Our own handlers' names are distinct and come first, so only a made-up name is ever changed. */
static void add_name(struct drafting *drafting, symbol name)
{
    struct symbols *symbols = drafting->survey->symbols;
    const char *stem = symbols_name(symbols, name);
    for (size_t number = 2; table_find(&drafting->names, name, 0); number++) {
        struct text numbered = {0};
        text_printf(&numbered, "%s_%zu", stem, number);
        name = symbols_intern(symbols, numbered.bytes);
        text_release(&numbered);
    }
    table_add(&drafting->names, name, 0, 1);
    text_add(&drafting->listed, "  ");
    add_key(&drafting->listed, symbols_name(symbols, name));
    text_add(&drafting->listed, ":\n");
}

static void add_handler(struct drafting *drafting, const struct history *history)
{
    const struct symbols *symbols = drafting->survey->symbols;
    const struct pairing *pairing = &history->pairing;
    struct profile profile = profile_measure(history);
    const char *reason = why_left_out(symbols, history, &profile);
    if (reason) {
        text_add(&drafting->left_out, "# Left out: ");
        add_in_comment(&drafting->left_out, symbols_name(symbols, history->name));
        text_printf(&drafting->left_out, " (%zu job%s): %s.\n", profile.jobs,
                    profile.jobs == 1 ? "" : "s", reason);
        return;
    }
    struct text *text = &drafting->listed;
    if (text->length)
        text_add(text, "\n");
    add_observations(text, history, &profile);
    add_warnings(text, history, &profile);
    add_name(drafting, history->name);
    add_bounds(text, history, &profile, drafting->margin);
    if (pairing->call) {
        text_printf(text, "    events:%s\n",
                    pairing->where.name && pairing->where.kind != FIELD_TEXT
                        ? " # an address or a thread's ID holds for this run only"
                        : "");
        add_binding(text, symbols, "call:  ", pairing->call, &pairing->where);
        add_binding(text, symbols, "return:", pairing->ret, &pairing->where);
    }
}

static void add_heading(struct text *text, const struct survey *survey, unsigned margin)
{
    text_printf(
        text,
        "# A draft, inferred from %" PRIu64 " events over %s.\n"
        "# These are observations, not requirements: each bound is the worst that was seen\n"
        "# plus a margin of %u%%, rounded up, and at most the period. Replace them with what\n"
        "# the system needs.\n",
        survey->events, roughly(survey->last - survey->first).text, margin);
    if (survey->cut_short)
        text_add(text, "# Those are only the trace's beginning: no more fit in memory.\n");
    if (survey->lossy)
        text_add(text, "# The trace is incomplete, so worse may have happened.\n");
    for (size_t i = 0; i < survey->notes.count; i++) {
        text_add(text, "# Note: ");
        add_in_comment(text, survey->notes.items[i]);
        text_add(text, "\n");
    }
}

static void explain_emptiness(const struct drafting *drafting, const char *path, struct diag *diag)
{
    struct place place = {.file = path};
    const char *first = strchr(text_borrow(&drafting->left_out), ':');
    if (first)
        diag_fail(diag, place, "no handler can be drafted; the first is%.*s",
                  (int)strcspn(first + 1, "\n") - 1, first + 1);
    else
        diag_fail(diag, place,
                  "no handler is among its %" PRIu64 " events: there are no jobs from the probes "
                  "or --auto, and no events that pair up like job_start and job_end, or "
                  "that recur on a grid",
                  drafting->survey->events);
}

bool infer_spec(const char *const *paths, size_t count, unsigned margin, struct text *draft,
                struct diag *diag)
{
    struct survey survey;
    struct drafting drafting = {.survey = &survey, .margin = margin};
    if (survey_read(&survey, paths, count, diag)) {
        for (size_t i = 0; i < survey.handlers.count; i++)
            add_handler(&drafting, survey.handlers.items[i]);
        if (drafting.listed.length) {
            add_heading(draft, &survey, margin);
            text_printf(draft, "handlers:\n%s%s%s", drafting.listed.bytes,
                        drafting.left_out.length ? "\n" : "", text_borrow(&drafting.left_out));
        } else {
            explain_emptiness(&drafting, paths[0], diag);
        }
    }
    text_release(&drafting.listed);
    text_release(&drafting.left_out);
    table_release(&drafting.names);
    survey_release(&survey);
    return !diag->failed;
}
