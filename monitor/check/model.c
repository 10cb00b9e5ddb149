#include "check/model.h"

#include "compile/compile.h"

#include <stdlib.h>

struct model *model_load(const char *path, const char *framework, struct diag *diag)
{
    struct model *model = xcalloc(1, sizeof *model);
    model->symbols = symbols_create();
    model->spec = spec_load(path, framework, diag);
    if (model->spec)
        model->network = network_compile(model->spec, model->symbols, diag);
    if (model->network)
        return model;
    model_destroy(model);
    return NULL;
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
