#include "cli/run_live.h"

#include "cli/recording_options.h"
#include "record/child.h"
#include "record/interrupt.h"

#define DEFAULT_TIMER (10 * MILLISECOND)

/* How long the command's last silence is followed: what a check of the recording is sure of. */
#define AFTERMATH (100 * MILLISECOND)

/* With the command over, a stream that stands still for so long has no more to give. */
#define LONGEST_STANDSTILL (1 * SECOND)

struct live_run {
    struct recording *recording;
    struct watching *watching;
    struct live_watcher watcher;
    int64_t timer;
    struct diag launch_error;
    bool launched, caught_up;
    int64_t end;              /* of the command, since 1970; 0 while it runs */
    int64_t reached, give_up; /* the stream's last progress, and until when we wait for more */
};

bool live_options_read(const struct invocation *invocation, struct session_options *session,
                       struct diag *diag)
{
    static const char *const dependent[] = {"live-timer", "fail-fast", "on-finding"};
    if (!option_text(invocation, "live")) {
        for (size_t i = 0; i < COUNT_OF(dependent); i++)
            if (option_text(invocation, dependent[i]))
                return diag_fail(diag, NOWHERE, "--%s goes with --live", dependent[i]);
        return true;
    }
    session->live_timer = DEFAULT_TIMER;
    return option_duration(invocation, "live-timer", &session->live_timer, diag) &&
           ((session->live_timer >= MILLISECOND && session->live_timer <= 10 * SECOND) ||
            diag_fail(diag, NOWHERE, "--live-timer takes a time from 1ms to 10s"));
}

/* The session stays open until we have all, since a viewer may miss the end of one that closes. */
static bool tick(void *context)
{
    struct live_run *run = context;
    const struct live_state *state = &run->watcher.state;
    if (!state->attached)
        return !interrupt_seen().signal_number;
    if (!run->launched) {
        run->launched = recording_launch(run->recording, &run->launch_error);
        return run->launched;
    }
    bool running = recording_poll(run->recording);
    checker_set_horizon(watching_borrow_checker(run->watching),
                        recording_outcome(run->recording)->horizon);
    if (running)
        return true;
    if (!run->end || state->reached != run->reached) {
        run->reached = state->reached;
        run->give_up = monotonic_now() + LONGEST_STANDSTILL + 2 * run->timer;
    }
    if (!run->end)
        run->end = recording_now(run->recording);
    run->caught_up = state->reached >= run->end + AFTERMATH;
    return !run->caught_up && monotonic_now() < run->give_up;
}

static int follow_then_report(const struct recording_options *options, struct live_run *run)
{
    struct diag live_error = {0}, diag = {0};
    watching_follow(run->watching, recording_url(run->recording), &run->watcher, &live_error);
    if (!run->launched) {
        diag_fail(&live_error, NOWHERE, "interrupted before the command started");
        return cli_fail(run->launch_error.failed ? &run->launch_error : &live_error);
    }
    if (live_error.failed)
        cli_fail(&live_error);
    bool relay_lost = live_error.failed && !run->watcher.state.undecodable;
    bool stopped = watching_has_stopped(run->watching);
    if (relay_lost || stopped)
        recording_end_command(run->recording);
    else if (live_error.failed)
        fputs("scjmon: the recording goes on, and will be checked when the command ends\n", stderr);
    recording_wait(run->recording);

    if (!recording_close(run->recording, &diag) && !relay_lost)
        return cli_fail(&diag);
    if (recording_has_trace(run->recording))
        say_where_recorded(recording_folder(run->recording));
    else if (!relay_lost)
        return fail_for_want_of_trace(run->recording, options);

    /* A loss is declared in the packet after it, which may come only as the session stops. */
    bool saw_all = run->caught_up && !recording_outcome(run->recording)->discarded;
    if (!saw_all && !relay_lost && !stopped &&
        !watching_reread(run->watching, run->recording, &diag))
        return cli_fail(&diag);
    return watching_report(run->watching, run->recording);
}

int run_live(const struct invocation *invocation, const struct model *model,
             const struct recording_options *options)
{
    struct diag diag = {0};
    struct live_run run = {.recording = recording_create(options, &diag),
                           .watcher = {.context = &run, .tick = tick},
                           .timer = options->session.live_timer};
    if (!run.recording)
        return cli_fail(&diag);
    run.watching = watching_create(invocation, model);
    int status = follow_then_report(options, &run);
    recording_destroy(run.recording);
    watching_destroy(run.watching);
    return status;
}
