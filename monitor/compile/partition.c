#include "compile/partition.h"

static bool all_components(const struct part *parts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!parts[i].is_component)
            return false;
    return true;
}

static bool has_channel(const pattern_list *patterns, const struct channel *channel)
{
    for (size_t i = 0; i < patterns->count; i++)
        if (patterns->items[i]->channel == channel)
            return true;
    return false;
}

/* Whether the parts from `first` to `middle` and those after never meet, nor wait for each other.
 */
static bool are_strangers(const part_list *parts, size_t first, size_t middle,
                          const struct sides *sides)
{
    for (size_t i = first; i < parts->count; i++) {
        const pattern_list *alphabet = &parts->items[i].alphabet;
        for (size_t j = 0; j < alphabet->count; j++) {
            if (has_channel(&sides->in_step[0], alphabet->items[j]->channel))
                return false;
            for (size_t k = middle; i < middle && k < parts->count; k++)
                if (has_channel(&parts->items[k].alphabet, alphabet->items[j]->channel))
                    return false;
        }
    }
    return true;
}

static void split(struct compiler *compiler, struct part part, part_list *parts)
{
    struct node *node = part.node;
    size_t first = parts->count;
    if ((node->kind == NODE_JUMP || node->kind == NODE_PARALLEL) && !node->is_on_path &&
        compiler_descend(compiler, node->place)) {
        struct part side = part;
        node->is_on_path = true;
        side.depth += node->kind == NODE_PARALLEL;
        side.node = node->left;
        split(compiler, side, parts);
        size_t middle = parts->count;
        side.node = node->right;
        if (side.node)
            split(compiler, side, parts);
        node->is_on_path = false;
        compiler_leave(compiler);
        /* A part that is not split is taken from its jump, which it may lead back to. */
        bool holds = node->kind == NODE_JUMP
                         ? middle - first > 1 || parts->items[first].is_component
                         : (node->sides->shares &&
                            all_components(parts->items + first, parts->count - first)) ||
                               are_strangers(parts, first, middle, node->sides);
        if (holds)
            return;
        parts->count = first;
    }
    if (node->kind == NODE_COMPONENT) {
        part.is_component = true;
        part.optional = node->optional;
        part.name = node->name;
        part.place = node->place;
    }
    part.alphabet = node_alphabet(compiler, node);
    ARENA_PUSH(&compiler->arena, *parts, part);
}

struct mention {
    const struct pattern *pattern;
    size_t part;
};

static size_t leader_of(size_t *leaders, size_t part)
{
    while (leaders[part] != part)
        part = leaders[part] = leaders[leaders[part]];
    return part;
}

static bool is_private(const struct pattern *pattern, const struct part *part)
{
    return pattern->channel->unobserved || pattern->hidden_depth > part->depth;
}

static void unite_on(struct compiler *compiler, const part_list *parts,
                     const struct channel *channel, size_t *leaders)
{
    ARRAY(struct mention) mentions = {0};
    for (size_t i = 0; i < parts->count; i++)
        for (size_t j = 0; j < parts->items[i].alphabet.count; j++)
            if (parts->items[i].alphabet.items[j]->channel == channel)
                ARENA_PUSH(&compiler->arena, mentions,
                           (struct mention){parts->items[i].alphabet.items[j], i});
    int field = channel->subject < 0 ? 0 : channel->subject;
    for (size_t i = 0; i < mentions.count; i++) {
        struct mention own = mentions.items[i];
        if (!is_private(own.pattern, &parts->items[own.part]))
            continue;
        int64_t subject = own.pattern->fields[field].number;
        for (size_t j = 0; j < mentions.count; j++) {
            int64_t other = mentions.items[j].pattern->fields[field].number;
            if (subject && other && subject != other)
                continue;
            size_t a = leader_of(leaders, own.part), b = leader_of(leaders, mentions.items[j].part);
            leaders[a < b ? b : a] = a < b ? a : b;
        }
    }
}

static void absorb(struct compiler *compiler, struct part *part, const struct part *other)
{
    struct node *both = node_create(compiler, NODE_PARALLEL, part->place, part->node, other->node);
    part->depth = other->depth < part->depth ? other->depth : part->depth;
    both->sides = ARENA_NEW(&compiler->arena, struct sides, 1);
    *both->sides = (struct sides){.depth = part->depth - 1, .shares = true};
    part->node = both;
    part->optional &= other->optional;
    for (size_t i = 0; i < other->alphabet.count; i++)
        ARENA_PUSH(&compiler->arena, part->alphabet, other->alphabet.items[i]);
}

part_list partition(struct compiler *compiler, struct part whole)
{
    part_list parts = {0}, united = {0};
    split(compiler, whole, &parts);
    size_t *leaders = ARENA_NEW(&compiler->arena, size_t, parts.count);
    for (size_t i = 0; i < parts.count; i++)
        leaders[i] = i;
    for (size_t i = 0; i < compiler->network->channels.count; i++)
        unite_on(compiler, &parts, compiler->network->channels.items[i], leaders);
    for (size_t i = 0; i < parts.count; i++)
        if (leader_of(leaders, i) != i)
            absorb(compiler, &parts.items[leader_of(leaders, i)], &parts.items[i]);
    for (size_t i = 0; i < parts.count; i++)
        if (leaders[i] == i)
            ARENA_PUSH(&compiler->arena, united, parts.items[i]);
    return united;
}
