#include "plugin/component.h"

#include "base/printable.h"
#include "check/reading.h"

#include <stdlib.h>
#include <string.h>

struct model *component_load_model(const bt_value *parameters, const struct parameter *known,
                                   struct diag *diag)
{
    if (!parameters_check(parameters, known, diag))
        return NULL;
    const char *spec = parameter_text(parameters, "spec", NULL);
    if (!spec) {
        diag_fail(diag, NOWHERE, "the parameter 'spec' is missing: add -p 'spec=\"FILE\"'");
        return NULL;
    }
    return model_load(spec, parameter_text(parameters, "framework", NULL), diag);
}

void component_blame(bt_self_component *self, const struct diag *diag)
{
    struct text cause = {0};
    text_add_printable(&cause, diag->text);
    BT_CURRENT_THREAD_ERROR_APPEND_CAUSE_FROM_COMPONENT(self, "%s", text_borrow(&cause));
    text_release(&cause);
}

void component_warn(bt_self_component *self, const char *warning)
{
    const bt_component *component = bt_self_component_as_component(self);
    if (bt_component_get_logging_level(component) > BT_LOGGING_LEVEL_WARNING)
        return;
    fprintf(stderr, "WARNING: %s: ", bt_component_get_name(component));
    print_printable(stderr, warning);
    fputc('\n', stderr);
}

bool component_is_connected(bt_self_component *self, bt_self_component_port_input *port)
{
    if (bt_port_is_connected(
            bt_port_input_as_port_const(bt_self_component_port_input_as_port_input(port))))
        return true;
    BT_CURRENT_THREAD_ERROR_APPEND_CAUSE_FROM_COMPONENT(self, "the port 'in' is not connected");
    return false;
}

void checking_begin(struct checking *checking, const struct model *model,
                    const struct checker_options *options)
{
    *checking = (struct checking){.checker = checker_create(model, options),
                                  .is_heard = options->listener.finding != NULL};
}

void checking_release(struct checking *checking)
{
    message_reader_destroy(checking->reader);
    conveyor_destroy(checking->conveyor);
    checker_destroy(checking->checker);
    *checking = (struct checking){0};
}

/* A component is not told where its messages come from, but a stream on disk bears its path. */
static char *guess_trace_name(const bt_message *first)
{
    if (!first || bt_message_get_type(first) != BT_MESSAGE_TYPE_STREAM_BEGINNING)
        return xstrdup("<graph>");
    const bt_stream *stream = bt_message_stream_beginning_borrow_stream_const(first);
    const char *path = bt_stream_get_name(stream), *slash = path ? strrchr(path, '/') : NULL;
    if (slash)
        return xprintf("%.*s", (int)(slash - path), path);
    const char *name = bt_trace_get_name(bt_stream_borrow_trace_const(stream));
    return xstrdup(name ? name : "<graph>");
}

static void open_trace(struct checking *checking, const bt_message *first)
{
    char *name = guess_trace_name(first);
    checking->request = checker_request(checking->checker, name);
    free(name);
    if (!checking->is_heard)
        checking->conveyor = conveyor_create(&checking->request);
    checking->reader = message_reader_create(&checking->request, false);
}

bool checking_take(struct checking *checking, const bt_message *message, struct diag *diag)
{
    if (!checking->reader)
        open_trace(checking, message);
    if (message_reader_take(checking->reader, message, diag))
        return true;
    conveyor_drain(checking->conveyor);
    /* No listener here stops a checker, so it has met a limit, which its end will name. */
    if (!diag->failed)
        checker_finish(checking->checker, diag);
    return false;
}

const struct result *checking_finish(struct checking *checking, const char *damage,
                                     struct diag *diag)
{
    if (!checking->reader)
        open_trace(checking, NULL);
    if (damage)
        message_reader_break(checking->reader, NULL, damage);
    message_reader_finish(checking->reader);
    conveyor_drain(checking->conveyor);
    return checker_finish(checking->checker, diag);
}
