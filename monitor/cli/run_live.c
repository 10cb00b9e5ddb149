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
    size_t ends_told;         /* to the checker */
    bool told_too_late;       /* it may have blamed a process for the time that its exit took */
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

/*
 * The checker hears of an end once it has had that process's last events. Until then, and past the
 * last look at the processes, it must not take silence for a fault.
 */
static void tell_of_ends(struct live_run *run)
{
    struct checker *checker = watching_borrow_checker(run->watching);
    struct lifetime lifetime;
    for (; recording_get_lifetime(run->recording, run->ends_told, &lifetime) &&
           lifetime.gone < run->watcher.state.reached;
         run->ends_told++)
        run->told_too_late |= !checker_end_process(checker, lifetime_answerable_until(&lifetime),
                                                   lifetime.process, lifetime.ending);
    int64_t horizon =
        time_min(recording_outcome(run->recording)->horizon, recording_alive_until(run->recording));
    for (size_t i = run->ends_told; recording_get_lifetime(run->recording, i, &lifetime); i++)
        horizon = time_min(horizon, lifetime_answerable_until(&lifetime));
    checker_set_horizon(checker, horizon);
}

/* Whether checking the recording would give the same report. */
static bool has_seen_all(const struct live_run *run)
{
    struct lifetime untold;
    const struct result *result = checker_snapshot(watching_borrow_checker(run->watching));
    const struct recording_outcome *outcome = recording_outcome(run->recording);
    /* A loss is declared in the packet after it, which may come only as the session stops. */
    return run->caught_up && !outcome->discarded && !outcome->is_unclosed &&
           !recording_get_lifetime(run->recording, run->ends_told, &untold) &&
           !(run->told_too_late && result->finding_count);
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
    tell_of_ends(run);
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

    if (!has_seen_all(run) && !relay_lost && !stopped &&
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
