/* scjmon events: prints a recording as a text trace. */
#include "cli/command.h"
#include "trace/reader.h"
#include "trace/text_writer.h"

static int run_events(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct symbols *symbols = symbols_create();
    struct text_writer *writer = text_writer_create(stdout, symbols);
    struct trace_request request = {
        .symbols = symbols, .sink = text_writer_sink(writer), .with_fields = true};
    bool read = trace_read(&request, invocation->operands.items, invocation->operands.count, &diag);
    text_writer_destroy(writer);
    symbols_destroy(symbols);
    return read ? 0 : cli_fail(&diag);
}

const struct command events_command = {
    .name = "events",
    .summary = "print a recording as a text trace",
    .description = "Prints the events and gaps of the recordings in the TRACE folders, merged in\n"
                   "time. Checking the output gives the same findings as checking the recordings.\n"
                   "Other people's tracepoints come with their fields, which bindings can test.",
    .operands = "TRACE...",
    .run = run_events,
};
