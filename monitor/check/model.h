/* A spec, loaded and compiled once, against which any number of traces can be checked. */
#ifndef CHECK_MODEL_H
#define CHECK_MODEL_H

#include "engine/network.h"
#include "spec/spec.h"

struct model {
    struct spec *spec;
    struct symbols *symbols; /* readers add to it, so a model serves one thread at a time */
    struct network *network;
};

/* `framework` is a folder that replaces the built-in framework, or NULL. NULL on error. */
struct model *model_load(const char *path, const char *framework, struct diag *diag);

/* The same for a spec in memory, as spec_parse takes it. */
struct model *model_parse(const char *name, const char *text, struct diag *diag);
void model_destroy(struct model *model);

#endif
