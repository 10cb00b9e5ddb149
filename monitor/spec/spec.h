/* Loads a YAML, .circus or .tex spec, and gives its meaning as plain Circus Time. */
#ifndef SPEC_SPEC_H
#define SPEC_SPEC_H

#include "base/overrun.h"
#include "syntax/ast.h"
#include "trace/binding.h"

/* What reports need to know of a handler. A bound that is absent or not constant is TIME_NONE. */
struct spec_handler {
    const char *name;
    struct place place, start_by_place;
    bool periodic;
    bool required; /* listed in the YAML, so a trace without it is no pass */
    int64_t start, period, deadline, start_by; /* whole nanoseconds, rounded down */
    const char *period_text; /* "60Hz", if the period is no whole number of them; or NULL */
    uint32_t drift;          /* parts per billion */
    enum overrun_policy overrun;
    int64_t queue;
    size_t first_binding, binding_count; /* its own among the spec's */
    /* A LIST of each `endby` that ends a job in a parallel, and so misses its return; or NULL. */
    const struct ast *short_limits;
};

enum spec_form {
    SPEC_PROCESS,  /* a plain process: it starts at the trace's origin */
    SPEC_HANDLERS, /* handlers under whatever safelet and missions the trace shows */
    SPEC_PROGRAM   /* an SCJ program with a safelet of its own */
};

struct spec {
    struct arena arena; /* owns everything below */
    const char *path;
    enum spec_form form;
    bool is_list;         /* a YAML handler list, without a model */
    struct ast *source;   /* as written, or as the YAML expands; with the YAML's constants */
    struct ast *resolved; /* the source with SCJ's calls, such as release(), written as events */
    struct ast *meaning;  /* without SCJ paragraphs, and with the framework where it is used */
    const char *process;  /* the one in `meaning` to monitor */
    int64_t latency;      /* of pinned events under no `latency` operator */
    int64_t unit;         /* what a bare number counts, or 0 */
    uint32_t drift;       /* of periodic handlers that have none of their own */
    struct place latency_place;
    ARRAY(struct ast *) unobserved;      /* channels, as AST_NAME */
    ARRAY(const char *) framework_files; /* as they appear in places */
    ARRAY(struct spec_handler) handlers;
    ARRAY(struct binding) bindings;
};

/* `framework` is a folder that replaces the built-in framework, or NULL. NULL on error. */
struct spec *spec_load(const char *path, const char *framework, struct diag *diag);

/* The same, but constants may lack a value, so the spec can be printed and not compiled. */
struct spec *spec_load_open(const char *path, const char *framework, struct diag *diag);

/* As spec_load with the built-in framework, for a file called `name` that would hold `text`. */
struct spec *spec_parse(const char *name, const char *text, struct diag *diag);
void spec_destroy(struct spec *spec);

/* What says where `subject` may allocate: its paragraph, or else the framework's general rule. */
struct place spec_memory_rule(const struct spec *spec, const char *subject);

#endif
