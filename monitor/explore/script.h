/* A trace that was made up from a model, held in memory: to change, to check and to print. */
#ifndef EXPLORE_SCRIPT_H
#define EXPLORE_SCRIPT_H

#include "check/model.h"
#include "trace/event.h"

#include <stdio.h>

/* All zeros is empty. */
struct script {
    struct arena arena;
    ARRAY(struct event) events;
    int64_t end;
};

/* An event as a trace has it, from its fields in the channel's order. The script owns its values.
 */
struct event script_make_event(struct script *script, int64_t time, const struct channel *channel,
                               const struct value *fields);
void script_release(struct script *script);

/* What `check` says of a script. */
struct judgement {
    bool passes;
    uint64_t finding_count;
    /* Of the first finding. */
    enum finding_kind kind;
    int64_t due;
    symbol subject;
    struct place place;
};

struct judgement script_judge(const struct script *script, const struct model *model);

/* Comments for a printed script. Each may have several lines, or be NULL. */
struct commentary {
    const char *heading;
    const char *remark;
    size_t remark_before; /* the index of an event; their count stands for the end */
};

void script_print(const struct script *script, struct commentary commentary,
                  struct symbols *symbols, FILE *out);

#endif
