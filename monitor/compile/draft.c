#include "compile/draft.h"

#include "compile/entry.h"
#include "compile/lower.h"

enum {
    MAX_LOCATIONS = 50000
};

struct drafting {
    struct builder *builder;
    const struct part *part;
    struct draft draft;
    uint32_t end; /* the location of the process that has ended, or 0 */
};

static void list_running(struct builder *builder, struct draft_location *location,
                         const struct term *term)
{
    struct compiler *compiler = builder->compiler;
    if (!term || !compiler_descend(compiler, term->node->place))
        return;
    struct node *node = term->node;
    if (node->is_on_path)
        diag_fail(compiler->diag, node->place,
                  "a recursion starts this again before it has ended, so it can nest without limit "
                  "and cannot be monitored: make the recursive call the last thing that happens");
    node->is_on_path = true;
    list_running(builder, location, term->left);
    list_running(builder, location, term->right);
    node->is_on_path = false;
    if (node->kind == NODE_WAIT || node->kind == NODE_LIMIT) {
        struct cell *timer = &compiler->cells.items[node->op->target];
        if (timer->stamp == compiler->stamp)
            diag_fail(compiler->diag, node->place,
                      "a recursion starts this again while it is still running, which cannot be "
                      "monitored: put an event before the recursive call");
        timer->stamp = compiler->stamp;
        ARENA_PUSH(&builder->arena, location->running, node->op->target);
    }
    compiler_leave(compiler);
}

static uint32_t add_location(struct drafting *drafting, struct term *term)
{
    struct builder *builder = drafting->builder;
    if (drafting->draft.locations.count > MAX_LOCATIONS)
        diag_fail(builder->compiler->diag, builder->place,
                  "this has more than %d states as one automaton: have fewer actions in parallel, "
                  "or make them components",
                  MAX_LOCATIONS);
    struct draft_location *location = ARENA_NEW(&builder->arena, struct draft_location, 1);
    location->term = term;
    builder->compiler->stamp++;
    list_running(builder, location, term);
    ARENA_PUSH(&builder->arena, drafting->draft.locations, location);
    return (uint32_t)drafting->draft.locations.count - 1;
}

static uint32_t location_of(struct drafting *drafting, struct term *term)
{
    uint32_t *known = term ? &term->location : &drafting->end;
    if (!*known)
        *known = add_location(drafting, term);
    return *known;
}

static uint32_t chain_length(const struct chain *chain)
{
    uint32_t length = 0;
    for (; chain; chain = chain->before)
        length++;
    return length;
}

static void add_edge(struct drafting *drafting, struct draft_location *from, enum edge_kind kind,
                     const struct step *step)
{
    struct builder *builder = drafting->builder;
    const struct communication *event = &step->event;
    struct draft_edge draft = {
        .edge = {.kind = kind,
                 .target = location_of(drafting, step->term),
                 .channel = event->pattern.channel,
                 .hidden = event->pattern.hidden_depth > 0,
                 .from_framework = event->from_framework,
                 .performer = (symbol)event->pattern.fields[PERFORMER_FIELD].number,
                 .place = event->place},
        .expired = step->expired};
    for (const struct timer_list *limit = step->beneath; limit; limit = limit->next)
        draft.beneath = timer_list_add(&builder->arena, draft.beneath, limit->timer);
    uint32_t room = FIELD_COUNT;
    for (int phase = 0; phase < PHASE_COUNT; phase++)
        room += chain_length(event->ops[phase]);
    draft.ops = ARENA_NEW(&builder->arena, struct op, room);
    for (uint32_t field = 0; field < FIELD_COUNT; field++)
        if (event->pattern.fields[field].kind != VALUE_UNKNOWN)
            draft.ops[draft.op_count++] =
                (struct op){.kind = OP_MATCH,
                            .target = field,
                            .expr = make_constant(builder->compiler, event->pattern.fields[field],
                                                  event->place)};
    for (int phase = 0; phase < PHASE_COUNT; phase++) {
        draft.check_count = draft.op_count;
        uint32_t index = draft.op_count += chain_length(event->ops[phase]);
        for (const struct chain *ops = event->ops[phase]; ops; ops = ops->before)
            draft.ops[--index] = ops->op;
    }
    ARENA_PUSH(&builder->arena, from->edges, draft);
}

/* Only a trace can show that an event was an outsider's; the model alone never makes one up. */
static bool needs_an_outsider(const struct drafting *drafting, const struct pattern *event)
{
    const pattern_list *alphabet = &drafting->part->alphabet;
    if (event->fields[PERFORMER_FIELD].kind != VALUE_UNKNOWN)
        return false;
    for (size_t i = 0; i < alphabet->count; i++)
        if (alphabet->items[i]->fields[PERFORMER_FIELD].kind != VALUE_UNKNOWN &&
            pattern_within(event, alphabet->items[i], 0) != NO)
            return true;
    return false;
}

static void add_edges(struct drafting *drafting, struct draft_location *from)
{
    step_list steps = steps_of(drafting->builder, from->term);
    for (enum edge_kind kind = EDGE_EVENT; kind <= EDGE_EXPIRY; kind++) {
        for (size_t i = 0; i < steps.count; i++) {
            const struct pattern *event = &steps.items[i]->event.pattern;
            enum edge_kind own = !event->channel              ? EDGE_EXPIRY
                                 : event->channel->unobserved ? EDGE_SILENT
                                                              : EDGE_EVENT;
            bool is_unseen =
                own == EDGE_SILENT || (own == EDGE_EVENT && drafting->builder->compiler->ideal &&
                                       !drafting->part->is_component);
            if (own == kind && !(is_unseen && needs_an_outsider(drafting, event)))
                add_edge(drafting, from, kind, steps.items[i]);
        }
    }
    drafting->builder->spent += drafting->builder->scratch.used;
    arena_reset(&drafting->builder->scratch);
}

struct draft draft_part(struct builder *builder, const struct part *part)
{
    struct drafting drafting = {.builder = builder, .part = part};
    add_location(&drafting, NULL);
    outcome_list entries = enter(builder, part->node, NULL);
    for (size_t i = 0; i < entries.count; i++) {
        struct step step = {.event.ops[PHASE_EFFECT] = entries.items[i].ops,
                            .event.place = part->place,
                            .term = entries.items[i].term};
        add_edge(&drafting, drafting.draft.locations.items[0], EDGE_ENTRY, &step);
    }
    for (size_t i = 1; i < drafting.draft.locations.count && builder_has_room(builder); i++)
        add_edges(&drafting, drafting.draft.locations.items[i]);
    return drafting.draft;
}
