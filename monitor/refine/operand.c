/* Tells what an operand of a mission is from the shape of its action, and takes a handler apart. */
#include "refine/build.h"
#include "refine/events.h"

#include <string.h>

static bool is_signal(const struct ast *action)
{
    return action->kind == AST_PREFIX && !action->kids[0]->count;
}

static bool is_exit(const struct ast *action)
{
    return is_signal(action) && action->kids[1]->kind == AST_SKIP;
}

/* Takes `[] exit -> Skip` off the loops, and `/\ exit -> Skip` off the whole. */
static struct ast *without_exit(struct anchor *anchor, struct part *part, struct ast *action,
                                bool looping)
{
    enum ast_kind kind = action->kind;
    bool choice = kind == AST_EXTERNAL && looping;
    for (size_t side = choice ? 0 : 1; side < 2 && (choice || (kind == AST_INTERRUPT && !looping));
         side++) {
        const struct ast *branch = action->kids[side];
        if (is_exit(branch) && (!part->exit || !strcmp(part->exit, branch->name))) {
            part->exit = branch->name;
            part->interrupted = !choice;
            return without_exit(anchor, part, action->kids[1 - side], looping);
        }
    }
    if (!choice && kind != AST_VAR && kind != AST_MU && (kind != AST_SEQUENCE || looping) &&
        (kind != AST_PREFIX || action->kids[1]->kind != AST_MU))
        return action;
    struct ast *copy = ast_copy(anchor->arena, action);
    for (size_t i = choice ? 0 : copy->count - 1; i < copy->count; i++)
        copy->kids[i] = without_exit(anchor, part, copy->kids[i], looping || kind == AST_MU);
    return copy;
}

/* What `action` does before it comes to `name`; NULL unless every way through it ends there. */
static struct ast *before_recursion(struct anchor *anchor, struct ast *action, const char *name)
{
    if (!action)
        return NULL;
    if (ast_is(action, AST_CALL, name))
        return build_leaf(anchor, AST_SKIP, action->place, NULL);
    size_t first = 1;
    if (action->kind == AST_GUARDED || action->kind == AST_INTERNAL || action->kind == AST_EXTERNAL)
        first = 0;
    else if (action->kind != AST_SEQUENCE && action->kind != AST_PREFIX && action->kind != AST_IF &&
             action->kind != AST_GUARD && action->kind != AST_VAR)
        return NULL;
    struct ast *copy = ast_copy(anchor->arena, action);
    for (size_t i = first; i < copy->count; i++) {
        copy->kids[i] = before_recursion(anchor, copy->kids[i], name);
        if (!copy->kids[i])
            return NULL;
    }
    return copy;
}

/* One turn of a loop, or NULL. */
static struct ast *turn_of(struct anchor *anchor, const struct ast *loop)
{
    struct ast *turn =
        loop->kind == AST_MU ? before_recursion(anchor, loop->kids[0], loop->name) : NULL;
    struct ast *calls = build_list(anchor);
    collect_nodes(anchor->arena, calls, turn, AST_CALL);
    return turn && !ast_find(calls, AST_CALL, loop->name) ? tidy(anchor, turn) : NULL;
}

static bool is_exact_wait(const struct ast *action)
{
    return action->kind == AST_WAIT && !action->kids[1];
}

/* body ||| wait period */
static bool read_periodic(struct anchor *anchor, struct part *part, struct ast *turn)
{
    struct ast *operands = build_list(anchor), *others = build_list(anchor);
    ast_flatten(anchor->arena, operands, AST_INTERLEAVE, turn);
    for (size_t i = operands->count; operands->count > 1 && !part->period && i--;)
        if (is_exact_wait(operands->kids[i]))
            part->period = operands->kids[i]->kids[0];
    if (!part->period)
        return false;
    for (size_t i = 0, skipped = 0; i < operands->count; i++)
        if (!is_exact_wait(operands->kids[i]) || operands->kids[i]->kids[0] != part->period ||
            skipped++)
            ast_append(anchor->arena, others, operands->kids[i]);
    part->kind = PART_PERIODIC;
    part->methods[0] = ast_copy(anchor->arena, build_chain(anchor, AST_INTERLEAVE, others));
    return true;
}

static bool carries_nothing(const struct anchor *anchor, const struct ast *event)
{
    const struct ast *fields = event->kids[0];
    for (size_t i = 0; i < fields->count; i++)
        if (fields->kids[i]->kind != AST_OUTPUT || !is_constant(anchor, fields->kids[i]->kids[0]))
            return false;
    return true;
}

/* release -> body */
static bool read_aperiodic(struct anchor *anchor, struct part *part, struct ast *turn)
{
    struct ast *first = turn;
    while (first->kind == AST_SEQUENCE)
        first = first->kids[0];
    if (first->kind != AST_PREFIX || !carries_nothing(anchor, first))
        return false;
    part->kind = PART_APERIODIC;
    part->trigger = first;
    part->methods[0] = tidy(anchor, replace_node(anchor, turn, first, first->kids[1]));
    return true;
}

/* mu X @ release -> (mu Y @ run -> X [] release -> Y) */
static bool read_latch(struct anchor *anchor, struct part *part, const struct ast *loop)
{
    struct ast *taken = loop->kind == AST_MU ? loop->kids[0] : NULL;
    if (!taken || taken->kind != AST_PREFIX || taken->kids[1]->kind != AST_MU ||
        !carries_nothing(anchor, taken))
        return false;
    const struct ast *full = taken->kids[1], *choice = full->kids[0];
    for (size_t side = 0; side < 2 && choice->kind == AST_EXTERNAL; side++) {
        struct ast *run = choice->kids[side], *merge = choice->kids[1 - side];
        if (run->kind == AST_PREFIX && ast_is(run->kids[1], AST_CALL, loop->name) &&
            merge->kind == AST_PREFIX && ast_is(merge->kids[1], AST_CALL, full->name) &&
            same_event(anchor, merge, taken) && carries_nothing(anchor, run)) {
            part->kind = PART_LATCH;
            part->trigger = taken;
            part->relayed = run;
            return true;
        }
    }
    return false;
}

/* Takes what stands before the loop into `steps` and the part's locals, and returns the loop. */
static struct ast *find_loop(struct anchor *anchor, struct ast *action, struct ast *locals,
                             struct ast *steps)
{
    for (; action->kind == AST_VAR || action->kind == AST_SEQUENCE; action = action->kids[1]) {
        if (action->kind == AST_VAR)
            list_merge(anchor, locals, action->kids[0]);
        else
            ast_flatten(anchor->arena, steps, AST_SEQUENCE, action->kids[0]);
    }
    return action;
}

static bool read_preamble(struct anchor *anchor, struct part *part, const struct ast *steps)
{
    struct ast *assignments = build_list(anchor);
    for (size_t i = 0; i < steps->count; i++) {
        struct ast *step = steps->kids[i];
        if (part->period && !part->start && is_exact_wait(step))
            part->start = step->kids[0];
        else if (program_reach(anchor->names.program, anchor->arena, anchor->block, step,
                               AST_PREFIX)
                     ->count ||
                 step->kind == AST_WAIT)
            return diag_fail(anchor->diag, step->place,
                             "before its loop a handler may only set its variables and, if it is "
                             "periodic, wait for its start");
        else
            ast_append(anchor->arena, assignments, step);
    }
    part->initial = build_chain(anchor, AST_SEQUENCE, assignments);
    const struct ast *times[] = {part->start, part->period};
    for (size_t i = 0; i < COUNT_OF(times); i++)
        if (times[i] && !is_constant(anchor, times[i]))
            return diag_fail(anchor->diag, times[i]->place, "a handler's %s must be a constant",
                             i ? "period" : "start");
    return true;
}

/* Memory answers at once: it has no timing of its own. */
static bool check_memory(struct anchor *anchor, const struct part *part)
{
    static const enum ast_kind timed[] = {AST_WAIT, AST_STARTBY, AST_ENDBY};
    for (size_t i = 0; i < COUNT_OF(timed); i++)
        if (program_reach(anchor->names.program, anchor->arena, anchor->block, part->action,
                          timed[i])
                ->count)
            return diag_fail(anchor->diag, part->place,
                             "'%s' has time bounds, so it is not mission memory; but it is neither "
                             "a periodic handler, 'mu X @ (Body ||| wait P) ; X', nor an aperiodic "
                             "one, 'mu X @ release -> Body ; X', whose release carries no data",
                             part->name);
    return true;
}

bool operand_read(struct anchor *anchor, struct part *part)
{
    struct ast *action = part->action;
    if (is_signal(action) && is_exit(action->kids[1])) {
        part->kind = PART_TERMINATOR;
        part->trigger = action;
        part->exit = action->kids[1]->name;
        return true;
    }
    part->endless = without_exit(anchor, part, action, false);
    struct ast *locals = build_list(anchor), *steps = build_list(anchor);
    struct ast *loop = find_loop(anchor, part->endless, locals, steps),
               *turn = turn_of(anchor, loop);
    /* The paper's name for mission memory settles a shape that could be a handler's too. */
    if (strncmp(part->name, "MArea", strlen("MArea")) != 0) {
        if (loop == part->endless && read_latch(anchor, part, loop))
            return true;
        if (turn && (read_periodic(anchor, part, turn) || read_aperiodic(anchor, part, turn))) {
            part->locals = locals;
            return read_preamble(anchor, part, steps);
        }
    }
    return check_memory(anchor, part);
}
