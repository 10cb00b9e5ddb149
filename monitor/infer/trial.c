#include "infer/trial.h"

#include "check/reading.h"

bool trial_run(struct trial *trial, const char *spec, struct trace_paths trace, struct diag *diag)
{
    trial_release(trial);
    trial->model = model_parse("the draft", spec, diag);
    if (!trial->model)
        return false;
    struct checker_options options = {.max_findings = DEFAULT_MAX_FINDINGS};
    trial->checker = checker_create(trial->model, &options);
    if (checker_read(trial->checker, trace.items, trace.count, diag))
        trial->result = checker_finish(trial->checker, diag);
    return trial->result;
}

void trial_release(struct trial *trial)
{
    checker_destroy(trial->checker);
    model_destroy(trial->model);
    *trial = (struct trial){0};
}
