#include "compile/partition.h"

#include <stdlib.h>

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
    int64_t subject; /* 0 for any */
    size_t part;
    bool is_private;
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

static int compare_subjects(const void *a, const void *b)
{
    uint64_t first = (uint64_t)((const struct mention *)a)->subject;
    uint64_t second = (uint64_t)((const struct mention *)b)->subject;
    return (first > second) - (first < second);
}

static void unite(size_t *leaders, size_t part, const struct mention *mentions, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        size_t a = leader_of(leaders, part), b = leader_of(leaders, mentions[i].part);
        leaders[a < b ? b : a] = a < b ? a : b;
    }
}

/* A part that mentions an event in private is one with all that may mean the same subject. */
static void unite_on(struct compiler *compiler, const part_list *parts,
                     const struct channel *channel, size_t *leaders)
{
    ARRAY(struct mention) mentions = {0};
    int field = channel->subject < 0 ? 0 : channel->subject;
    for (size_t i = 0; i < parts->count; i++) {
        for (size_t j = 0; j < parts->items[i].alphabet.count; j++) {
            const struct pattern *pattern = parts->items[i].alphabet.items[j];
            if (pattern->channel == channel)
                ARENA_PUSH(&compiler->arena, mentions,
                           (struct mention){pattern->fields[field].number, i,
                                            is_private(pattern, &parts->items[i])});
        }
    }
    if (!mentions.count)
        return;
    qsort(mentions.items, mentions.count, sizeof *mentions.items, compare_subjects);
    size_t of_any = 0; /* they come first, and once they are united one stands for all */
    for (size_t first = 0, end = 0; first < mentions.count; first = end) {
        struct mention own = mentions.items[first];
        for (; end < mentions.count && mentions.items[end].subject == own.subject; end++)
            own.is_private |= mentions.items[end].is_private;
        if (!own.subject)
            of_any = own.is_private ? mentions.count : end;
        if (!own.is_private)
            continue;
        unite(leaders, own.part, mentions.items + first, end - first);
        unite(leaders, own.part, mentions.items, of_any);
        of_any = of_any > 0;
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
