/* What the text of an anchor tells of its values and events. An event is an AST_PREFIX. */
#ifndef REFINE_EVENTS_H
#define REFINE_EVENTS_H

#include "refine/anchor.h"

/* The value of a constant number or time, or TIME_NONE. */
int64_t integer_of(const struct anchor *anchor, const struct ast *expression);
bool is_constant(const struct anchor *anchor, const struct ast *expression);

/* Each is true only where that is certain. */
bool same_event(const struct anchor *anchor, const struct ast *a, const struct ast *b);
bool fields_differ(const struct anchor *anchor, const struct ast *a, const struct ast *b,
                   size_t index);
bool channel_set_has(const struct anchor *anchor, const struct ast *set, const struct ast *event);

#endif
