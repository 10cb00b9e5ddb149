#include "refine/events.h"

#include "base/duration.h"

#include <string.h>

int64_t integer_of(const struct anchor *anchor, const struct ast *expression)
{
    return program_time(anchor->names.program, expression, 1);
}

bool is_constant(const struct anchor *anchor, const struct ast *expression)
{
    if (expression->kind == AST_MEMBER || ast_is(expression, AST_NAME, "now") ||
        (expression->kind != AST_IDENTIFIER && expression->name &&
         symbols_find(anchor->variables, expression->name, strlen(expression->name))))
        return false;
    for (size_t i = 0; i < expression->count; i++)
        if (!is_constant(anchor, expression->kids[i]))
            return false;
    return true;
}

static bool same_value(const struct anchor *anchor, const struct ast *a, const struct ast *b)
{
    int64_t number = integer_of(anchor, a);
    return number != TIME_NONE ? number == integer_of(anchor, b) : ast_equal(a, b);
}

bool same_event(const struct anchor *anchor, const struct ast *a, const struct ast *b)
{
    const struct ast *ours = a->kids[0], *theirs = b->kids[0];
    bool same = !strcmp(a->name, b->name) && ours->count == theirs->count;
    for (size_t i = 0; same && i < ours->count; i++)
        same = ours->kids[i]->kind == AST_OUTPUT && theirs->kids[i]->kind == AST_OUTPUT &&
               same_value(anchor, ours->kids[i]->kids[0], theirs->kids[i]->kids[0]);
    return same;
}

/* The constant that an event gives in a field, or NULL. */
static const struct ast *fixed_field(const struct anchor *anchor, const struct ast *event,
                                     size_t index)
{
    const struct ast *field = index < event->kids[0]->count ? event->kids[0]->kids[index] : NULL;
    return field && field->kind == AST_OUTPUT && is_constant(anchor, field->kids[0])
               ? field->kids[0]
               : NULL;
}

bool fields_differ(const struct anchor *anchor, const struct ast *a, const struct ast *b,
                   size_t index)
{
    const struct ast *ours = fixed_field(anchor, a, index), *theirs = fixed_field(anchor, b, index);
    return ours && theirs && !same_value(anchor, ours, theirs);
}

bool channel_set_has(const struct anchor *anchor, const struct ast *set, const struct ast *event)
{
    if (set->kind == AST_CHANSET) {
        for (size_t i = 0; i < set->count; i++)
            if (channel_set_has(anchor, set->kids[i], event))
                return true;
        return false;
    }
    const struct ast *named = program_find(anchor->names.program, AST_CHANSET_DEF, set->name);
    if (named)
        return channel_set_has(anchor, named->kids[0], event);
    const struct ast *fields = event->kids[0];
    bool has = !strcmp(set->name, event->name) && set->count <= fields->count;
    for (size_t i = 0; has && i < set->count; i++)
        has = fields->kids[i]->kind == AST_OUTPUT &&
              same_value(anchor, set->kids[i], fields->kids[i]->kids[0]);
    return has;
}
