#include "explore/chance.h"

#include <stdlib.h>

enum {
    USUAL_PACE = 10000000,
    LARGEST_INVENTED = 1000000000
};

struct chance chance_create(uint64_t seed, const struct network *network)
{
    struct chance chance = {.state = seed};
    for (size_t i = 0; i < network->automata.count; i++) {
        const struct automaton *automaton = &network->automata.items[i];
        value_list times = {0};
        automaton_add_constants(automaton, VALUE_TIME, &times);
        for (size_t j = 0; j < times.count; j++)
            if (times.items[j].number < TIME_LIMIT)
                chance.pace = time_max(chance.pace, times.items[j].number);
        free(times.items);
        automaton_add_constants(automaton, VALUE_INT, &chance.numbers);
        automaton_add_constants(automaton, VALUE_ID, &chance.identifiers);
    }
    if (!chance.pace)
        chance.pace = network->unit ? network->unit : USUAL_PACE;
    PUSH(chance.identifiers, value_of(VALUE_ID, symbols_intern(network->symbols, "Another")));
    return chance;
}

void chance_release(struct chance *chance)
{
    free(chance->numbers.items);
    free(chance->identifiers.items);
}

/* SplitMix64. */
uint64_t chance_below(struct chance *chance, uint64_t count)
{
    uint64_t bits = chance->state += UINT64_C(0x9E3779B97F4A7C15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94D049BB133111EB);
    return (bits ^ bits >> 31) % count;
}

int64_t chance_length(struct chance *chance, int64_t most)
{
    int64_t digit = 1;
    while (most / digit >= 1000)
        digit *= 10;
    return most > 0 ? (int64_t)chance_below(chance, (uint64_t)(most / digit) + 1) * digit : 0;
}

/* Mostly 0 or 1, so that values which a model compares are often equal. */
static int64_t whole_number(struct chance *chance, const struct field_type *type, bool bold)
{
    int64_t number = (int64_t)chance_below(chance, chance_below(chance, 4) ? 2 : 10);
    if (bold && chance->numbers.count && chance_below(chance, 4)) {
        number = chance->numbers.items[chance_below(chance, chance->numbers.count)].number;
        if (number > -LARGEST_INVENTED && number < LARGEST_INVENTED)
            number += (int64_t)chance_below(chance, 3) - 1;
    } else if (bold) {
        number = (int64_t)chance_below(chance, 200) - 100;
    }
    return number < type->least ? type->least : number > type->most ? type->most : number;
}

struct value chance_value(struct chance *chance, const struct field_type *type, bool bold,
                          struct arena *arena)
{
    if (type->members.count)
        return type->members.items[chance_below(chance, type->members.count)];
    if (type->kind == VALUE_INT)
        return value_of(VALUE_INT, whole_number(chance, type, bold));
    if (type->kind == VALUE_TIME)
        return value_of(VALUE_TIME, chance_length(chance, chance->pace));
    if (type->kind == VALUE_ID)
        return chance->identifiers.items[chance_below(chance, chance->identifiers.count)];
    if (!type->item)
        return UNKNOWN_VALUE;
    size_t count = chance_below(chance, bold ? 8 : 4);
    struct value *items = ARENA_NEW(arena, struct value, count);
    for (size_t i = 0; i < count; i++)
        items[i] = chance_value(chance, type->item, bold, arena);
    return type->kind == VALUE_SET ? value_set(items, count) : value_sequence(items, count);
}
