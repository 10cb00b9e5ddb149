#include "base/symbols.h"

#include "base/arena.h"

#include <stdlib.h>
#include <string.h>

/* Readers look up several names an event. These three words tell most apart without a loop. */
struct key {
    size_t length;
    uint64_t words[3]; /* the first, middle and last bytes: all of a name that is short enough */
};

struct entry {
    struct key key;
    const char *name;
};

struct symbols {
    struct arena names;
    ARRAY(struct entry) entries;
    symbol *slots; /* open addressing, at most a quarter full */
    size_t mask;
    int shift; /* from a hash to a slot */
};

static inline uint64_t load(const char *bytes, size_t size)
{
    uint64_t word = 0;
    memcpy(&word, bytes, size);
    return word;
}

static inline struct key key_of(const char *name, size_t length)
{
    if (length >= 8)
        return (struct key){
            length, {load(name, 8), load(name + length / 2 - 4, 8), load(name + length - 8, 8)}};
    if (length >= 4)
        return (struct key){length, {load(name, 4), 0, load(name + length - 4, 4)}};
    if (length)
        return (struct key){
            length, {load(name, 1), load(name + length / 2, 1), load(name + length - 1, 1)}};
    return (struct key){0};
}

/* The products are independent, so they take the time of one. Only the top bits are well mixed. */
static inline uint64_t hash(const struct key *key, const char *name)
{
    const uint64_t odd = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t sum = (key->words[0] + key->length) * odd +
                   key->words[1] * UINT64_C(0xC2B2AE3D27D4EB4F) +
                   (key->words[2] ^ key->words[2] >> 32) * UINT64_C(0xD6E8FEB86659FD93);
    for (size_t i = 8; key->length > sizeof key->words && i + 8 < key->length; i += 8)
        sum = (sum ^ sum >> 32 ^ load(name + i, 8)) * odd;
    return sum;
}

static inline __attribute__((always_inline)) symbol *slot_for(const struct symbols *symbols,
                                                              const char *name, size_t length)
{
    struct key key = key_of(name, length);
    for (size_t i = hash(&key, name) >> symbols->shift;; i++) {
        symbol *slot = &symbols->slots[i & symbols->mask];
        const struct entry *entry = &symbols->entries.items[*slot];
        uint64_t difference = (entry->key.length ^ length) | (entry->key.words[0] ^ key.words[0]) |
                              (entry->key.words[1] ^ key.words[1]) |
                              (entry->key.words[2] ^ key.words[2]);
        if (!*slot ||
            (!difference && (length <= sizeof key.words || !memcmp(entry->name, name, length))))
            return slot;
    }
}

static void resize(struct symbols *symbols, size_t slots)
{
    free(symbols->slots);
    symbols->slots = xcalloc(slots, sizeof(symbol));
    symbols->mask = slots - 1;
    symbols->shift = __builtin_clzll(symbols->mask);
    for (symbol s = 1; s < symbols->entries.count; s++)
        *slot_for(symbols, symbols->entries.items[s].name, symbols->entries.items[s].key.length) =
            s;
}

struct symbols *symbols_create(void)
{
    struct symbols *symbols = xcalloc(1, sizeof *symbols);
    PUSH(symbols->entries, (struct entry){.name = ""});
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

static __attribute__((noinline)) symbol add(struct symbols *symbols, symbol *slot, const char *name,
                                            size_t length)
{
    symbol fresh = *slot = (symbol)symbols->entries.count;
    PUSH(symbols->entries,
         (struct entry){key_of(name, length), arena_strndup(&symbols->names, name, length)});
    if (symbols->entries.count * 4 > symbols->mask)
        resize(symbols, (symbols->mask + 1) * 2);
    return fresh;
}

symbol symbols_intern_bytes(struct symbols *symbols, const char *name, size_t length)
{
    symbol *slot = slot_for(symbols, name, length);
    return *slot ? *slot : add(symbols, slot, name, length);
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
