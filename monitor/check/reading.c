#include "check/reading.h"

#include "check/state.h"

#include <stdlib.h>
#include <string.h>

static void pass_progress(void *context, double share)
{
    const struct checker_listener *listener = &((struct checker *)context)->options.listener;
    listener->progress(listener->context, share);
}

struct trace_request checker_request(struct checker *checker, const char *name)
{
    const struct spec *spec = checker->model->spec;
    return (struct trace_request){
        .symbols = checker->model->symbols,
        .sink = checker_open(checker, name),
        .unit = spec->unit,
        .from_origin = spec->form == SPEC_PROCESS,
        .bindings = spec->bindings.items,
        .binding_count = spec->bindings.count,
        .progress = checker->options.listener.progress ? pass_progress : NULL,
    };
}

static bool read_trace(struct checker *checker, const char *const *paths, size_t count,
                       struct diag *diag)
{
    if (checker->stopped)
        return true;
    struct text name = {0};
    for (size_t i = 0; i < count; i++)
        text_printf(&name, "%s%s", i ? ", " : "", strcmp(paths[i], "-") ? paths[i] : "<stdin>");
    struct trace_request request = checker_request(checker, text_borrow(&name));
    text_release(&name);
    return trace_read(&request, paths, count, diag);
}

bool checker_read(struct checker *checker, const char *const *paths, size_t count,
                  struct diag *diag)
{
    ARRAY(const char *) folders = {0};
    for (size_t i = 0; i < count; i++)
        if (trace_is_folder(paths[i]))
            PUSH(folders, paths[i]);
    bool read = !folders.count || read_trace(checker, folders.items, folders.count, diag);
    for (size_t i = 0; i < count && read; i++)
        read = trace_is_folder(paths[i]) || read_trace(checker, &paths[i], 1, diag);
    free(folders.items);
    return read;
}
