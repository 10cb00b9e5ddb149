/* What each name means at the place being checked. Finding a name takes constant time. */
#ifndef TYPES_SCOPE_H
#define TYPES_SCOPE_H

#include "base/symbols.h"
#include "types/type.h"

/* A name may mean one thing in each space: the paper has a constant ID beside the type ID. */
enum name_space {
    SPACE_VALUE,
    SPACE_ACTION,
    SPACE_CHANNEL,
    SPACE_TYPE,
    SPACE_COUNT
};

enum progress {
    UNCHECKED,
    CHECKING,
    CHECKED
};

struct entry {
    const char *name;
    enum name_space space;
    struct ast *node;        /* that declares it; NULL if it is built in */
    const struct type *type; /* of a value, a function's result, or a type; else NULL */
    bool assignable;
    enum progress progress; /* of a paragraph, which is checked when it is first needed */
    size_t index;           /* among the entries */
    struct entry *shadowed;
};

/* All zeros, with a table of symbols, is empty. */
struct scope {
    struct arena arena;
    struct symbols *symbols;
    ARRAY(struct entry *) entries; /* in order of declaration */
    ARRAY(struct entry *) newest;  /* by symbol and space */
    /* While a paragraph is checked from inside another, the other's entries are out of sight. */
    size_t globals, floor;
};

struct entry *scope_add(struct scope *scope, struct entry entry) __attribute__((returns_nonnull));
struct entry *scope_find(const struct scope *scope, enum name_space space, const char *name);

/* Forgets all entries but the first `count`. They stay readable until the scope is released. */
void scope_truncate(struct scope *scope, size_t count);

/* The visible name that is most like `name`, or NULL. */
const char *scope_nearest(const struct scope *scope, enum name_space space, const char *name);

void scope_release(struct scope *scope);

#endif
