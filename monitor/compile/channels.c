#include "compile/channels.h"

#include "compile/lower.h"

#include <string.h>

enum {
    MOST_LISTED = 256 /* values of a type that an unknown is tried as */
};

enum finding_kind labelled_kind(struct compiler *compiler, const struct ast *ast,
                                enum finding_kind otherwise)
{
    enum finding_kind kind = otherwise;
    if (ast->label && !finding_kind_parse(ast->label, &kind))
        diag_fail(compiler->diag, ast->place, "'%s' is no kind of finding", ast->label);
    return kind;
}

static struct field_type counted_type(struct compiler *compiler, enum value_kind kind,
                                      int64_t least, int64_t most)
{
    struct field_type type = {.kind = kind, .least = least, .most = most};
    if (most < least || (uint64_t)most - (uint64_t)least >= MOST_LISTED)
        return type;
    size_t count = (size_t)(most - least) + 1;
    struct value *items = ARENA_NEW(&compiler->network->arena, struct value, count);
    for (size_t i = 0; i < count; i++)
        items[i] = value_of(kind, least + (int64_t)i);
    type.members = value_set(items, count);
    return type;
}

static struct field_type named_type(struct compiler *compiler, const char *name)
{
    const struct ast *definition = compiler_global(compiler, name)->type;
    if (definition && definition->kind == AST_TYPE_DEF)
        return compile_type(compiler, definition->kids[0], NULL);
    if (definition)
        return (struct field_type){.kind = VALUE_UNKNOWN}; /* an object, or null */
    if (!strcmp(name, "nat") || !strcmp(name, "int"))
        return counted_type(compiler, VALUE_INT, name[0] == 'n' ? 0 : INT64_MIN, INT64_MAX);
    if (!strcmp(name, "bool"))
        return counted_type(compiler, VALUE_BOOL, 0, 1);
    return (struct field_type){.kind = strcmp(name, "time") ? VALUE_ID : VALUE_TIME};
}

static struct field_type type_of(struct compiler *compiler, const struct ast *ast,
                                 const struct scope *scope)
{
    struct arena *arena = &compiler->network->arena;
    switch (ast->kind) {
    case AST_NAME:
        return named_type(compiler, ast->name);
    case AST_RANGE: {
        struct value least = lower_constant(compiler, ast->kids[0], scope, "a type's bound");
        struct value most = lower_constant(compiler, ast->kids[1], scope, "a type's bound");
        if (least.kind != VALUE_INT || most.kind != VALUE_INT)
            return (struct field_type){.kind = VALUE_TIME};
        return counted_type(compiler, VALUE_INT, least.number, most.number);
    }
    case AST_ENUM_TYPE: {
        struct value *items = ARENA_NEW(arena, struct value, ast->count);
        for (size_t i = 0; i < ast->count; i++)
            items[i] =
                value_of(VALUE_ID, symbols_intern(compiler->network->symbols, ast->kids[i]->name));
        return (struct field_type){.kind = VALUE_ID, .members = value_set(items, ast->count)};
    }
    case AST_SEQ_TYPE:
    case AST_SET_TYPE: {
        struct field_type item = compile_type(compiler, ast->kids[0], scope);
        return (struct field_type){.kind = ast->kind == AST_SEQ_TYPE ? VALUE_SEQ : VALUE_SET,
                                   .item = arena_copy(arena, &item, sizeof item)};
    }
    default:
        return (struct field_type){.kind = VALUE_UNKNOWN};
    }
}

struct field_type compile_type(struct compiler *compiler, const struct ast *type,
                               const struct scope *scope)
{
    if (!type || !compiler_descend(compiler, type->place))
        return (struct field_type){.kind = VALUE_UNKNOWN};
    struct field_type compiled = type_of(compiler, type, scope);
    compiler_leave(compiler);
    return compiled;
}

struct channel *compile_channel(struct compiler *compiler, const char *name)
{
    struct global *global = compiler_global(compiler, name);
    if (global->channel)
        return global->channel;
    struct network *network = compiler->network;
    const struct ast *ast = global->channels;
    struct field_type *types = ARENA_NEW(&network->arena, struct field_type, ast->count);
    for (size_t i = 0; i < ast->count; i++)
        types[i] = compile_type(compiler, ast->kids[i], NULL);
    struct channel *channel = global->channel = ARENA_NEW(&network->arena, struct channel, 1);
    *channel = (struct channel){.name = symbols_intern(network->symbols, name),
                                .place = ast->place,
                                .count = (uint32_t)ast->count,
                                .types = types,
                                .subject = (int)ast->number,
                                .kind = labelled_kind(compiler, ast, FINDING_VALUE),
                                .from_framework = compiler_is_framework(compiler, ast->place)};
    /* A design model's bare `release` stands for the release of any handler. */
    channel->ignores_values = !channel->count && !strcmp(name, "release");
    for (size_t i = 0; i < compiler->spec->unobserved.count; i++)
        channel->unobserved |= !strcmp(compiler->spec->unobserved.items[i]->name, name);
    ARENA_PUSH(&network->arena, network->channels, channel);
    return channel;
}

void compile_event_set(struct compiler *compiler, const struct ast *set, const struct scope *scope,
                       pattern_list *out)
{
    if (!compiler_descend(compiler, set->place))
        return;
    const struct ast *named =
        set->kind == AST_CHANSET ? NULL : compiler_global(compiler, set->name)->channels;
    if (!named) {
        for (size_t i = 0; i < set->count; i++)
            compile_event_set(compiler, set->kids[i], scope, out);
    } else if (named->kind == AST_CHANSET_DEF) {
        compile_event_set(compiler, named->kids[0], NULL, out);
    } else if (out->count == MAX_COLLECTION) {
        diag_fail(compiler->diag, set->place, "a channel set has at most %d members",
                  MAX_COLLECTION);
    } else {
        struct pattern *pattern = ARENA_NEW(&compiler->arena, struct pattern, 1);
        pattern->channel = compile_channel(compiler, set->name);
        for (size_t i = 0; i < set->count && i < MAX_EVENT_VALUES; i++)
            pattern->fields[i] =
                lower_constant(compiler, set->kids[i], scope, "a value in a channel set");
        ARENA_PUSH(&compiler->arena, *out, pattern);
    }
    compiler_leave(compiler);
}

enum truth pattern_within(const struct pattern *part, const struct pattern *whole, int64_t unit)
{
    if (part->channel != whole->channel)
        return NO;
    enum truth all = YES;
    for (int i = 0; i < FIELD_COUNT && all != NO; i++) {
        enum truth one = whole->fields[i].kind == VALUE_UNKNOWN
                             ? YES
                             : values_equal(part->fields[i], whole->fields[i], unit);
        all = one == YES ? all : one;
    }
    return all;
}
