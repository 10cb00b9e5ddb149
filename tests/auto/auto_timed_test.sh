#!/bin/bash
# Each way to wait for a time gives one handler, with all its jobs on their grid.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# expect_loop SUFFIX EVENTS COMMAND...: EVENTS are those of one job, as in `story`.
expect_loop() {
    local handler=timed$1 job=$2
    record_auto "${@:3}"
    unless_stalled expect_equal "$(count handleAsyncEventCall)" "$handler=12" "the calls of ${*:3}"
    [[ $(story "$handler") =~ ^s?($job){12}d$ ]] || fail "${*:3} gave the events $(story "$handler")"
    expect_status 0 scjmon infer trace
    cp out draft.yaml
    unless_stalled expect_match draft.yaml '^    period: 20ms$'
    scjmon check draft.yaml trace >report.txt || unless_stalled fail "${*:3}: $(cat report.txt)"
}

while read -r mode suffix job; do
    if [[ $mode == queue_timeout ]] && ! timed "$mode" 2>/dev/null; then
        left_out "message queues: none can be opened here"
        continue
    fi
    despite_stalls 2 expect_loop "$suffix" "$job" timed "$mode" </dev/null
done <<'END'
sleep_towards _delay rCR
cond_realtime _cond_timeout rCR
cond_monotonic _cond_timeout rCR
cond_clock _cond_timeout rCR
cond_standard _cond_timeout rCR
sem_realtime _sem_timeout rCR
sem_clock _sem_timeout rCR
futex_relative _futex_timeout rCR
futex_absolute _futex_timeout rCR
signal_timeout _signal_timeout rCR
queue_timeout _mq_timeout rCR
fine_polls _poll_timeout rCR
polls_in_milliseconds _poll_timeout rCR
timer_sigwait _posix_timer1 CR
timer_signalfd _posix_timer1 CR
timer_thread _posix_timer1 CR
itimer_sigsuspend _itimer CR
itimer_pause _itimer CR
END

# A timeout in whole milliseconds does not say when the program meant to run.
record_auto timed polls_in_milliseconds
expect_no_match events.txt 'handleAsyncEventCall .* release='

# The expiries during a long job have had their signal, so the next job is not late: they are skipped.
expect_skipped_expiries() {
    record_auto timed pause_with_overrun
    echo 'handlers: {timed_itimer: {period: 20ms, overrun: skip}}' >skip.yaml
    expect_status 1 scjmon check skip.yaml trace --format json
    expect_json out 'any(.findings[]; .kind == "deadline" and .job == 3)'
    unless_stalled expect_json out '.findings | length == 1'
}
despite_stalls 5 expect_skipped_expiries

# A signal handler that wakes its own thread makes it a consumer.
expect_consumer() {
    record_auto timed handler_posts
    unless_stalled expect_equal "$(count handleAsyncEventCall)" timed_sem=12 "the calls"
}
despite_stalls 10 expect_consumer

# A yield is a wait only under SCHED_DEADLINE.
record_auto timed yield
expect_equal "$(count handleAsyncEventCall)" "" "the calls"
deadline=(chrt --deadline --sched-runtime 10000000 --sched-period 20000000 0)
if "${deadline[@]}" true 2>/dev/null; then
    # The leak checker needs a task of its own, which such a thread may not create.
    despite_stalls 2 expect_loop _yield CR \
        env ASAN_OPTIONS="${ASAN_OPTIONS:-}:detect_leaks=0" "${deadline[@]}" timed yield
else
    left_out "sched_yield: SCHED_DEADLINE is not permitted"
fi
