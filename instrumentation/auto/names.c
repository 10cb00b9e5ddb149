#include "auto/names.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_STEM_LENGTH = 39
};

static const char *borrow_lineage(struct identity *identity)
{
    static atomic_uint adopted;
    if (identity->lacks_lineage)
        snprintf(identity->lineage, LINEAGE_BYTES, "_0_%u", ++adopted);
    identity->lacks_lineage = false;
    return identity->lineage;
}

void identity_descend(struct identity *parent, struct identity *child)
{
    char lineage[LINEAGE_BYTES];
    int length =
        snprintf(lineage, sizeof lineage, "%s_%u", borrow_lineage(parent), ++parent->children);
    /* A very long lineage is folded into a hash, which still tells it from the others. */
    if (length >= LINEAGE_BYTES) {
        uint64_t hash = parent->children;
        for (const char *letter = parent->lineage; *letter; letter++)
            hash = hash * UINT64_C(0x100000001b3) + (unsigned char)*letter;
        snprintf(lineage, sizeof lineage, "_x%llx", (unsigned long long)hash);
    }
    memset(child, 0, sizeof *child);
    memcpy(child->lineage, lineage, strlen(lineage));
}

void identity_give_name(struct identity *identity, const char *name, bool is_own)
{
    uint64_t words[2] = {0};
    memcpy(words, name, strnlen(name, THREAD_NAME_BYTES - 1));
    /* A reader takes the first word first, so it never sees half of a thread's first name. */
    identity->given_name[1] = words[1];
    identity->given_name[0] = words[0];
    if (is_own)
        memcpy(identity->own_name, words, sizeof words);
}

bool identity_get_given_name(const struct identity *identity, char name[THREAD_NAME_BYTES])
{
    uint64_t words[2] = {identity->given_name[0]};
    words[1] = identity->given_name[1];
    memcpy(name, words, sizeof words);
    return name[0] != '\0';
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* The name ends in a zero all along, since another thread may be logging it as a releaser's. */
static uint8_t append(char name[NAME_BYTES], uint8_t length, const char *part, size_t most)
{
    for (size_t i = 0; i < most && part[i] && length < NAME_BYTES - 1; i++) {
        bool is_kept = is_letter(part[i]) || (part[i] >= '0' && part[i] <= '9');
        name[length + 1] = '\0';
        name[length++] = (char)(is_kept ? part[i] : '_');
    }
    return length;
}

static uint8_t begin_with_stem(char name[NAME_BYTES], const char *stem)
{
    return append(name, append(name, 0, "t", !is_letter(stem[0])), stem, MAX_STEM_LENGTH);
}

void name_compose(struct name *name, struct identity *identity, const char *suffix)
{
    name->lineage_at = begin_with_stem(
        name->text, identity->own_name[0] ? identity->own_name : program_invocation_short_name);
    name->suffix_at = append(name->text, name->lineage_at, borrow_lineage(identity), NAME_BYTES);
    append(name->text, name->suffix_at, suffix, NAME_BYTES);
}

void name_derive(char derived[NAME_BYTES], const struct name *name, const char *stem,
                 bool with_lineage)
{
    append(derived, begin_with_stem(derived, stem),
           name->text + (with_lineage ? name->lineage_at : name->suffix_at), NAME_BYTES);
}
