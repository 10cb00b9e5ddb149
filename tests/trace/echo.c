#include "trace/echo.h"

#include "trace/text_writer.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

char *text_echo(struct trace_request request, const void *bytes, size_t length, struct diag *diag)
{
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    int file = memfd_create("trace", 0);
    if (!out || file < 0 || write(file, bytes, length) != (ssize_t)length)
        abort();
    char *path = xprintf("/proc/self/fd/%d", file);
    request.symbols = symbols_create();
    struct text_writer *writer = text_writer_create(out, request.symbols);
    request.sink = text_writer_sink(writer);
    trace_read(&request, &(const char *){path}, 1, diag);
    text_writer_destroy(writer);
    symbols_destroy(request.symbols);
    free(path);
    close(file);
    fclose(out);
    return text;
}
