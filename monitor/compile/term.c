#include "compile/term.h"

enum {
    MAX_BUILDER_BYTES = 192 << 20,
    MAX_NETWORK_BYTES = 512 << 20,
    NETWORK_BYTES_PER_HANDLER = 64 << 10, /* beyond those, for its framework process */
    MAX_EFFORT = 2000 << 20
};

static struct term **bucket(const struct builder *builder, const struct term *term)
{
    uint64_t hash =
        ((uintptr_t)term->node * 31 + (uintptr_t)term->left) * 31 + (uintptr_t)term->right;
    return &builder->buckets[(hash * UINT64_C(0x9E3779B97F4A7C15) >> 32) % builder->bucket_count];
}

static void insert(struct builder *builder, struct term *term)
{
    struct term **first = bucket(builder, term);
    term->next_in_bucket = *first;
    *first = term;
}

static void grow(struct builder *builder)
{
    struct term **old = builder->buckets;
    size_t old_count = builder->bucket_count;
    builder->bucket_count = old_count ? 4 * old_count : 256;
    builder->buckets = ARENA_NEW(&builder->arena, struct term *, builder->bucket_count);
    for (size_t i = 0; i < old_count; i++) {
        for (struct term *term = old[i], *next; term; term = next) {
            next = term->next_in_bucket;
            insert(builder, term);
        }
    }
}

struct term *term_of(struct builder *builder, struct node *node, struct term *left,
                     struct term *right)
{
    if (builder->term_count == builder->bucket_count)
        grow(builder);
    struct term wanted = {.node = node, .left = left, .right = right};
    for (struct term *term = *bucket(builder, &wanted); term; term = term->next_in_bucket)
        if (term->node == node && term->left == left && term->right == right)
            return term;
    wanted.has_timers = node->kind == NODE_WAIT || node->kind == NODE_LIMIT ||
                        (left && left->has_timers) || (right && right->has_timers);
    struct term *term = arena_copy(&builder->arena, &wanted, sizeof wanted);
    insert(builder, term);
    builder->term_count++;
    return term;
}

bool builder_has_room(struct builder *builder)
{
    size_t most =
        MAX_NETWORK_BYTES + NETWORK_BYTES_PER_HANDLER * builder->compiler->spec->handlers.count;
    if (builder->compiler->network->arena.used > most)
        diag_fail(builder->compiler->diag, builder->place,
                  "the model's automata take more than %zu MiB", most >> 20);
    if (builder->arena.used + builder->scratch.used > MAX_BUILDER_BYTES ||
        builder->spent > MAX_EFFORT)
        diag_fail(
            builder->compiler->diag, builder->place,
            "this has too many states to be monitored as one automaton: have fewer actions in "
            "parallel, or make them components");
    return !builder->compiler->diag->failed;
}
