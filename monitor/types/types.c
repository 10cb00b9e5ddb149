/* Declares and checks paragraphs, and resolves names and types. */
#include "types/types.h"

#include "base/printable.h"
#include "syntax/parser.h"
#include "syntax/printer.h"
#include "types/typing.h"

#include <string.h>

enum {
    MAX_COLLECTION_NESTING = 16,
    LONGEST_QUOTE = 60
};

const struct type *typing_fail(struct typing *typing, struct place place, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    diag_vfail(typing->diag, place, format, arguments);
    va_end(arguments);
    return type_of_kind(TYPE_ANY);
}

const char *typing_quote(struct typing *typing, const struct ast *node)
{
    struct text text = {0};
    print_inline(&text, node);
    const char *whole = text_borrow(&text);
    size_t length = 0;
    while (length < LONGEST_QUOTE && utf8_length(whole + length))
        length += utf8_length(whole + length);
    const char *quote =
        arena_printf(typing->arena, "'%.*s%s'", (int)length, whole, whole[length] ? "..." : "");
    text_release(&text);
    return quote;
}

struct entry *typing_declare(struct typing *typing, size_t first, struct entry entry)
{
    struct entry *earlier = scope_find(&typing->scope, entry.space, entry.name);
    if (earlier && earlier->index >= first && earlier->node) {
        struct place place = earlier->node->place;
        typing_fail(typing, entry.node->place, "'%s' is already declared, at %s:%d", entry.name,
                    place.file ? place.file : "line", place.line);
    }
    /* Later stages know these by their spelling. Only functions may be defined anew. */
    while (earlier && earlier->shadowed)
        earlier = earlier->shadowed;
    if (earlier && !earlier->node)
        typing_fail(typing, entry.node->place, "'%s' is built in; choose another name", entry.name);
    return scope_add(&typing->scope, entry);
}

void typing_declare_variables(struct typing *typing, const struct ast *list, bool assignable)
{
    size_t first = typing->scope.entries.count;
    for (size_t i = 0; i < list->count && !typing->diag->failed; i++) {
        struct ast *decl = list->kids[i];
        typing_declare(typing, first,
                       (struct entry){.name = decl->name,
                                      .node = decl,
                                      .type = typing_type(typing, decl->kids[0]),
                                      .assignable = assignable || decl->op != MODE_VAL,
                                      .progress = CHECKED});
    }
}

const struct type *typing_collection(struct typing *typing, enum type_kind kind,
                                     const struct type *item, struct place place)
{
    int nesting = 1;
    for (const struct type *inner = item; inner->item; inner = inner->item)
        nesting++;
    if (nesting > MAX_COLLECTION_NESTING)
        return typing_fail(typing, place, "sequences and sets nest at most %d deep",
                           MAX_COLLECTION_NESTING);
    return type_collection(typing->arena, kind, item);
}

static const struct type *spelt_type(struct typing *typing, struct ast *node, bool check_bounds)
{
    if (node->kind == AST_SEQ_TYPE || node->kind == AST_SET_TYPE)
        return typing_collection(typing, node->kind == AST_SEQ_TYPE ? TYPE_SEQ : TYPE_SET,
                                 spelt_type(typing, node->kids[0], check_bounds), node->place);
    if (node->kind == AST_ENUM_TYPE)
        return type_of_kind(TYPE_ID);
    if (node->kind == AST_RANGE) {
        if (check_bounds)
            typing_expression(typing, node);
        return type_of_kind(TYPE_NUMBER);
    }
    const struct entry *entry = typing_resolve(typing, SPACE_TYPE, node);
    return entry ? entry->type : type_of_kind(TYPE_ANY);
}

const struct type *typing_type(struct typing *typing, struct ast *node)
{
    return spelt_type(typing, node, true);
}

const struct type *typing_declared_type(struct typing *typing, struct ast *node)
{
    return spelt_type(typing, node, false);
}

static const struct type *constant_type(struct typing *typing, const struct ast *node)
{
    const struct type *declared = node->kids[0] ? typing_type(typing, node->kids[0]) : NULL;
    if (!node->kids[1])
        return declared ? declared : type_of_kind(TYPE_ANY);
    const struct type *given = typing_expression(typing, node->kids[1]);
    if (!declared)
        return given;
    typing_match(typing, node->kids[1], given, declared,
                 arena_printf(typing->arena, "the constant '%s'", node->name));
    /* The value tells more than `nat` does about whether this is a time. */
    return declared->kind == TYPE_NUMBER && given->kind != TYPE_ANY ? given : declared;
}

static void check_paragraph(struct typing *typing, struct entry *entry)
{
    struct ast *node = entry->node;
    typing->constant = node->kind == AST_CONST;
    switch (node->kind) {
    case AST_CHANNEL:
        for (size_t i = 0; i < node->count; i++)
            typing_type(typing, node->kids[i]);
        break;
    case AST_CHANSET_DEF:
        typing_channel_set(typing, node->kids[0]);
        break;
    case AST_CONST:
        entry->type = constant_type(typing, node);
        break;
    case AST_TYPE_DEF:
        entry->type = typing_type(typing, node->kids[0]);
        break;
    default:
        typing_declare_variables(typing, node->kids[0], false);
        entry->type = typing_expression(typing, node->kids[1]);
    }
}

/* Checks a paragraph on first use, in a scope of its own. Only a function may lead to itself. */
static void ensure_checked(struct typing *typing, struct entry *entry, struct place use)
{
    if (entry->progress == CHECKING && entry->node->kind != AST_FUNCTION)
        typing_fail(typing, use, "'%s' is defined in terms of itself", entry->name);
    if (entry->progress != UNCHECKED || typing->diag->failed)
        return;
    if (typing->depth > 2 * MAX_NESTING) {
        typing_fail(typing, use, "too many definitions depend on later ones; put '%s' earlier",
                    entry->name);
        return;
    }
    const struct ast *state = typing->state;
    bool constant = typing->constant;
    size_t floor = typing->scope.floor;
    typing->scope.floor = typing->scope.entries.count;
    typing->state = NULL;
    typing->depth++;
    entry->progress = CHECKING;
    check_paragraph(typing, entry);
    entry->progress = CHECKED;
    typing->depth--;
    scope_truncate(&typing->scope, typing->scope.floor);
    typing->scope.floor = floor;
    typing->state = state;
    typing->constant = constant;
}

static void fail_unknown(struct typing *typing, enum name_space space, const struct ast *node)
{
    static const char *const nouns[] = {"a value", "an action", "a channel", "a type"};
    static const char *const unknown[] = {"name", "action or process", "channel", "type"};
    const char *name = node->name, *nearest = scope_nearest(&typing->scope, space, name);
    if (space == SPACE_ACTION && scope_find(&typing->scope, SPACE_CHANNEL, name))
        typing_fail(typing, node->place, "'%s' is a channel, not an action; write '%s -> Skip'",
                    name, name);
    for (int other = 0; other < SPACE_COUNT; other++)
        if (scope_find(&typing->scope, (enum name_space)other, name))
            typing_fail(typing, node->place, "'%s' is %s, not %s", name, nouns[other],
                        nouns[space]);
    if (space == SPACE_VALUE && symbols_find(typing->scope.symbols, name, strlen(name)))
        typing_fail(typing, node->place,
                    "unknown name '%s' here: it is declared or input elsewhere, but not on every "
                    "way to this place",
                    name);
    else if (nearest)
        typing_fail(typing, node->place, "unknown %s '%s'; did you mean '%s'?", unknown[space],
                    name, nearest);
    else if (space == SPACE_CHANNEL)
        typing_fail(typing, node->place, "unknown channel '%s'; declare it with 'channel %s'", name,
                    name);
    else
        typing_fail(typing, node->place, "unknown %s '%s'", unknown[space], name);
}

struct entry *typing_resolve(struct typing *typing, enum name_space space, const struct ast *node)
{
    if (typing->diag->failed)
        return NULL;
    struct entry *entry = scope_find(&typing->scope, space, node->name);
    if (entry)
        ensure_checked(typing, entry, node->place);
    else
        fail_unknown(typing, space, node);
    return typing->diag->failed ? NULL : entry;
}

static void declare_built_ins(struct scope *scope)
{
    static const struct {
        enum name_space space;
        enum type_kind kind;
        const char *name;
    } built_ins[] = {
        {SPACE_VALUE, TYPE_BOOL, "true"},    {SPACE_VALUE, TYPE_BOOL, "false"},
        {SPACE_VALUE, TYPE_NULL, "null"},    {SPACE_VALUE, TYPE_ANY, "any"},
        {SPACE_VALUE, TYPE_TIME, "forever"}, {SPACE_VALUE, TYPE_TIME, "now"},
        {SPACE_TYPE, TYPE_NUMBER, "nat"},    {SPACE_TYPE, TYPE_NUMBER, "int"},
        {SPACE_TYPE, TYPE_BOOL, "bool"},     {SPACE_TYPE, TYPE_TIME, "time"},
        {SPACE_TYPE, TYPE_ID, "ID"},
    };
    for (size_t i = 0; i < COUNT_OF(built_ins); i++)
        scope_add(scope, (struct entry){.name = built_ins[i].name,
                                        .space = built_ins[i].space,
                                        .type = type_of_kind(built_ins[i].kind),
                                        .progress = CHECKED});
}

static void declare_paragraph(struct typing *typing, struct ast *node)
{
    struct entry entry = {.name = node->name, .node = node, .type = type_of_kind(TYPE_ANY)};
    if (node->kind == AST_CHANNEL || node->kind == AST_CHANSET_DEF) {
        entry.space = SPACE_CHANNEL;
    } else if (node->kind == AST_TYPE_DEF) {
        entry.space = SPACE_TYPE;
    } else if (node->kind == AST_CLASS) {
        struct type object = {.kind = TYPE_OBJECT, .class = node};
        entry.space = SPACE_TYPE;
        entry.type = arena_copy(typing->arena, &object, sizeof object);
        entry.progress = CHECKED;
    } else if (node->kind == AST_DEFINE) {
        entry.space = SPACE_ACTION;
        entry.progress = CHECKED;
    } else if (node->kind == AST_SCJ) {
        typing_fail(typing, node->place, "an SCJ paragraph cannot stand here");
    }
    typing_declare(typing, 0, entry);
}

/* An enumeration's names are global wherever it is written, and enumerations may share them. */
static void declare_enumerations(struct typing *typing, const struct ast *node)
{
    for (size_t i = 0; node && i < node->count; i++) {
        struct ast *kid = node->kids[i];
        if (node->kind != AST_ENUM_TYPE) {
            declare_enumerations(typing, kid);
            continue;
        }
        const struct entry *earlier = scope_find(&typing->scope, SPACE_VALUE, kid->name);
        if (!earlier || !ast_is(earlier->node, AST_NAME, kid->name))
            typing_declare(typing, 0,
                           (struct entry){.name = kid->name,
                                          .node = kid,
                                          .type = type_of_kind(TYPE_ID),
                                          .progress = CHECKED});
    }
}

bool types_check(struct ast *program, int64_t unit, struct diag *diag)
{
    struct typing typing = {.scope.symbols = symbols_create(), .diag = diag, .unit = unit};
    struct scope *scope = &typing.scope;
    typing.arena = &scope->arena;
    declare_built_ins(scope);
    size_t first = scope->entries.count;
    for (size_t i = 0; i < program->count && !diag->failed; i++)
        declare_paragraph(&typing, program->kids[i]);
    declare_enumerations(&typing, program);
    scope->globals = scope->floor = scope->entries.count;
    for (size_t i = first; i < scope->globals && !diag->failed; i++) {
        struct entry *entry = scope->entries.items[i];
        if (entry->node->kind == AST_DEFINE)
            typing_definition(&typing, entry->node);
        else if (entry->node->kind == AST_CLASS)
            typing_class(&typing, entry->node);
        else
            ensure_checked(&typing, entry, entry->node->place);
    }
    scope_release(scope);
    return !diag->failed;
}
