#include "spec/print.h"

#include "base/duration.h"
#include "syntax/printer.h"

#include <string.h>

#define MARK "-- scjmon: "

static void print_binding(struct text *out, const struct binding *binding)
{
    bool call = !strcmp(binding->channel, "handleAsyncEventCall");
    bool end = !strcmp(binding->channel, "handleAsyncEventRet");
    text_printf(out, MARK "      %s: {name: ", call ? "call" : end ? "return" : "release");
    text_add_quoted(out, binding->name);
    for (size_t i = 0; i < binding->test_count; i++) {
        text_add(out, i ? ", " : ", where: {");
        text_add_quoted(out, binding->tests[i].field);
        text_add(out, ": ");
        text_add_quoted(out, binding->tests[i].value);
    }
    text_add(out, binding->test_count ? "}}\n" : "}\n");
}

static void print_handlers(struct text *out, const struct spec *spec)
{
    const char *heading = MARK "handlers:\n";
    for (size_t h = 0; h < spec->handlers.count; h++) {
        const struct spec_handler *handler = &spec->handlers.items[h];
        if (!handler->required)
            continue;
        text_printf(out, "%s" MARK "  ", heading);
        heading = "";
        text_add_quoted(out, handler->name);
        text_add(out, handler->periodic ? ":\n" : ":\n" MARK "    kind: aperiodic\n");
        text_add(out, handler->binding_count ? MARK "    events:\n" : "");
        for (size_t i = 0; i < handler->binding_count; i++)
            print_binding(out, &spec->bindings.items[handler->first_binding + i]);
    }
}

void spec_print(struct text *out, const struct spec *spec)
{
    if (spec->process) {
        text_add(out, MARK "process: ");
        text_add_quoted(out, spec->process);
        text_add(out, "\n");
    }
    if (spec->latency_place.file)
        text_printf(out, MARK "latency: %s\n", duration_format(spec->latency).text);
    if (spec->unit)
        text_printf(out, MARK "unit: %s\n", duration_format(spec->unit).text);
    for (size_t i = 0; i < spec->unobserved.count; i++) {
        text_add(out, i ? ", " : MARK "unobserved: [");
        text_add_quoted(out, spec->unobserved.items[i]->name);
    }
    text_add(out, spec->unobserved.count ? "]\n" : "");
    print_handlers(out, spec);
    text_add(out, "\n");
    print_program(out, spec->meaning);
}
