#include "base/symbols.h"

#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

struct entry {
    const char *name;
    size_t length;
};

struct symbols {
    struct arena names;
    ARRAY(struct entry) entries;
    symbol *slots; /* open addressing, at most a quarter full */
    size_t mask;
};

static size_t hash(const char *name, size_t length)
{
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t sum = length, word = 0;
    if (length < sizeof word) {
        for (size_t i = 0; i < length; i++)
            word = word << 8 | (unsigned char)name[i];
    } else {
        for (size_t i = 0; i + sizeof word < length; i += sizeof word) {
            memcpy(&word, name + i, sizeof word);
            sum = (sum ^ word) * odd;
            sum ^= sum >> 32;
        }
        memcpy(&word, name + length - sizeof word, sizeof word);
    }
    sum = (sum ^ word) * odd;
    return (size_t)(((sum ^ sum >> 32) * odd) >> 32);
}

static symbol *slot_for(const struct symbols *symbols, const char *name, size_t length)
{
    for (size_t i = hash(name, length);; i++) {
        symbol *slot = &symbols->slots[i & symbols->mask];
        const struct entry *entry = &symbols->entries.items[*slot];
        if (!*slot || (entry->length == length && !memcmp(entry->name, name, length)))
            return slot;
    }
}

static void resize(struct symbols *symbols, size_t slots)
{
    free(symbols->slots);
    symbols->slots = xcalloc(slots, sizeof(symbol));
    symbols->mask = slots - 1;
    for (symbol s = 1; s < symbols->entries.count; s++)
        *slot_for(symbols, symbols->entries.items[s].name, symbols->entries.items[s].length) = s;
}

struct symbols *symbols_create(void)
{
    struct symbols *symbols = xcalloc(1, sizeof *symbols);
    PUSH(symbols->entries, (struct entry){"", 0});
    resize(symbols, 256);
    return symbols;
}

void symbols_destroy(struct symbols *symbols)
{
    if (!symbols)
        return;
    arena_release(&symbols->names);
    free(symbols->entries.items);
    free(symbols->slots);
    free(symbols);
}

symbol symbols_intern_bytes(struct symbols *symbols, const char *name, size_t length)
{
    symbol *slot = slot_for(symbols, name, length);
    if (*slot)
        return *slot;
    symbol fresh = *slot = (symbol)symbols->entries.count;
    PUSH(symbols->entries, (struct entry){arena_strndup(&symbols->names, name, length), length});
    if (symbols->entries.count * 4 > symbols->mask)
        resize(symbols, (symbols->mask + 1) * 2);
    return fresh;
}

symbol symbols_intern(struct symbols *symbols, const char *name)
{
    return symbols_intern_bytes(symbols, name, strlen(name));
}

symbol symbols_find(const struct symbols *symbols, const char *name, size_t length)
{
    return *slot_for(symbols, name, length);
}

const char *symbols_name(const struct symbols *symbols, symbol name)
{
    return symbols->entries.items[name].name;
}

size_t symbols_count(const struct symbols *symbols)
{
    return symbols->entries.count;
}
