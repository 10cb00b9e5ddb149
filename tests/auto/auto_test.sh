#!/bin/bash
# The handlers and jobs that the preload shim finds in an unmodified program.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# Names come from the lineage, however many threads LTTng has. Every clock gives an exact grid.
names="plain=5 plain_1=5 plain_2_1=5 plain_4=5 servo_loop_2=5 t7th_3=5"
record_auto env -u HOME plain threads
expect_equal "$(count_outer_calls)" "$names" "the calls"
record_auto plain threads
expect_equal "$(count_outer_calls)" "$names" "the calls"
expect_equal "$(story plain_delay)" rCRrCRrCRrCRrCRd "the events of the sleeps inside the jobs"
expect_equal "$(story plain_1) $(story plain)" "CRCRCRCRCRd CRCRCRCRCRd" "the events"
expect_status 0 scjmon infer trace
cp out draft.yaml
expect_equal "$(grep -c '^    period: 4ms$' draft.yaml)" 6 "the handlers with the right period"
expect_no_match draft.yaml 'grid moved|before its release'

record_auto plain signals
expect_equal "$(story plain)" CRCRCRCRCRd "the events"

record_auto plain timers
expect_equal "$(count handleAsyncEventCall)" "plain_timer1=5 plain_timer2=5" "the calls"
expect_equal "$(story plain_timer1)" sCRCRCRCRCRd "the periodic timer's events"
expect_equal "$(story plain_timer2)" rCRrCRrCRrCRrCRd "the one-shot timer's events"
expect_match events.txt 'start_peh plain_timer1 _ 0(ns)? 4ms'
echo 'handlers: {plain_timer2: {kind: aperiodic, deadline: 10s}}' >once.yaml
expect_status 0 scjmon check once.yaml trace

# A wait that was counted into a job would make it last a period.
event_loop() {
    record_auto plain loop
    echo 'handlers: {plain_timer1: {period: 300ms}}' >loop.yaml
    scjmon check loop.yaml trace --format json >report.json || true
    expect_json report.json '.handlers.plain_timer1.jobs == 8'
    unless_stalled expect_json report.json '.handlers.plain_timer1.duration_ns.max < 200000000'
}
despite_stalls 100 event_loop

# The read that finds nothing more is no wait, so the sleep after it is inside the job.
record_auto plain drain
expect_equal "$(awk '$2 ~ /^handleAsync/ { printf "%s ", $3 }' events.txt)" \
    "plain_timer1 plain_delay plain_delay plain_timer1 " "the calls and returns"

record_auto plain close
expect_equal "$(count done_handler)" "plain_timer1=1 plain_timer2=1 plain_timer3=1 plain_timer4=1" \
    "the handlers that are done"

# A job that an exit or an exec cuts short ends there, and is not left to miss its deadline.
for end in exit exec; do
    record_auto plain $end
    expect_equal "$(story plain_1) $(story plain_1_timer1)" "CRd sCRd" "the events"
done

# Relative sleeps under a real-time policy, and outside another loop's jobs, are a handler apart.
record_auto plain relative
expect_equal "$(count handleAsyncEventCall)" plain_delay=5 "the calls"
if chrt -f 1 true 2>/dev/null; then
    record_auto chrt -f 1 plain relative
    expect_equal "$(story plain_sleep)" rCRrCRrCRrCRrCRd "the events"
    record_auto chrt -r 1 plain signals
    expect_equal "$(count handleAsyncEventCall)" "plain=5 plain_delay=5" "the calls"
else
    left_out "relative sleeps: real-time priority is not permitted"
fi

# It leaves shells and their children alone.
record_auto sh -c 'echo one | tr o O; sleep 0.01; exec 7</dev/null; exec 7<&-'
expect_equal "$(cat out)" One "the output"
