#include "spec/program.h"

#include "base/duration.h"
#include "base/symbols.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_EVALUATION_STEPS = 2000 /* ends cycles of constants, and bounds the stack */
};

struct entry {
    struct ast *paragraph;
    struct entry *namesake;
    size_t search; /* the last one that came here */
};

struct program {
    struct symbols *names;
    struct entry *entries, **by_name;
    size_t searches;
};

struct program *program_create(const struct ast *paragraphs)
{
    struct program *program = xcalloc(1, sizeof *program);
    program->names = symbols_create();
    program->entries = xcalloc(paragraphs->count + 1, sizeof *program->entries);
    program->by_name = xcalloc(paragraphs->count + 1, sizeof *program->by_name);
    for (size_t i = paragraphs->count; i-- > 0;) {
        symbol name = symbols_intern(program->names, paragraphs->kids[i]->name);
        program->entries[i] = (struct entry){paragraphs->kids[i], program->by_name[name], 0};
        program->by_name[name] = &program->entries[i];
    }
    return program;
}

void program_destroy(struct program *program)
{
    if (!program)
        return;
    symbols_destroy(program->names);
    free(program->entries);
    free(program->by_name);
    free(program);
}

static struct entry *entries_named(const struct program *program, const char *name)
{
    return program->by_name[symbols_find(program->names, name, strlen(name))];
}

struct ast *program_find(const struct program *program, enum ast_kind kind, const char *name)
{
    for (const struct entry *entry = entries_named(program, name); entry; entry = entry->namesake)
        if (entry->paragraph->kind == kind)
            return entry->paragraph;
    return NULL;
}

struct ast *program_find_any(const struct program *program, const char *name)
{
    const struct entry *entry = entries_named(program, name);
    return entry ? entry->paragraph : NULL;
}

struct ast *program_callee(const struct program *program, const struct ast *owner,
                           const struct ast *call)
{
    struct ast *method = owner ? method_of(owner, call->name) : NULL;
    return method ? method : program_find(program, AST_DEFINE, call->name);
}

static bool may_name(enum ast_kind use, enum ast_kind paragraph)
{
    switch (use) {
    case AST_CALL:
        return paragraph == AST_DEFINE;
    case AST_PREFIX:
        return paragraph == AST_CHANNEL;
    case AST_EVENTS:
        return paragraph == AST_CHANNEL || paragraph == AST_CHANSET_DEF;
    case AST_NAME:
    case AST_APPLY:
    case AST_NEW:
        return paragraph != AST_CHANNEL && paragraph != AST_DEFINE && paragraph != AST_SCJ;
    default:
        return false;
    }
}

struct pending {
    const struct ast *scope; /* the SCJ paragraph or process whose actions hide global ones */
    struct ast *node;
};

struct search {
    struct program *program;
    struct arena *arena;
    const struct ast *owner;
    enum ast_kind kind;
    struct ast *found;
    struct symbols *methods; /* of the owner, that have been reached */
    ARRAY(struct pending) pending;
};

static void follow_name(struct search *search, const struct ast *scope, const struct ast *use)
{
    struct ast *local = scope && use->kind == AST_CALL ? method_of(scope, use->name) : NULL;
    if (local) {
        size_t known = symbols_count(search->methods);
        if (scope == search->owner && symbols_intern(search->methods, use->name) == known)
            PUSH(search->pending, (struct pending){scope, local});
        return;
    }
    for (struct entry *entry = entries_named(search->program, use->name); entry;
         entry = entry->namesake)
        if (entry->search != search->program->searches &&
            may_name(use->kind, entry->paragraph->kind)) {
            entry->search = search->program->searches;
            PUSH(search->pending, (struct pending){NULL, entry->paragraph});
        }
}

static void search_tree(struct search *search, const struct ast *scope, struct ast *node)
{
    if (!node)
        return;
    if (node->kind == search->kind)
        ast_append(search->arena, search->found, node);
    if (node->name)
        follow_name(search, scope, node);
    for (size_t i = 0; i < node->count; i++)
        search_tree(search, node->kind == AST_BEGIN || node->kind == AST_SCJ ? node : scope,
                    node->kids[i]);
}

struct ast *program_reach(struct program *program, struct arena *arena, const struct ast *owner,
                          struct ast *root, enum ast_kind kind)
{
    struct search search = {.program = program,
                            .arena = arena,
                            .owner = owner,
                            .kind = kind,
                            .found = ast_leaf(arena, AST_LIST, root->place, NULL),
                            .methods = symbols_create()};
    program->searches++;
    PUSH(search.pending, (struct pending){owner, root});
    for (size_t i = 0; i < search.pending.count; i++)
        search_tree(&search, search.pending.items[i].scope, search.pending.items[i].node);
    free(search.pending.items);
    symbols_destroy(search.methods);
    return search.found;
}

struct amount {
    int64_t number;
    bool known, is_time;
    uint32_t fraction;
    const char *written; /* of a literal with a fraction */
};

struct evaluation {
    const struct program *program;
    int64_t unit;
    int steps;
};

static struct amount as_time(struct amount amount, int64_t unit)
{
    if (!amount.is_time)
        amount.known = amount.known && (unit || !amount.number) &&
                       !__builtin_mul_overflow(amount.number, unit, &amount.number);
    amount.known = amount.known && amount.number >= -TIME_LIMIT && amount.number <= TIME_LIMIT;
    amount.is_time = true;
    return amount;
}

/* One operand at least has a fraction. */
static struct amount combine_finely(const struct ast *node, struct amount a, struct amount b)
{
    struct fine_time left = {a.number, a.fraction}, right = {b.number, b.fraction}, result = {0};
    if (!a.known || !b.known)
        return (struct amount){0};
    if (ast_is(node, AST_APPLY, "min") || ast_is(node, AST_APPLY, "max"))
        return (fine_time_compare(left, right) < 0) == !strcmp(node->name, "min") ? a : b;
    if (node->kind != AST_OPERATOR || node->op < OPERATOR_ADD || node->op > OPERATOR_MODULO ||
        (node->op == OPERATOR_MULTIPLY && a.is_time && b.is_time) ||
        (node->op == OPERATOR_DIVIDE && !a.is_time))
        return (struct amount){0};
    enum fine_operation operation = node->op == OPERATOR_ADD        ? FINE_ADD
                                    : node->op == OPERATOR_SUBTRACT ? FINE_SUBTRACT
                                    : node->op == OPERATOR_MULTIPLY ? FINE_MULTIPLY
                                    : node->op == OPERATOR_MODULO   ? FINE_MODULO
                                    : b.is_time                     ? FINE_QUOTIENT
                                                                    : FINE_DIVIDE;
    bool known = fine_time_calculate(operation, left, right, &result);
    return (struct amount){result.whole, known, operation != FINE_QUOTIENT, result.fraction, NULL};
}

static struct amount combine(const struct ast *node, struct amount a, struct amount b, int64_t unit)
{
    int op = node->kind == AST_OPERATOR ? node->op : -1;
    bool is_time = a.is_time || b.is_time;
    if (is_time && op != OPERATOR_MULTIPLY && op != OPERATOR_DIVIDE) {
        a = as_time(a, unit);
        b = as_time(b, unit);
    }
    if (a.fraction || b.fraction)
        return combine_finely(node, a, b);
    struct amount result = {.known = a.known && b.known, .is_time = is_time};
    if (op == OPERATOR_ADD)
        result.known &= !__builtin_add_overflow(a.number, b.number, &result.number);
    else if (op == OPERATOR_SUBTRACT)
        result.known &= !__builtin_sub_overflow(a.number, b.number, &result.number);
    else if (op == OPERATOR_MULTIPLY && !(a.is_time && b.is_time))
        result.known &= !__builtin_mul_overflow(a.number, b.number, &result.number);
    else if (op == OPERATOR_DIVIDE && a.number >= 0 && b.number > 0)
        result = (struct amount){.number = a.number / b.number,
                                 .known = result.known,
                                 .is_time = a.is_time && !b.is_time};
    else if (op == OPERATOR_MODULO && a.number >= 0 && b.number > 0)
        result.number = a.number % b.number;
    else if (ast_is(node, AST_APPLY, "min") || ast_is(node, AST_APPLY, "max"))
        result.number = (a.number < b.number) == !strcmp(node->name, "min") ? a.number : b.number;
    else
        result.known = false;
    return result;
}

static struct amount evaluate(struct evaluation *evaluation, const struct ast *node)
{
    if (!node || ++evaluation->steps > MAX_EVALUATION_STEPS)
        return (struct amount){0};
    if (node->kind == AST_NUMBER || node->kind == AST_DURATION)
        return (struct amount){node->number, true, node->kind == AST_DURATION, node->fraction,
                               node->label};
    if (node->kind == AST_NAME) {
        const struct ast *constant = program_find(evaluation->program, AST_CONST, node->name);
        struct amount value = evaluate(evaluation, constant ? constant->kids[1] : NULL);
        bool is_time = constant && ast_is(constant->kids[0], AST_NAME, "time");
        return is_time ? as_time(value, evaluation->unit) : value;
    }
    if (node->count != 2)
        return (struct amount){0};
    struct amount left = evaluate(evaluation, node->kids[0]);
    return combine(node, left, evaluate(evaluation, node->kids[1]), evaluation->unit);
}

int64_t program_time(const struct program *program, const struct ast *expression, int64_t unit)
{
    struct amount time =
        as_time(evaluate(&(struct evaluation){program, unit, 0}, expression), unit);
    return time.known ? time.number : TIME_NONE;
}

const char *program_fine_time_text(const struct program *program, struct arena *arena,
                                   const struct ast *expression, int64_t unit)
{
    struct amount time = evaluate(&(struct evaluation){program, unit, 0}, expression);
    if (!time.known || !time.fraction)
        return NULL;
    return time.written
               ? time.written
               : arena_strdup(
                     arena, fine_time_format((struct fine_time){time.number, time.fraction}).text);
}

void collect_nodes(struct arena *arena, struct ast *list, struct ast *node, enum ast_kind kind)
{
    if (node && node->kind == kind)
        ast_append(arena, list, node);
    for (size_t i = 0; node && i < node->count; i++)
        collect_nodes(arena, list, node->kids[i], kind);
}

static bool is_binder(const struct ast *node)
{
    return node->kind == AST_DECL || node->kind == AST_INPUT || node->kind == AST_REPLICATED;
}

bool declares_variable(const struct ast *node, const char *name)
{
    bool found = node && is_binder(node) && !strcmp(node->name, name);
    for (size_t i = 0; node && !found && i < node->count; i++)
        found = declares_variable(node->kids[i], name);
    return found;
}

bool uses_variable_of(const struct ast *inner, const struct ast *outer)
{
    bool found = outer && is_binder(outer) && ast_uses(inner, outer->name);
    for (size_t i = 0; outer && !found && i < outer->count; i++)
        found = uses_variable_of(inner, outer->kids[i]);
    return found;
}
