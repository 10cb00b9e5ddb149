#include "compile/steps.h"

#include "compile/entry.h"
#include "compile/lower.h"

static bool is_event(const struct step *step)
{
    return step->event.pattern.channel != NULL;
}

static struct step *copy_step(struct builder *builder, const struct step *step)
{
    return arena_copy(&builder->scratch, step, sizeof *step);
}

static void add(struct builder *builder, step_list *out, struct step *step)
{
    ARENA_PUSH(&builder->scratch, *out, step);
}

/* The step, and then the start of `next`. */
static void add_continued(struct builder *builder, step_list *out, struct step *step,
                          struct node *next)
{
    outcome_list outcomes = enter(builder, next, step->event.ops[PHASE_EFFECT]);
    for (size_t i = 0; i < outcomes.count; i++) {
        struct step *continued = i + 1 < outcomes.count ? copy_step(builder, step) : step;
        continued->event.ops[PHASE_EFFECT] = outcomes.items[i].ops;
        continued->term = outcomes.items[i].term;
        add(builder, out, continued);
    }
}

const struct timer_list *timer_list_add(struct arena *arena, const struct timer_list *list,
                                        uint32_t timer)
{
    return arena_copy(arena, &(struct timer_list){timer, list}, sizeof *list);
}

static void steps_of_first(struct builder *builder, const struct term *term, step_list *out)
{
    struct node *node = term->node;
    step_list inner = steps_of(builder, term->left);
    for (size_t i = 0; i < inner.count; i++) {
        struct step *step = inner.items[i];
        if (node->kind == NODE_SEQUENCE && !step->term) {
            add_continued(builder, out, step, node->right);
            continue;
        }
        if (node->kind == NODE_LIMIT)
            step->beneath = timer_list_add(&builder->scratch, step->beneath, node->op->target);
        if (step->term && !(node->ends_at_start && is_event(step)))
            step->term = term_of(builder, node, step->term, NULL);
        add(builder, out, step);
    }
}

static step_list steps_of_side(struct builder *builder, const struct term *term, int side)
{
    step_list steps = steps_of(builder, side ? term->right : term->left);
    const struct chain *swaps = swap_shadows(builder, NULL, term->node->sides, side);
    for (size_t i = 0; swaps && i < steps.count; i++) {
        for (int phase = 0; phase < PHASE_COUNT; phase++) {
            const struct chain **ops = &steps.items[i]->event.ops[phase];
            if (*ops)
                *ops = chain_join(&builder->scratch, chain_join(&builder->scratch, swaps, *ops),
                                  swaps);
        }
    }
    return steps;
}

static bool offers_already(const struct term *choice, const struct term *alternative)
{
    return choice == alternative ||
           (choice->node->kind == NODE_CHOICE && (offers_already(choice->left, alternative) ||
                                                  offers_already(choice->right, alternative)));
}

/* An event or the end of a side decides a choice. Only the right side decides an interrupt. */
static void steps_of_rivals(struct builder *builder, const struct term *term, step_list *out)
{
    struct node *node = term->node;
    for (int side = 0; side < 2; side++) {
        struct term *rival = side ? term->left : term->right;
        step_list steps = steps_of_side(builder, term, side);
        for (size_t i = 0; i < steps.count; i++) {
            struct step *step = steps.items[i];
            const struct chain **effects = &step->event.ops[PHASE_EFFECT];
            bool prevails = !step->term || (is_event(step) && (side || node->kind == NODE_CHOICE));
            /* A wait that leads back to its own choice would otherwise nest it for ever. */
            bool repeats = !prevails && node->kind == NODE_CHOICE && !rival->has_timers &&
                           !node->sides->shadows[0].count && !node->sides->shadows[1].count &&
                           offers_already(step->term, rival);
            if (prevails)
                *effects = swap_shadows(builder, *effects, node->sides, side);
            else if (!repeats)
                step->term =
                    term_of(builder, node, side ? rival : step->term, side ? step->term : rival);
            add(builder, out, step);
        }
    }
}

/* Whether the event is among the patterns. If that depends on its fields, `test` says how. */
static enum truth is_among(struct compiler *compiler, const struct pattern *event,
                           const pattern_list *patterns, const struct expr **test)
{
    *test = NULL;
    for (size_t i = 0; i < patterns->count; i++)
        if (pattern_within(event, patterns->items[i], compiler->network->unit) == YES)
            return YES;
    for (size_t i = 0; i < patterns->count; i++) {
        const struct pattern *pattern = patterns->items[i];
        if (pattern_within(event, pattern, compiler->network->unit) == NO)
            continue;
        const struct expr *all = make_constant(compiler, value_of(VALUE_BOOL, 1), NOWHERE);
        for (uint32_t field = 0; field < FIELD_COUNT; field++)
            if (pattern->fields[field].kind != VALUE_UNKNOWN &&
                !value_is_known(event->fields[field]))
                all = make_operation(
                    compiler, EXPR_AND, all,
                    make_operation(compiler, EXPR_EQUAL, make_leaf(compiler, EXPR_FIELD, field),
                                   make_constant(compiler, pattern->fields[field], NOWHERE)));
        *test = *test ? make_operation(compiler, EXPR_OR, *test, all) : all;
    }
    return *test ? MAYBE : NO;
}

static bool is_outward(const struct step *step, const struct sides *sides)
{
    return is_event(step) && step->event.pattern.hidden_depth <= sides->depth + 1;
}

static void require(struct builder *builder, struct step *step, const struct expr *test)
{
    const struct chain **filters = &step->event.ops[PHASE_FILTER];
    *filters =
        chain_add(&builder->scratch, *filters, (struct op){.kind = OP_REQUIRE, .expr = test});
}

static void add_parallel(struct builder *builder, step_list *out, struct step *step,
                         struct node *node, struct term *left, struct term *right, int ending)
{
    struct outcome both = {.ops = step->event.ops[PHASE_EFFECT], .term = left};
    both = combine_parallel(builder, node, both, right, ending);
    step->event.ops[PHASE_EFFECT] = both.ops;
    step->term = both.term;
    add(builder, out, step);
}

static void add_alone(struct builder *builder, step_list *out, const struct term *term, int side,
                      const struct step *step)
{
    const struct sides *sides = term->node->sides;
    const struct expr *test = NULL;
    if (is_outward(step, sides) &&
        is_among(builder->compiler, &step->event.pattern, &sides->in_step[side], &test) == YES)
        return;
    struct step *alone = copy_step(builder, step);
    if (test)
        require(builder, alone, make_operation(builder->compiler, EXPR_NOT, test, NULL));
    add_parallel(builder, out, alone, term->node, side ? term->left : step->term,
                 side ? step->term : term->right, !step->term);
}

static bool catches_up(const struct step *step)
{
    for (const struct chain *ops = step->event.ops[PHASE_EFFECT]; ops; ops = ops->before)
        if (ops->op.kind == OP_CATCH_UP)
            return true;
    return false;
}

/* A parallel that ends inside one side may move `now`, and the other side must not see that. */
static const struct chain *effects_apart(struct builder *builder, const struct step *left,
                                         const struct step *right)
{
    struct compiler *compiler = builder->compiler;
    struct arena *arena = &builder->scratch;
    uint32_t event = compiler_add_timer(compiler, "event", NULL),
             left_end = compiler_add_timer(compiler, "ended", NULL);
    const struct chain *ops = chain_add(arena, NULL, copy_of_timer(compiler, event, TIMER_NOW));
    ops = chain_join(arena, ops, left->event.ops[PHASE_EFFECT]);
    ops = chain_add(arena, ops, copy_of_timer(compiler, left_end, TIMER_NOW));
    ops = chain_add(arena, ops, copy_of_timer(compiler, TIMER_NOW, event));
    ops = chain_join(arena, ops, right->event.ops[PHASE_EFFECT]);
    if (left->term)
        return ops;
    return chain_add(arena, ops,
                     right->term ? copy_of_timer(compiler, TIMER_NOW, left_end)
                                 : (struct op){.kind = OP_CATCH_UP, .source = left_end});
}

static void add_together(struct builder *builder, step_list *out, struct node *node,
                         const struct step *left, const struct step *right)
{
    struct compiler *compiler = builder->compiler;
    struct pattern pattern = left->event.pattern;
    if (pattern_within(&pattern, &right->event.pattern, compiler->network->unit) == NO)
        return;
    for (int i = 0; i < FIELD_COUNT; i++)
        if (pattern.fields[i].kind == VALUE_UNKNOWN)
            pattern.fields[i] = right->event.pattern.fields[i];
    const struct expr *test = NULL;
    if (!node->sides->shares && is_among(compiler, &pattern, &node->sides->in_step[0], &test) == NO)
        return;

    struct step *joint = copy_step(builder, left);
    joint->event.pattern = pattern;
    if (left->event.from_framework) {
        joint->event.place = right->event.place;
        joint->event.from_framework = right->event.from_framework;
    }
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        joint->event.ops[phase] =
            chain_join(&builder->scratch, left->event.ops[phase], right->event.ops[phase]);
    if (catches_up(left) || catches_up(right))
        joint->event.ops[PHASE_EFFECT] = effects_apart(builder, left, right);
    for (const struct timer_list *limit = right->beneath; limit; limit = limit->next)
        joint->beneath = timer_list_add(&builder->scratch, joint->beneath, limit->timer);
    if (test)
        require(builder, joint, test);
    add_parallel(builder, out, joint, node, left->term, right->term, !left->term + !right->term);
}

static void steps_of_parallel(struct builder *builder, const struct term *term, step_list *out)
{
    const struct sides *sides = term->node->sides;
    step_list steps[2];
    for (int side = 0; side < 2; side++) {
        steps[side] = steps_of_side(builder, term, side);
        for (size_t i = 0; i < steps[side].count; i++)
            add_alone(builder, out, term, side, steps[side].items[i]);
    }
    for (size_t i = 0; sides->in_step[0].count && i < steps[0].count && builder_has_room(builder);
         i++)
        for (size_t j = 0; j < steps[1].count; j++)
            if (is_outward(steps[0].items[i], sides) && is_outward(steps[1].items[j], sides))
                add_together(builder, out, term->node, steps[0].items[i], steps[1].items[j]);
}

step_list steps_of(struct builder *builder, struct term *term)
{
    step_list out = {0};
    if (!term || !builder_has_room(builder))
        return out;
    struct node *node = term->node;
    switch (node->kind) {
    case NODE_PREFIX:
        add_continued(builder, &out,
                      copy_step(builder, &(struct step){.event = *node->communication}),
                      node->left);
        break;
    case NODE_WAIT:
        add(builder, &out,
            copy_step(builder,
                      &(struct step){.event.place = node->place, .expired = node->op->target}));
        break;
    case NODE_LIMIT:
    case NODE_SEQUENCE:
        steps_of_first(builder, term, &out);
        break;
    case NODE_CHOICE:
    case NODE_INTERRUPT:
        steps_of_rivals(builder, term, &out);
        break;
    case NODE_PARALLEL:
        steps_of_parallel(builder, term, &out);
        break;
    default:
        break;
    }
    return out;
}
