/* The YAML key `handlers`. Each entry gives a spec_handler, and its `events` give bindings. */
#ifndef SPEC_HANDLER_LIST_H
#define SPEC_HANDLER_LIST_H

#include "spec/spec.h"
#include "yaml/document.h"

enum {
    MAX_HANDLERS = 20000,
    MAX_QUEUE = 1000
};

/* Without a model: makes `spec->source`, a handler paragraph for each entry. */
bool handler_list_expand(struct spec *spec, const struct yaml_value *list, struct diag *diag);

/* With one: lists its handler paragraphs, with what the entries of `list` (or NULL) add to them. */
bool handler_list_annotate(struct spec *spec, const struct yaml_value *list, struct diag *diag);

#endif
