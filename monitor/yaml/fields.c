#include "yaml/fields.h"

#include "base/drift.h"
#include "base/duration.h"
#include "base/suggest.h"
#include "base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

const struct yaml_value *yaml_find(const struct yaml_value *map, const char *key)
{
    for (size_t i = 0; map && map->kind == YAML_MAP && i < map->count; i++)
        if (!strcmp(map->keys[i]->text, key))
            return map->items[i];
    return NULL;
}

/* "period:10ms" is one word to YAML. */
static const char *colon_advice(const struct yaml_value *value)
{
    const char *colon = strchr(value->text, ':');
    return colon && colon[1] && colon[1] != ' ' ? " (a colon needs a space after it)" : "";
}

bool yaml_expect(const struct yaml_value *value, enum yaml_kind kind, const char *what,
                 struct diag *diag)
{
    static const char *const names[] = {"empty", "a single value", "a list",
                                        "a map of 'key: value' pairs"};
    if (!value || value->kind == kind || (value->kind == YAML_NULL && kind != YAML_SCALAR))
        return true;
    if (value->kind == YAML_NULL)
        return diag_fail(diag, value->place, "%s has no value", what);
    if (value->kind == YAML_SCALAR)
        return diag_fail(diag, value->place, "%s must be %s, not '%.60s'%s", what, names[kind],
                         value->text, colon_advice(value));
    return diag_fail(diag, value->place, "%s must be %s, not %s", what, names[kind],
                     names[value->kind]);
}

static bool refuse_word(const struct yaml_value *word, const char *sort, const char *what,
                        const char *const *known, struct diag *diag)
{
    struct suggestion suggestion = {.wrong = word->text};
    struct text advice = {0};
    for (size_t i = 0; known[i]; i++) {
        suggestion_consider(&suggestion, known[i]);
        text_printf(&advice, "%s%s", !i ? "expected " : known[i + 1] ? ", " : " or ", known[i]);
    }
    if (suggestion.nearest) {
        text_clear(&advice);
        text_printf(&advice, "did you mean '%s'?", suggestion.nearest);
    }
    diag_fail(diag, word->place, "unknown %s '%.100s' for %s%s; %s", sort, word->text, what,
              colon_advice(word), text_borrow(&advice));
    text_release(&advice);
    return false;
}

bool yaml_check_keys(const struct yaml_value *map, const char *what, const char *const *known,
                     struct diag *diag)
{
    if (!yaml_expect(map, YAML_MAP, what, diag))
        return false;
    for (size_t i = 0; map && i < map->count; i++) {
        const char *key = map->keys[i]->text;
        size_t k = 0;
        while (known[k] && strcmp(known[k], key) != 0)
            k++;
        if (known[k] || key[0] == '.' || !strncmp(key, "x-", 2))
            continue;
        return refuse_word(map->keys[i], "key", what, known, diag);
    }
    return true;
}

bool yaml_text(const struct yaml_value *value, const char *what, const char **text,
               struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    if (!*value->text)
        return diag_fail(diag, value->place, "%s is empty", what);
    *text = value->text;
    return true;
}

static int index_of(const char *word, const char *const *choices)
{
    for (int i = 0; choices[i]; i++)
        if (!strcasecmp(word, choices[i]))
            return i;
    return -1;
}

bool yaml_choice(const struct yaml_value *value, const char *what, const char *const *choices,
                 int *index, struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    int found = index_of(value->text, choices);
    if (found < 0)
        return refuse_word(value, "value", what, choices, diag);
    *index = found;
    return true;
}

bool yaml_bool(const struct yaml_value *value, const char *what, bool *result, struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    int found = index_of(value->text, KEYS("false", "true", "no", "yes", "off", "on"));
    if (found < 0)
        return refuse_word(value, "value", what, KEYS("true", "false"), diag);
    *result = found % 2;
    return true;
}

bool yaml_integer(const struct yaml_value *value, const char *what, int64_t least, int64_t most,
                  int64_t *number, struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    char *end = NULL;
    errno = 0;
    int64_t read = strtoll(value->text, &end, strncasecmp(value->text, "0x", 2) ? 10 : 16);
    if (errno || end == value->text || end[strspn(end, " \t")] || read < least || read > most)
        return diag_fail(diag, value->place,
                         "%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%.60s'",
                         what, least, most, value->text);
    *number = read;
    return true;
}

/* A scalar's text without the white space around it. */
static const char *trimmed(const struct yaml_value *value, size_t *length)
{
    const char *text = value->text + strspn(value->text, " \t");
    *length = strlen(text);
    while (*length && strchr(" \t\n", text[*length - 1]))
        --*length;
    return text;
}

static bool accept_unless(const char *cause, const struct yaml_value *value, const char *what,
                          struct diag *diag)
{
    return !cause || diag_fail(diag, value->place, "%s '%.60s' %s", what, value->text, cause);
}

bool yaml_duration(const struct yaml_value *value, const char *what, int64_t unit,
                   int64_t *nanoseconds, struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    size_t length;
    const char *text = trimmed(value, &length);
    return accept_unless(duration_parse(text, length, unit, nanoseconds), value, what, diag);
}

bool yaml_fine_time(const struct yaml_value *value, const char *what, int64_t unit,
                    struct fine_time *time, struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    size_t length;
    const char *text = trimmed(value, &length);
    return accept_unless(fine_time_parse(text, length, unit, time), value, what, diag);
}

bool yaml_bound(const struct yaml_value *value, const char *what, int64_t unit,
                int64_t *nanoseconds, struct diag *diag)
{
    struct fine_time time = {*nanoseconds, 0};
    bool good = yaml_fine_time(value, what, unit, &time, diag);
    *nanoseconds = time.whole;
    return good;
}

bool yaml_drift(const struct yaml_value *value, const char *what, uint32_t *drift,
                struct diag *diag)
{
    if (!value || !yaml_expect(value, YAML_SCALAR, what, diag))
        return !value;
    size_t length;
    const char *text = trimmed(value, &length);
    return accept_unless(drift_parse(text, length, drift), value, what, diag);
}

const char *yaml_resolve_path(struct arena *arena, const struct yaml_value *value)
{
    const char *file = value->place.file, *slash = strrchr(file, '/');
    if (value->text[0] == '/' || !slash)
        return strcmp(value->text, "-") ? value->text : "./-";
    return arena_printf(arena, "%.*s/%s", (int)(slash - file), file, value->text);
}
