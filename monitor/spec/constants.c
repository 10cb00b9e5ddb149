#include "spec/constants.h"

#include "base/suggest.h"
#include "spec/program.h"
#include "syntax/token.h"
#include "yaml/fields.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Whether the constant, or each of its items, is declared to be of that type. */
static bool holds(const struct ast *constant, const char *name)
{
    const struct ast *type = constant->kids[0];
    while (type && (type->kind == AST_SEQ_TYPE || type->kind == AST_SET_TYPE))
        type = type->kids[0];
    return ast_is(type, AST_NAME, name);
}

static bool is_time_constant(const struct ast *constant)
{
    return holds(constant, "time") ||
           (constant->kids[1] && constant->kids[1]->kind == AST_DURATION);
}

/* The text without its spaces, if this spec's model could give the time so; or NULL. */
static const char *spelling_of(struct spec *spec, const char *text)
{
    char *joined = arena_strdup(&spec->arena, text), *end = joined;
    for (; *text; text++)
        if (*text != ' ')
            *end++ = *text;
    *end = '\0';
    struct diag ignored = {0};
    const struct ast *literal =
        parse_expression(&spec->arena, joined, NOWHERE, spec->unit != 0, &ignored);
    return literal && literal->kind == AST_DURATION ? literal->label : NULL;
}

struct ast *time_literal_read(struct spec *spec, const struct yaml_value *value, const char *what,
                              struct diag *diag)
{
    struct fine_time time;
    if (!yaml_fine_time(value, what, spec->unit, &time, diag))
        return NULL;
    const char *spelling = time.fraction ? spelling_of(spec, value->text) : NULL;
    /* A translation must read back, and with a unit the slash of 16/3ms would divide. */
    if (time.fraction && !spelling && spec->unit)
        spelling = arena_strdup(&spec->arena, fine_time_format_rate(time).text);
    return ast_duration(&spec->arena, value->place, time, spelling);
}

/*
 * "1 / 60 s" is meant as one fraction, and "120 / 2" and "1s / 60" are divisions. As in a model, so
 * is "100 / 10ms" where a bare number may be a time, and "0 / 10ms" anywhere.
 */
static bool looks_like_a_fraction(const char *text, bool has_unit)
{
    const char *slash = text + strspn(text, "0123456789. ");
    if (slash == text + strspn(text, "0 ") || *slash != '/')
        return false;
    const char *divisor = slash + 1 + strspn(slash + 1, " ");
    const char *unit = divisor + strspn(divisor, "0123456789. ");
    return unit > divisor && *unit && !unit[word_length(unit)] && (*unit | 0x20) != 'x' &&
           (!has_unit || is_rate_unit(unit, strlen(unit)));
}

/* "2.5", "1,5ms" and "10 MS" are meant as durations, and "10ms + D" is not. */
static bool looks_like_one_number(const char *text)
{
    return (isdigit((unsigned char)text[0]) || text[0] == '.') && !strpbrk(text, "+-*/%(<>=") &&
           !strstr(text, " div ") && !strstr(text, " mod ") && strncasecmp(text, "0x", 2) != 0;
}

static struct ast *read_scalar(struct spec *spec, const struct ast *constant,
                               const struct yaml_value *value, struct diag *diag)
{
    struct arena *arena = &spec->arena;
    const char *text = value->text;
    if (!yaml_expect(value, strcmp(text, "null") ? YAML_SCALAR : value->kind, constant->name, diag))
        return NULL;
    if (holds(constant, "ID") && value->kind != YAML_NULL)
        return ast_leaf(arena, AST_IDENTIFIER, value->place, text);
    if (!strcasecmp(text, "true") || !strcasecmp(text, "false"))
        return ast_leaf(arena, AST_NAME, value->place, strlen(text) == 4 ? "true" : "false");
    bool whole = !text[strspn(text, "0123456789 ")];
    if (looks_like_a_fraction(text, spec->unit != 0) ||
        (looks_like_one_number(text) && (!whole || is_time_constant(constant))))
        return time_literal_read(spec, value, constant->name, diag);
    return parse_expression(arena, text, value->place, spec->unit != 0, diag);
}

/* [1, 2] is a sequence unless the constant is declared a set, and {1, 2} is a set. */
static struct ast *read_value(struct spec *spec, const struct ast *constant,
                              const struct yaml_value *value, int depth, struct diag *diag)
{
    if (value->kind <= YAML_SCALAR)
        return read_scalar(spec, constant, value, diag);
    bool set = value->kind == YAML_MAP;
    bool declared_set = depth == 1 && constant->kids[0] && constant->kids[0]->kind == AST_SET_TYPE;
    struct ast *items =
        ast_leaf(&spec->arena, set || declared_set ? AST_SET_OF : AST_SEQ_OF, value->place, NULL);
    for (size_t i = 0; i < value->count && !diag->failed; i++)
        if (depth > YAML_MAX_DEPTH)
            diag_fail(diag, value->place, "nested too deeply: the limit is %d levels",
                      YAML_MAX_DEPTH);
        else if (set && value->items[i]->kind != YAML_NULL)
            diag_fail(diag, value->items[i]->place, "a set is written {1, 2}, without colons");
        else
            ast_append(
                &spec->arena, items,
                read_value(spec, constant, (set ? value->keys : value->items)[i], depth + 1, diag));
    return diag->failed ? NULL : items;
}

static bool refuse_name(const struct spec *spec, const struct yaml_value *name, struct diag *diag)
{
    struct suggestion suggestion = {.wrong = name->text};
    for (size_t i = 0; i < spec->source->count; i++)
        if (spec->source->kids[i]->kind == AST_CONST)
            suggestion_consider(&suggestion, spec->source->kids[i]->name);
    if (suggestion.nearest)
        return diag_fail(diag, name->place, "the model has no constant '%s'; did you mean '%s'?",
                         name->text, suggestion.nearest);
    return diag_fail(diag, name->place, "the model has no constant '%.100s'", name->text);
}

bool constants_set(struct spec *spec, const struct yaml_value *map, struct diag *diag)
{
    if (!map || !yaml_expect(map, YAML_MAP, "constants", diag))
        return !map;
    struct program *program = program_create(spec->source);
    for (size_t i = 0; i < map->count && !diag->failed; i++) {
        const struct yaml_value *name = map->keys[i];
        struct ast *constant = program_find(program, AST_CONST, name->text);
        if (!constant && ast_uses(spec->source, name->text)) {
            constant = AST_NAMED(&spec->arena, AST_CONST, name->place, name->text, NULL, NULL);
            ast_append(&spec->arena, spec->source, constant);
        }
        if (constant)
            constant->kids[1] = read_value(spec, constant, map->items[i], 1, diag);
        else
            refuse_name(spec, name, diag);
    }
    program_destroy(program);
    return !diag->failed;
}
