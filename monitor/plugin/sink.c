#include "plugin/sink.h"

#include "base/output.h"
#include "plugin/component.h"
#include "report/report.h"
#include "report/wording.h"

#include <stdlib.h>

struct sink {
    struct model *model;
    enum report_format format;
    char *report; /* NULL for stdout */
    bool require_pass;
    bt_message_iterator *upstream;
    struct checking checking;
    bool concluded; /* the report has been written, or never can be */
};

static const struct parameter known[] = {{"spec", PARAMETER_TEXT},
                                         {"framework", PARAMETER_TEXT},
                                         {"format", PARAMETER_TEXT},
                                         {"report", PARAMETER_TEXT},
                                         {"max-findings", PARAMETER_COUNT},
                                         {"require-pass", PARAMETER_FLAG},
                                         {0}};

static struct sink *sink_of(bt_self_component_sink *self)
{
    return bt_self_component_get_data(bt_self_component_sink_as_self_component(self));
}

bt_component_class_initialize_method_status
sink_initialize(bt_self_component_sink *self, bt_self_component_sink_configuration *configuration,
                const bt_value *parameters, void *data)
{
    (void)configuration;
    (void)data;
    if (bt_self_component_sink_add_input_port(self, "in", NULL, NULL))
        return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_MEMORY_ERROR;
    struct diag diag = {0};
    enum report_format format = REPORT_TEXT;
    struct model *model = component_load_model(parameters, known, &diag);
    const char *report = model ? parameter_text(parameters, "report", NULL) : NULL;
    if (!model ||
        !report_format_parse(parameter_text(parameters, "format", "text"), &format, &diag) ||
        !output_is_possible(report, &diag)) {
        model_destroy(model);
        component_blame(bt_self_component_sink_as_self_component(self), &diag);
        return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_ERROR;
    }

    struct sink *sink = xcalloc(1, sizeof *sink);
    *sink = (struct sink){.model = model,
                          .format = format,
                          .report = report ? xstrdup(report) : NULL,
                          .require_pass = parameter_flag(parameters, "require-pass", false)};
    struct checker_options options = report_checker_options(
        format, parameter_count(parameters, "max-findings", DEFAULT_MAX_FINDINGS));
    checking_begin(&sink->checking, model, &options);
    bt_self_component_set_data(bt_self_component_sink_as_self_component(self), sink);
    return BT_COMPONENT_CLASS_INITIALIZE_METHOD_STATUS_OK;
}

bt_component_class_sink_graph_is_configured_method_status sink_connect(bt_self_component_sink *self)
{
    bt_self_component_port_input *port = bt_self_component_sink_borrow_input_port_by_index(self, 0);
    bool connected = component_is_connected(bt_self_component_sink_as_self_component(self), port);
    if (!connected ||
        bt_message_iterator_create_from_sink_component(self, port, &sink_of(self)->upstream))
        return BT_COMPONENT_CLASS_SINK_GRAPH_IS_CONFIGURED_METHOD_STATUS_ERROR;
    return BT_COMPONENT_CLASS_SINK_GRAPH_IS_CONFIGURED_METHOD_STATUS_OK;
}

/* Writes the report. NULL on error. */
static const struct result *conclude(struct sink *sink, const char *damage, struct diag *diag)
{
    sink->concluded = true;
    const struct result *result = checking_finish(&sink->checking, damage, diag);
    return result && report_save(sink->report, sink->format, result, diag) ? result : NULL;
}

static bool end(struct sink *sink, struct diag *diag)
{
    const struct result *result = conclude(sink, NULL, diag);
    if (!result || !sink->require_pass || result->verdict == VERDICT_PASS)
        return result;
    struct text summary = {0};
    text_add_summary(&summary, result);
    diag_fail(diag, NOWHERE, "the verdict is %s: %s", verdict_name(result->verdict),
              text_borrow(&summary));
    text_release(&summary);
    return false;
}

static bool take(struct sink *sink, bt_message_array_const messages, uint64_t count,
                 struct diag *diag)
{
    for (uint64_t i = 0; i < count; i++) {
        if (!sink->concluded && !checking_take(&sink->checking, messages[i], diag))
            sink->concluded = true;
        bt_message_put_ref(messages[i]);
    }
    return !sink->concluded;
}

bt_component_class_sink_consume_method_status sink_consume(bt_self_component_sink *self)
{
    struct sink *sink = sink_of(self);
    bt_message_array_const messages = NULL;
    uint64_t count = 0;
    struct diag diag = {0};
    switch (bt_message_iterator_next(sink->upstream, &messages, &count)) {
    case BT_MESSAGE_ITERATOR_NEXT_STATUS_OK:
        if (take(sink, messages, count, &diag))
            return BT_COMPONENT_CLASS_SINK_CONSUME_METHOD_STATUS_OK;
        break;
    case BT_MESSAGE_ITERATOR_NEXT_STATUS_END:
        if (end(sink, &diag))
            return BT_COMPONENT_CLASS_SINK_CONSUME_METHOD_STATUS_END;
        break;
    case BT_MESSAGE_ITERATOR_NEXT_STATUS_AGAIN:
        return BT_COMPONENT_CLASS_SINK_CONSUME_METHOD_STATUS_AGAIN;
    default:
        diag_fail(&diag, NOWHERE, "cannot read the trace to its end");
    }
    component_blame(bt_self_component_sink_as_self_component(self), &diag);
    return BT_COMPONENT_CLASS_SINK_CONSUME_METHOD_STATUS_ERROR;
}

void sink_finalize(bt_self_component_sink *self)
{
    struct sink *sink = sink_of(self);
    struct diag diag = {0};
    /* After Ctrl-C or an error upstream. An error of our own can no longer fail the graph. */
    if (sink->checking.reader && !sink->concluded && !conclude(sink, STOPPED_EARLY, &diag))
        component_warn(bt_self_component_sink_as_self_component(self), diag.text);
    checking_release(&sink->checking);
    bt_message_iterator_put_ref(sink->upstream);
    model_destroy(sink->model);
    free(sink->report);
    free(sink);
}
