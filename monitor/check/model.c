#include "check/model.h"

#include "compile/compile.h"

#include <stdlib.h>

/* Takes the spec, which is NULL if it could not be loaded. */
static struct model *compile_spec(struct spec *spec, struct diag *diag)
{
    struct model *model = xcalloc(1, sizeof *model);
    model->symbols = symbols_create();
    model->spec = spec;
    if (model->spec)
        model->network = network_compile(model->spec, model->symbols, diag);
    if (model->network)
        return model;
    model_destroy(model);
    return NULL;
}

struct model *model_load(const char *path, const char *framework, struct diag *diag)
{
    return compile_spec(spec_load(path, framework, diag), diag);
}

struct model *model_parse(const char *name, const char *text, struct diag *diag)
{
    return compile_spec(spec_parse(name, text, diag), diag);
}

void model_destroy(struct model *model)
{
    if (!model)
        return;
    if (model->network)
        network_destroy(model->network);
    if (model->spec)
        spec_destroy(model->spec);
    symbols_destroy(model->symbols);
    free(model);
}
