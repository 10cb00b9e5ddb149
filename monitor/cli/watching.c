#include "cli/watching.h"

#include "check/reading.h"
#include "cli/dashboard.h"
#include "cli/reactions.h"

#include <stdlib.h>
#include <string.h>

struct watching {
    const struct invocation *invocation;
    const struct model *model;
    struct checker *checker;
    struct dashboard dashboard;
    struct reactions *reactions; /* or NULL */
    FILE *news;                  /* where findings go as they happen */
    bool fail_fast, stopped;
    struct trace_sink sink; /* of the session that was followed, while this checker has it open */
    uint64_t told, heard;   /* findings: in all, and from this checker */

    /* During watching_follow: the caller's, and the one that leads to it. */
    struct live_watcher *watcher, relay;
};

static bool news_is_out(struct watching *watching)
{
    watching->stopped |= fflush(watching->news) != 0 || ferror(watching->news);
    return !watching->stopped;
}

static bool tell_finding(void *context, const struct finding *finding)
{
    struct watching *watching = context;
    if (++watching->heard > watching->told) {
        watching->told++;
        dashboard_erase(&watching->dashboard);
        report_finding(watching->news, watching->invocation->format, finding);
        if (watching->reactions)
            reactions_add(watching->reactions, finding);
    }
    watching->stopped |= watching->fail_fast;
    return news_is_out(watching);
}

static void tell_notice(void *context, const struct finding *finding)
{
    struct watching *watching = context;
    if (!watching->watcher)
        return;
    dashboard_erase(&watching->dashboard);
    report_notice(watching->news, watching->invocation->format, finding);
    news_is_out(watching);
}

static void start_checker(struct watching *watching)
{
    const struct invocation *invocation = watching->invocation;
    struct checker_options options =
        report_checker_options(invocation->format, invocation->max_findings);
    options.listener = (struct checker_listener){
        .context = watching, .finding = tell_finding, .notice = tell_notice};
    watching->checker = checker_create(watching->model, &options);
    watching->heard = 0;
    watching->sink = (struct trace_sink){0};
}

struct watching *watching_create(const struct invocation *invocation, const struct model *model)
{
    const char *command = option_text(invocation, "on-finding");
    bool stdout_is_a_document = invocation->format != REPORT_TEXT &&
                                invocation->format != REPORT_JSON && !invocation->report;
    struct watching *watching = xcalloc(1, sizeof *watching);
    *watching = (struct watching){
        .invocation = invocation,
        .model = model,
        .dashboard = dashboard_create(),
        .reactions = command ? reactions_create(command) : NULL,
        .news = stdout_is_a_document ? stderr : stdout,
        .fail_fast = option_text(invocation, "fail-fast") != NULL,
    };
    start_checker(watching);
    return watching;
}

void watching_destroy(struct watching *watching)
{
    if (watching->reactions)
        reactions_finish(watching->reactions);
    checker_destroy(watching->checker);
    free(watching);
}

struct checker *watching_borrow_checker(const struct watching *watching)
{
    return watching->checker;
}

bool watching_has_stopped(const struct watching *watching)
{
    return watching->stopped;
}

static bool tick(void *context)
{
    struct watching *watching = context;
    struct live_watcher *watcher = watching->watcher;
    watcher->state = watching->relay.state;
    bool going = watcher->tick(watcher->context);
    if (watching->reactions)
        reactions_poll(watching->reactions);
    if (watcher->state.attached)
        dashboard_refresh(&watching->dashboard, watching->checker);
    return going && !watching->stopped;
}

bool watching_follow(struct watching *watching, const char *url, struct live_watcher *watcher,
                     struct diag *diag)
{
    struct trace_request request = checker_request(watching->checker, url);
    watching->sink = request.sink;
    watching->watcher = watcher;
    watching->relay = (struct live_watcher){.context = watching, .tick = tick};
    bool read = live_read(&request, url, &watching->relay, diag);
    watcher->state = watching->relay.state;
    watching->watcher = NULL;
    dashboard_erase(&watching->dashboard);
    if (watching->reactions)
        reactions_poll(watching->reactions);
    return read;
}

bool watching_reread(struct watching *watching, const struct recording *recording,
                     struct diag *diag)
{
    const char *folder = recording_folder(recording);
    checker_destroy(watching->checker);
    start_checker(watching);
    checker_set_horizon(watching->checker, recording_outcome(recording)->horizon);
    return checker_read(watching->checker, &folder, 1, diag);
}

int watching_report(struct watching *watching, const struct recording *recording)
{
    const struct invocation *invocation = watching->invocation;
    struct diag diag = {0};
    if (recording && watching->sink.fact)
        recording_tell_facts(recording, watching->sink);
    struct result *result = checker_finish(watching->checker, &diag);
    if (!result)
        return cli_fail(&diag);
    if (recording) {
        result->command = invocation->program[0];
        result->command_status = recording_outcome(recording)->status;
    }
    if (invocation->format == REPORT_JSON && !invocation->report) {
        report_json_line(stdout, result);
        return (int)result->verdict;
    }
    if (watching->told && invocation->format == REPORT_TEXT && !invocation->report)
        fputs("Final report:\n\n", stdout);
    return report_save(invocation->report, invocation->format, result, &diag) ? (int)result->verdict
                                                                              : cli_fail(&diag);
}
