#include "regress/manifest.h"

#include "base/duration.h"
#include "regress/stored.h"
#include "yaml/fields.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MANIFEST_FORMAT = 1,
    MAX_PERCENT = 1000000
};

static const char *skip_blanks(const char *text)
{
    return text + strspn(text, " \t");
}

/* One side of "10% + 50us". Returns NULL, or a phrase that can follow the text. */
static const char *parse_term(const char *text, size_t length, struct tolerance *tolerance)
{
    while (length && strchr(" \t", text[length - 1]))
        length--;
    if (!length || *text == '-')
        return "is not a tolerance";
    if (text[length - 1] != '%') {
        int64_t slack = 0;
        const char *cause = duration_parse(text, length, 0, &slack);
        tolerance->slack = time_add(tolerance->slack, slack);
        return cause;
    }
    char *end = NULL;
    double percent = strtod(text, &end);
    if (*end == ',')
        return "has a comma where a decimal point belongs";
    if (end == text || end != text + strspn(text, "0123456789.") ||
        skip_blanks(end) != text + length - 1)
        return "is not a tolerance";
    if (percent > MAX_PERCENT)
        return "is too large";
    tolerance->millionths += (int64_t)(percent * 2e4 + 1) / 2;
    return NULL;
}

static bool read_tolerance(const struct yaml_value *value, struct tolerance *tolerance,
                           struct diag *diag)
{
    const char *text = "none";
    if (!yaml_text(value, "a tolerance", &text, diag))
        return false;
    *tolerance = (struct tolerance){.applies = strcasecmp(text, "none") != 0};
    if (!tolerance->applies)
        return true;
    size_t first = strcspn(text, "+");
    const char *second = text[first] ? skip_blanks(text + first + 1) : NULL;
    const char *cause = parse_term(text, first, tolerance);
    if (!cause && second)
        cause = strchr(second, '+') ? "has more than two parts"
                                    : parse_term(second, strlen(second), tolerance);
    return !cause || diag_fail(diag, value->place,
                               "'%s' %s (tolerances are like 10%%, 50us, "
                               "10%% + 50us or none)",
                               text, cause);
}

static bool read_tolerances(const struct yaml_value *value, struct tolerance *tolerances,
                            struct diag *diag)
{
    if (!value)
        return true;
    bool apart = value->kind == YAML_MAP;
    return (!apart || yaml_check_keys(value, "a tolerance", KEYS("p99", "max"), diag)) &&
           read_tolerance(apart ? yaml_find(value, "p99") : value, &tolerances[STATISTIC_P99],
                          diag) &&
           read_tolerance(apart ? yaml_find(value, "max") : value, &tolerances[STATISTIC_MAX],
                          diag);
}

/* Returns what follows the number, or NULL if there is none. */
static const char *parse_count(const char *text, int64_t *count)
{
    size_t digits = strspn(text, "0123456789");
    *count = strtoll(text, NULL, 10);
    return digits && digits < 19 ? skip_blanks(text + digits) : NULL;
}

static bool read_count(const struct yaml_value *value, struct expected_findings *expected,
                       struct diag *diag)
{
    const char *text = "1..";
    if (!yaml_text(value, "count", &text, diag))
        return false;
    const char *rest = parse_count(text, &expected->least);
    expected->most = expected->least;
    if (rest && !strncmp(rest, "..", 2)) {
        rest = skip_blanks(rest + 2);
        expected->most = INT64_MAX;
        if (*rest)
            rest = parse_count(rest, &expected->most);
    }
    return (rest && !*rest && expected->least <= expected->most) ||
           diag_fail(diag, value->place, "a count is like 3, 1..5 or 2.., not '%s'", text);
}

static bool read_kind(const struct yaml_value *value, enum finding_kind *kind, struct diag *diag)
{
    const char *names[FINDING_KIND_COUNT + 1] = {0};
    for (enum finding_kind each = 0; each < FINDING_KIND_COUNT; each++)
        names[each] = finding_kind_name(each);
    int index = 0;
    bool known = yaml_choice(value, "kind", names, &index, diag);
    *kind = (enum finding_kind)index;
    return known;
}

static bool read_finding(struct arena *arena, const struct yaml_value *value,
                         struct expected_findings *expected, struct diag *diag)
{
    if (value->kind == YAML_SCALAR)
        return read_kind(value, &expected->kind, diag) && read_count(NULL, expected, diag);
    const struct yaml_value *kind = yaml_find(value, "kind");
    if (!yaml_check_keys(value, "a finding", KEYS("kind", "subject", "count"), diag) ||
        !yaml_text(yaml_find(value, "subject"), "subject", &expected->subject, diag))
        return false;
    if (!kind)
        return diag_fail(diag, value->place, "this finding needs a kind");
    if (expected->subject)
        expected->subject = stored_text(arena, expected->subject);
    return read_kind(kind, &expected->kind, diag) &&
           read_count(yaml_find(value, "count"), expected, diag);
}

/* Where a list belongs, a single item stands for a list of one. */
static size_t count_items(const struct yaml_value *value)
{
    return !value || value->kind == YAML_NULL ? 0 : value->kind == YAML_LIST ? value->count : 1;
}

static const struct yaml_value *nth_item(const struct yaml_value *value, size_t index)
{
    return value->kind == YAML_LIST ? value->items[index] : value;
}

static bool read_expectation(struct arena *arena, const struct yaml_value *map,
                             struct manifest_entry *entry, struct diag *diag)
{
    const struct yaml_value *findings = yaml_find(map, "findings");
    bool requires_finding = false, allows_finding = !findings;
    entry->lists_findings = findings != NULL;
    for (size_t i = 0; i < count_items(findings); i++) {
        struct expected_findings expected = {0};
        if (!read_finding(arena, nth_item(findings, i), &expected, diag))
            return false;
        requires_finding |= expected.least > 0;
        allows_finding |= expected.most > 0;
        ARENA_PUSH(arena, entry->findings, expected);
    }

    static const enum verdict verdicts[] = {VERDICT_PASS, VERDICT_FAIL, VERDICT_INCONCLUSIVE};
    const struct yaml_value *verdict = yaml_find(map, "verdict");
    int index = requires_finding;
    if (!yaml_choice(verdict, "verdict", KEYS("pass", "fail", "inconclusive"), &index, diag))
        return false;
    entry->verdict = verdicts[index];
    if (verdict && (entry->verdict == VERDICT_FAIL ? !allows_finding : requires_finding))
        return diag_fail(diag, verdict->place,
                         "the verdict '%s' contradicts the findings: a trace fails exactly when "
                         "it has one",
                         verdict->text);
    return true;
}

static bool read_entry(struct arena *arena, const struct yaml_value *map,
                       struct manifest_entry *entry, struct diag *diag)
{
    const struct yaml_value *traces = yaml_find(map, "traces");
    const char *name = NULL;
    entry->place = map->place;
    if (!yaml_check_keys(map, "a case",
                         KEYS("name", "spec", "traces", "verdict", "findings", "tolerance"),
                         diag) ||
        !yaml_text(yaml_find(map, "spec"), "spec", &entry->spec, diag) ||
        !yaml_text(yaml_find(map, "name"), "name", &name, diag))
        return false;
    if (!entry->spec || !count_items(traces))
        return diag_fail(diag, map->place, "this case needs %s", entry->spec ? "traces" : "a spec");
    entry->group = stored_text(arena, name ? name : entry->spec);
    for (size_t i = 0; i < count_items(traces); i++) {
        const char *pattern = NULL;
        if (!yaml_text(nth_item(traces, i), "a trace", &pattern, diag))
            return false;
        ARENA_PUSH(arena, entry->patterns, pattern);
    }
    return read_expectation(arena, map, entry, diag) &&
           read_tolerances(yaml_find(map, "tolerance"), entry->tolerances, diag);
}

static bool read_format(const struct yaml_value *value, struct diag *diag)
{
    int64_t format = MANIFEST_FORMAT;
    return yaml_integer(value, "format", 1, INT32_MAX, &format, diag) &&
           (format == MANIFEST_FORMAT ||
            diag_fail(diag, value->place,
                      "format %s needs a newer scjmon; this one reads format %d", value->text,
                      MANIFEST_FORMAT));
}

static bool read_manifest(struct manifest *manifest, const struct yaml_value *root,
                          struct diag *diag)
{
    const struct yaml_value *cases = yaml_find(root, "cases");
    const struct yaml_value *baseline = yaml_find(root, "baseline");
    struct manifest_entry defaults = {0};
    if (!read_format(yaml_find(root, "format"), diag) ||
        !yaml_check_keys(root, "a manifest", KEYS("format", "baseline", "tolerance", "cases"),
                         diag) ||
        !yaml_expect(cases, YAML_LIST, "cases", diag) ||
        !yaml_text(baseline, "baseline", &manifest->baseline, diag) ||
        !read_tolerances(yaml_find(root, "tolerance"), defaults.tolerances, diag))
        return false;
    if (!cases || !cases->count)
        return diag_fail(diag, (cases ? cases : root)->place, "the manifest lists no cases");
    if (baseline)
        manifest->baseline = yaml_resolve_path(&manifest->arena, baseline);

    for (size_t i = 0; i < cases->count; i++) {
        struct manifest_entry entry = defaults;
        if (!read_entry(&manifest->arena, cases->items[i], &entry, diag))
            return false;
        const struct yaml_value *tolerance = yaml_find(cases->items[i], "tolerance");
        if (!tolerance)
            tolerance = yaml_find(root, "tolerance");
        if (baseline && !tolerance)
            return diag_fail(diag, baseline->place,
                             "a baseline needs a tolerance, such as 'tolerance: 10%% + 50us'");
        if (tolerance && !baseline)
            return diag_fail(diag, tolerance->place,
                             "a tolerance needs a baseline, such as 'baseline: baseline.json'");
        ARENA_PUSH(&manifest->arena, manifest->entries, entry);
    }
    return true;
}

static bool find_folder(struct manifest *manifest, struct diag *diag)
{
    char *folder = realpath(dirname(arena_strdup(&manifest->arena, manifest->path)), NULL);
    if (!folder)
        return diag_fail(diag, (struct place){.file = manifest->path}, "cannot find its folder: %s",
                         strerror(errno));
    manifest->folder = arena_strdup(&manifest->arena, folder);
    free(folder);
    return true;
}

struct manifest *manifest_load(const char *path, struct diag *diag)
{
    struct manifest *manifest = xcalloc(1, sizeof *manifest);
    manifest->path = path;
    const struct yaml_value *root = yaml_load(&manifest->arena, path, diag);
    if (root && read_manifest(manifest, root, diag) && find_folder(manifest, diag))
        return manifest;
    manifest_destroy(manifest);
    return NULL;
}

void manifest_destroy(struct manifest *manifest)
{
    if (manifest)
        arena_release(&manifest->arena);
    free(manifest);
}
