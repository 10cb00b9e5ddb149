#include "reference/rules.h"

#include <string.h>

#define ADD(list, ...) ARENA_PUSH(&interpreter->arena, list, __VA_ARGS__)

static int least(int a, int b)
{
    return a < b ? a : b;
}

static int most(int a, int b)
{
    return a > b ? a : b;
}

static const struct ast *definition_of(const struct ast *ast, const char *name)
{
    if (!ast || ((ast->kind == AST_MU || ast->kind == AST_DEFINE) && !strcmp(ast->name, name)))
        return ast;
    const struct ast *found = NULL;
    for (size_t i = 0; !found && i < ast->count; i++)
        found = definition_of(ast->kids[i], name);
    return found;
}

static const struct term *keep(struct interpreter *interpreter, struct term term)
{
    return arena_copy(&interpreter->arena, &term, sizeof term);
}

static const struct ast *optional_kid(const struct ast *ast, size_t index)
{
    return index < ast->count ? ast->kids[index] : NULL;
}

/* Adds up the constant waits that it begins with. Returns whether that is all that it does. */
static bool add_lead(const struct ast *ast, int64_t *lead)
{
    if (ast->kind == AST_HIDE)
        return add_lead(ast->kids[0], lead);
    if (ast->kind == AST_SEQUENCE)
        return add_lead(ast->kids[0], lead) && add_lead(ast->kids[1], lead);
    const struct ast *longest = ast->kind == AST_WAIT ? optional_kid(ast, 1) : NULL;
    if (ast->kind != AST_WAIT || ast->kids[0]->kind != AST_DURATION ||
        (longest && (longest->kind != AST_DURATION || longest->number != ast->kids[0]->number)))
        return ast->kind == AST_SKIP;
    *lead += ast->kids[0]->number;
    return true;
}

static bool pins(const struct ast *limit)
{
    int64_t lead = 0, length = limit->kids[1]->number;
    if (optional_kid(limit, 2) && length != 0)
        return false;
    return limit->kids[1]->kind == AST_DURATION &&
           (length == 0 || (!add_lead(limit->kids[0], &lead) && lead == length));
}

/* Adds what comes of starting `action` after `before`. */
static void start_after(struct interpreter *interpreter, results *out, const struct ast *action,
                        struct store store, struct result before)
{
    results started =
        term_start(interpreter, action, store_after(store, before.changes), before.now);
    for (size_t i = 0; i < started.count; i++) {
        struct result result = before;
        result.term = started.items[i].term;
        result.changes = store_after(before.changes, started.items[i].changes);
        ADD(*out, result);
    }
}

/* The inner action of a sequence, a limit, a hiding or a component has become `inner`. */
static void wrap(struct interpreter *interpreter, results *out, struct term outer,
                 struct store store, struct result inner)
{
    if (!inner.term && outer.kind == AST_SEQUENCE) {
        start_after(interpreter, out, outer.ast->kids[1], store, inner);
        return;
    }
    outer.sides[0] = inner.term;
    inner.term = inner.term ? keep(interpreter, outer) : NULL;
    ADD(*out, inner);
}

static bool is_parallel(enum ast_kind kind)
{
    return kind == AST_PARALLEL || kind == AST_INTERLEAVE || kind == AST_SHARING;
}

static void set_side(struct term *term, int side, struct result result)
{
    term->sides[side] = result.term;
    term->changes[side] = store_after(term->changes[side], result.changes);
    if (!result.term && is_parallel(term->kind))
        term->time = most(term->time, result.now);
}

static struct result parallel_result(struct interpreter *interpreter, struct term term,
                                     struct result result)
{
    bool ends = !term.sides[0] && !term.sides[1];
    result.term = ends ? NULL : keep(interpreter, term);
    result.changes = ends ? store_after(term.changes[0], term.changes[1]) : (struct store){0};
    result.now = ends ? term.time : result.now;
    return result;
}

static void start_pair(struct interpreter *interpreter, results *out, const struct ast *ast,
                       struct store store, int now)
{
    results lefts = term_start(interpreter, ast->kids[0], store, now);
    for (size_t i = 0; i < lefts.count; i++) {
        struct result left = lefts.items[i], both = {.now = now, .pin = UNPINNED};
        if (ast->kind == AST_INTERRUPT && !left.term) {
            ADD(*out, left);
            continue;
        }
        if (ast->kind == AST_INTERRUPT) {
            both.changes = left.changes;
            left.changes = (struct store){0};
        }
        results rights =
            term_start(interpreter, ast->kids[1], store_after(store, both.changes), now);
        for (size_t j = 0; j < rights.count; j++) {
            struct term term = {.kind = ast->kind, .ast = ast};
            set_side(&term, 0, left);
            set_side(&term, 1, rights.items[j]);
            if (is_parallel(ast->kind)) {
                ADD(*out, parallel_result(interpreter, term, both));
                continue;
            }
            for (int side = 0; side < 2; side++)
                if (!term.sides[side])
                    term.sides[side] =
                        keep(interpreter, (struct term){.kind = AST_WAIT, .time = now});
            both.term = keep(interpreter, term);
            ADD(*out, both);
        }
    }
}

static void start_call(struct interpreter *interpreter, results *out, const struct ast *call,
                       struct store store, struct result at_once)
{
    const struct ast *called = definition_of(interpreter->program, call->name);
    for (size_t i = 0; i < call->count; i++) {
        struct datum argument = evaluate(interpreter, call->kids[i], &store, at_once.now);
        at_once.changes = store_after(
            at_once.changes, store_setting(interpreter, called->kids[0]->kids[i]->name, argument));
    }
    start_after(interpreter, out, called->kids[called->count - 1], store, at_once);
}

/* To misread a kind of variable is to leave each at its first value. */
static struct store assignment(struct interpreter *interpreter, const struct ast *action,
                               struct store store, int now)
{
    static const char *const letters[FEATURE_COUNT] = {[FEATURE_MARKS] = "mn",
                                                       [FEATURE_PLAIN_TIMES] = "tq",
                                                       [FEATURE_SEQUENCES] = "s",
                                                       [FEATURE_SETS] = "z"};
    const struct ast *target = action->kids[0];
    const char *misread = letters[interpreter->misread];
    if (misread && strchr(misread, *target->name) &&
        evaluate(interpreter, target, &store, now).kind != DATUM_NOT_GIVEN)
        return (struct store){0};
    return store_setting(interpreter, target->name,
                         evaluate(interpreter, action->kids[1], &store, now));
}

static int due_time(struct interpreter *interpreter, const struct ast *limit, struct store store,
                    int now)
{
    const struct ast *since = interpreter->misread == FEATURE_SINCE ? NULL : optional_kid(limit, 2);
    return (since ? evaluate_number(interpreter, since, &store, now) : now) +
           evaluate_number(interpreter, limit->kids[1], &store, now);
}

results term_start(struct interpreter *interpreter, const struct ast *action, struct store store,
                   int now)
{
    results out = {0};
    struct result at_once = {.now = now, .pin = UNPINNED};
    struct term term = {.kind = action ? action->kind : AST_SKIP, .ast = action};
    if (!action || term.kind == AST_SKIP) {
        ADD(out, at_once);
        return out;
    }
    switch (term.kind) {
    case AST_ASSIGN:
        at_once.changes = assignment(interpreter, action, store, now);
        ADD(out, at_once);
        break;
    case AST_GUARD:
        if (action->kids[1]->kind != AST_PREFIX &&
            evaluate_number(interpreter, action->kids[0], &store, now))
            return term_start(interpreter, action->kids[1], store, now);
        term.kind = action->kids[1]->kind == AST_PREFIX ? AST_GUARD : AST_STOP;
        /* fall through */
    case AST_STOP:
    case AST_PREFIX:
        at_once.term = keep(interpreter, term);
        ADD(out, at_once);
        break;
    case AST_WAIT: {
        int shortest = evaluate_number(interpreter, action->kids[0], &store, now);
        int longest = optional_kid(action, 1)
                          ? evaluate_number(interpreter, action->kids[1], &store, now)
                          : shortest;
        for (term.time = now + shortest; term.time <= now + longest; term.time++) {
            at_once.term = keep(interpreter, term);
            ADD(out, at_once);
        }
        break;
    }
    case AST_IF:
        return term_start(
            interpreter,
            optional_kid(action,
                         evaluate_number(interpreter, action->kids[0], &store, now) ? 1 : 2),
            store, now);
    case AST_BEGIN:
    case AST_MU:
        return term_start(interpreter, action->kids[action->count - 1], store, now);
    case AST_CALL:
        start_call(interpreter, &out, action, store, at_once);
        break;
    case AST_INTERNAL:
        start_after(interpreter, &out, action->kids[0], store, at_once);
        start_after(interpreter, &out, action->kids[1], store, at_once);
        break;
    case AST_STARTBY:
    case AST_ENDBY:
        term.time = due_time(interpreter, action, store, now);
        term.pins = pins(action);
        /* fall through */
    case AST_SEQUENCE:
    case AST_COMPONENT:
    case AST_PERFORMS:
    case AST_HIDE: {
        results inner = term_start(interpreter, action->kids[0], store, now);
        for (size_t i = 0; i < inner.count; i++)
            wrap(interpreter, &out, term, store, inner.items[i]);
        break;
    }
    default:
        start_pair(interpreter, &out, action, store, now);
    }
    return out;
}

static bool is_in(const struct ast *set, struct move move)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->kids[i]->name[0] == move.channel &&
            (!set->kids[i]->count || set->kids[i]->kids[0]->number == move.value))
            return true;
    return false;
}

static void move_prefix(struct interpreter *interpreter, results *out, const struct ast *prefix,
                        struct store store, struct move move)
{
    struct result taken = {.now = move.now, .pin = UNPINNED};
    const struct ast *field = optional_kid(prefix->kids[0], 0);
    if (prefix->name[0] != move.channel)
        return;
    if (field && field->kind == AST_OUTPUT &&
        evaluate_number(interpreter, field->kids[0], &store, move.now) != move.value)
        return;
    if (field && field->kind == AST_INPUT) {
        taken.changes = store_setting(interpreter, field->name, datum_of(move.value));
        struct store after = store_after(store, taken.changes);
        const struct ast *restriction = optional_kid(field, 0);
        if (restriction && !evaluate_number(interpreter, restriction, &after, move.now))
            return;
    }
    start_after(interpreter, out, prefix->kids[1], store, taken);
}

static results move_side(struct interpreter *interpreter, const struct term *term, int side,
                         struct store store, struct move move)
{
    return term_move(interpreter, term->sides[side], store_after(store, term->changes[side]), move);
}

static void move_rivals(struct interpreter *interpreter, results *out, const struct term *term,
                        struct store store, struct move move)
{
    for (int side = 0; side < 2; side++) {
        bool is_interruptible = term->kind == AST_INTERRUPT && side == 0;
        results moved = move_side(interpreter, term, side, store, move);
        for (size_t i = 0; i < moved.count; i++) {
            struct result result = moved.items[i];
            struct term next = *term;
            if (!result.term || (move.channel && !is_interruptible)) {
                result.changes = store_after(term->changes[side], result.changes);
            } else if (is_interruptible) {
                next.sides[0] = result.term;
                result.term = keep(interpreter, next);
            } else {
                set_side(&next, side, result);
                result.term = keep(interpreter, next);
                result.changes = (struct store){0};
            }
            ADD(*out, result);
        }
    }
}

bool action_mentions(const struct interpreter *interpreter, const struct ast *action,
                     struct move event, bool even_hidden)
{
    if (!action || (action->kind == AST_HIDE && !even_hidden && is_in(action->kids[1], event)))
        return false;
    if (action->kind == AST_BEGIN)
        return action_mentions(interpreter, action->kids[2], event, even_hidden);
    if (action->kind == AST_CALL && action->count)
        return action_mentions(interpreter, definition_of(interpreter->program, action->name),
                               event, even_hidden);
    if (action->kind == AST_PREFIX && action->name[0] == event.channel) {
        const struct ast *field = optional_kid(action->kids[0], 0);
        const struct ast *given = field && field->kind == AST_OUTPUT ? field->kids[0] : NULL;
        if (!given || given->kind != AST_IDENTIFIER || given->name[1] - '0' == event.value ||
            interpreter->misread == FEATURE_SUBJECTS)
            return true;
    }
    for (size_t i = 0; i < action->count; i++)
        if (action_mentions(interpreter, action->kids[i], event, even_hidden))
            return true;
    return false;
}

static bool performs(const struct interpreter *interpreter, const struct ast *side,
                     struct move move)
{
    return side->kind == AST_COMPONENT && side->kids[0]->kind == AST_PERFORMS &&
           is_in(side->kids[0]->kids[1], move) && interpreter->misread != FEATURE_PERFORMS;
}

static bool is_in_step(const struct interpreter *interpreter, const struct ast *parallel,
                       struct move move)
{
    if (parallel->kind != AST_SHARING)
        return parallel->kind == AST_PARALLEL && is_in(parallel->kids[2], move);
    const struct ast *left = parallel->kids[0], *right = parallel->kids[1];
    if (interpreter->misread ==
        (right->kind == AST_COMPONENT ? FEATURE_COMPONENTS : FEATURE_SHARING))
        return false;
    return move.channel && action_mentions(interpreter, left, move, false) &&
           action_mentions(interpreter, right, move, false) &&
           !(performs(interpreter, left, move) && performs(interpreter, right, move));
}

static void move_parallel(struct interpreter *interpreter, results *out, const struct term *term,
                          struct store store, struct move move)
{
    bool in_step = is_in_step(interpreter, term->ast, move);
    results moved[2];
    for (int side = 0; side < 2; side++) {
        moved[side] = move_side(interpreter, term, side, store, move);
        for (size_t i = 0; i < moved[side].count; i++) {
            struct term next = *term;
            set_side(&next, side, moved[side].items[i]);
            if (!in_step || moved[side].items[i].hidden)
                ADD(*out, parallel_result(interpreter, next, moved[side].items[i]));
        }
    }
    for (size_t i = 0; in_step && i < moved[0].count; i++) {
        for (size_t j = 0; j < moved[1].count; j++) {
            struct result left = moved[0].items[i], right = moved[1].items[j];
            struct term next = *term;
            set_side(&next, 0, left);
            set_side(&next, 1, right);
            left.pin = most(left.pin, right.pin);
            if (!left.hidden && !right.hidden)
                ADD(*out, parallel_result(interpreter, next, left));
        }
    }
}

static void move_inner(struct interpreter *interpreter, results *out, const struct term *term,
                       struct store store, struct move move)
{
    /* A pin moves the clocks of its own component only. */
    bool has_own_clocks = term->kind == AST_COMPONENT && move.channel;
    if (has_own_clocks && move.now != move.time)
        return;
    results moved =
        (has_own_clocks ? term_take : term_move)(interpreter, term->sides[0], store, move);
    for (size_t i = 0; i < moved.count; i++) {
        struct result result = moved.items[i];
        if (has_own_clocks)
            result.pin = UNPINNED;
        if (term->pins && move.channel)
            result.pin = most(result.pin, term->time);
        result.hidden |= term->kind == AST_HIDE && is_in(term->ast->kids[1], move);
        if (term->kind == AST_STARTBY && move.channel)
            ADD(*out, result);
        else
            wrap(interpreter, out, *term, store, result);
    }
}

results term_move(struct interpreter *interpreter, const struct term *term, struct store store,
                  struct move move)
{
    results out = {0};
    if (!term || term->kind == AST_STOP)
        return out;
    if (term->kind == AST_WAIT) {
        if (!move.channel && term->time == move.now)
            ADD(out, (struct result){.now = move.now, .pin = UNPINNED});
    } else if (term->kind == AST_GUARD) {
        if (evaluate_number(interpreter, term->ast->kids[0], &store, move.now))
            move_prefix(interpreter, &out, term->ast->kids[1], store, move);
    } else if (term->kind == AST_PREFIX) {
        move_prefix(interpreter, &out, term->ast, store, move);
    } else if (term->kind == AST_EXTERNAL || term->kind == AST_INTERRUPT) {
        move_rivals(interpreter, &out, term, store, move);
    } else if (is_parallel(term->kind)) {
        move_parallel(interpreter, &out, term, store, move);
    } else {
        move_inner(interpreter, &out, term, store, move);
    }
    return out;
}

results term_take(struct interpreter *interpreter, const struct term *term, struct store store,
                  struct move event)
{
    results out = {0};
    for (event.now = event.time - interpreter->latency; event.now <= event.time; event.now++) {
        results moved = term_move(interpreter, term, store, event);
        for (size_t i = 0; i < moved.count; i++)
            if (event.now == (moved.items[i].pin == UNPINNED ? event.time : moved.items[i].pin))
                ADD(out, moved.items[i]);
    }
    return out;
}

int term_next_expiry(const struct term *term)
{
    if (!term || term->kind == AST_WAIT)
        return term ? term->time : NEVER;
    return least(term_next_expiry(term->sides[0]), term_next_expiry(term->sides[1]));
}

int term_deadline(const struct term *term, int latency)
{
    if (!term)
        return NEVER;
    bool is_limit = term->kind == AST_STARTBY || term->kind == AST_ENDBY;
    return least(
        is_limit ? term->time + (term->pins ? latency : 0) : NEVER,
        least(term_deadline(term->sides[0], latency), term_deadline(term->sides[1], latency)));
}

bool terms_equal(const struct term *a, const struct term *b)
{
    return a == b ||
           (a && b && a->kind == b->kind && a->ast == b->ast && a->time == b->time &&
            terms_equal(a->sides[0], b->sides[0]) && terms_equal(a->sides[1], b->sides[1]) &&
            !memcmp(a->changes, b->changes, sizeof a->changes));
}
