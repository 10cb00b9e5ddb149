#include "trace/fact_file.h"

#include "trace/side_files.h"
#include "trace/text_reader.h"
#include "trace/text_writer.h"

#include <stdlib.h>

static void write_facts(FILE *file, const void *content)
{
    const struct facts *facts = content;
    struct text_writer *writer = text_writer_create(file, NULL);
    struct trace_sink sink = text_writer_sink(writer);
    sink.begin(sink.context, TIME_NONE);
    for (size_t i = 0; i < facts->list.count; i++)
        sink.fact(sink.context, &facts->list.items[i]);
    text_writer_destroy(writer);
}

bool fact_file_write(const struct facts *facts, const char *folder, struct diag *diag)
{
    return side_file_write(folder, FACT_FILE_NAME, write_facts, facts, diag);
}

void fact_file_read(const char *path, const struct trace_sink *sink)
{
    struct trace_request request = {.symbols = symbols_create(), .sink = ignoring_sink()};
    request.sink.context = sink->context;
    request.sink.fact = sink->fact;
    struct diag diag = {0};
    if (!text_trace_read(&request, path, &diag)) {
        char *note = xprintf("%s; so not all of the run's threads are known", diag.text);
        sink->note(sink->context, false, note);
        free(note);
    }
    symbols_destroy(request.symbols);
}
