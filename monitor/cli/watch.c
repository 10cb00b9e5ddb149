/* scjmon watch: checks an lttng-live stream. */
#include "base/printable.h"
#include "cli/watching.h"
#include "record/interrupt.h"

struct watch {
    const char *url;
    struct live_watcher watcher;
    bool announced;
};

static bool tick(void *context)
{
    struct watch *watch = context;
    if (watch->watcher.state.attached && !watch->announced) {
        watch->announced = true;
        fputs("scjmon: attached to ", stderr);
        print_printable(stderr, watch->url);
        fputc('\n', stderr);
    }
    return !interrupt_seen().signal_number;
}

static int run_watch(const struct invocation *invocation)
{
    struct diag diag = {0};
    struct model *model = model_load(invocation->operands.items[0], invocation->framework, &diag);
    if (!model)
        return cli_fail(&diag);
    struct watching *watching = watching_create(invocation, model);
    struct watch watch = {.url = invocation->operands.items[1],
                          .watcher = {.context = &watch, .tick = tick}};
    interrupt_catch();
    watching_follow(watching, watch.url, &watch.watcher, &diag);
    interrupt_release();

    bool attached = watch.watcher.state.attached || watching_has_stopped(watching);
    if (!attached)
        diag_fail(&diag, NOWHERE, "interrupted before the relay daemon answered");
    int status = diag.failed ? cli_fail(&diag) : 0;
    if (attached)
        status = watching_report(watching, NULL);
    watching_destroy(watching);
    model_destroy(model);
    return status;
}

const struct command watch_command = {
    .name = "watch",
    .summary = "check a live LTTng session as it runs",
    .description =
        "Follows the session at URL, net://RELAY[:PORT]/host/HOSTNAME/SESSION, and prints\n"
        "each finding as it happens; with --format json, as a line of JSON. The report\n"
        "comes when the session is destroyed, or at Ctrl-C. Nothing is replayed, so\n"
        "attach before the program starts.",
    .operands = "SPEC URL",
    .shared = TAKES_CHECK_OPTIONS,
    .options = (const struct cli_option[]){WATCHING_OPTIONS, {0}},
    .run = run_watch,
};
