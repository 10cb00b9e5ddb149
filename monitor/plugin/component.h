/* What both component classes do: load a spec, and check the messages from upstream against it. */
#ifndef PLUGIN_COMPONENT_H
#define PLUGIN_COMPONENT_H

#include "check/checker.h"
#include "plugin/parameters.h"
#include "trace/conveyor.h"
#include "trace/messages.h"

/* Checks the parameters, and loads the model that `spec` and `framework` name. NULL on error. */
struct model *component_load_model(const bt_value *parameters, const struct parameter *known,
                                   struct diag *diag);

/* Makes the diag's text a cause of the current thread's error. */
void component_blame(bt_self_component *self, const struct diag *diag);

/* A line on stderr, unless the component's log level is above WARNING. */
void component_warn(bt_self_component *self, const char *warning);

/* If not, it adds a cause. The library would abort on reading from such a port. */
bool component_is_connected(bt_self_component *self, bt_self_component_port_input *port);

/* The check of one sequence of messages. It must stay where it was begun. */
struct checking {
    struct checker *checker;
    struct trace_request request;
    struct message_reader *reader; /* NULL before the first message */
    bool is_heard;                 /* a listener expects each finding with its message */
    struct conveyor *conveyor;     /* or NULL */
};

void checking_begin(struct checking *checking, const struct model *model,
                    const struct checker_options *options);
void checking_release(struct checking *checking);

/* Borrows the message. */
bool checking_take(struct checking *checking, const bt_message *message, struct diag *diag);

#define STOPPED_EARLY "babeltrace2 stopped before the end of the trace"

/* `damage` says why the messages stopped before their end, or is NULL. NULL on error. */
const struct result *checking_finish(struct checking *checking, const char *damage,
                                     struct diag *diag);

#endif
