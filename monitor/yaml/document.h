/* A YAML file as a tree with places. Aliases and merge keys are resolved, and keys are unique. */
#ifndef YAML_DOCUMENT_H
#define YAML_DOCUMENT_H

#include "base/arena.h"
#include "base/diag.h"

enum {
    YAML_MAX_BYTES = 16 << 20,
    YAML_MAX_DEPTH = 64,
    YAML_MAX_NODES = 1000000 /* with aliases written out */
};

enum yaml_kind {
    YAML_NULL, /* nothing, ~ or null */
    YAML_SCALAR,
    YAML_LIST,
    YAML_MAP
};

struct yaml_value {
    enum yaml_kind kind;
    struct place place;
    const char *text; /* of a scalar or a null, without its quotes; otherwise "" */
    /* Of a list or a map, in the file's order. Merged entries follow a map's own. */
    const struct yaml_value **items;
    const struct yaml_value **keys; /* of a map: scalars, one for each item */
    size_t count;
};

/* The tree lives in `arena`, and its places borrow `path`. An empty file is a null. */
const struct yaml_value *yaml_load(struct arena *arena, const char *path, struct diag *diag);

/* The same for text that has been decoded already. */
const struct yaml_value *yaml_parse(struct arena *arena, const char *file, const char *text,
                                    size_t length, struct diag *diag);

#endif
