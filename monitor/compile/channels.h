/* Channels, the types of their fields, and sets of events. */
#ifndef COMPILE_CHANNELS_H
#define COMPILE_CHANNELS_H

#include "compile/scope.h"

/* The events on a channel whose fields have these values; an unknown stands for any. */
struct pattern {
    struct channel *channel;
    struct value fields[FIELD_COUNT];
    uint32_t hidden_depth; /* 0 if it is not hidden; else 1 + the parallels around its hiding */
};

typedef ARRAY(const struct pattern *) pattern_list;

/* Adds it to the network when it is first asked for. */
struct channel *compile_channel(struct compiler *compiler, const char *name);

struct field_type compile_type(struct compiler *compiler, const struct ast *type,
                               const struct scope *scope);

void compile_event_set(struct compiler *compiler, const struct ast *set, const struct scope *scope,
                       pattern_list *out);

/* Whether all of the events of `part` are among those of `whole`, none, or only some. */
enum truth pattern_within(const struct pattern *part, const struct pattern *whole, int64_t unit);

/* The kind that `as KIND` names, or `otherwise`. */
enum finding_kind labelled_kind(struct compiler *compiler, const struct ast *ast,
                                enum finding_kind otherwise);

#endif
