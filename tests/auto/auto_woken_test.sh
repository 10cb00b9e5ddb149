#!/bin/bash
# A consumer is an aperiodic handler, and each of its jobs is released by the wake-up that it serves.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# check_consumers SUFFIX COUNT [KEYS]: leaves the report in report.json, and gives check's status.
check_consumers() {
    local i
    {
        echo "handlers:"
        for ((i = 1; i <= $2; i++)); do echo "  woken_$i$1: {kind: aperiodic${3:+, $3}}"; done
    } >spec.yaml
    scjmon check spec.yaml trace --format json >report.json
}

# The wake-ups are 50 ms apart, so a job that was given the wrong one has that much more latency.
expect_prompt_jobs() {
    unless_stalled expect_json report.json "[.handlers[].jobs] | add == $1"
    unless_stalled expect_json report.json 'all(.handlers[]; .jobs == 0 or .latency_ns.max < 40e6)'
}

expect_steady() {
    record_auto woken "$1" steady
    check_consumers "$2" 1
    expect_prompt_jobs 6
    expect_json report.json '.handlers[].duration_ns.min >= 1e6'
    unless_stalled expect_equal "$(grep -c "release woken_1$2 .* by=woken " events.txt)" 6 \
        "the releases by the producer's loop"
    expect_status 0 scjmon infer trace
    unless_stalled expect_equal "$(sed -nE 's/^  ([a-z_0-9]+):$/\1/p' out | xargs)" \
        "woken woken_1$2" "the drafted handlers"
}

# The second job waits for the first, which lasts until the sixth wake-up: four gaps of 50 ms.
expect_backlog() {
    record_auto woken "$1" backlog
    check_consumers "$2" 1
    expect_json report.json '.handlers[].jobs == 6'
    local job
    job=$(awk -v name="woken_1$2" '$2 == "release" && $3 == name { print $5 }' events.txt | sort -u | wc -l)
    expect_equal "$job" 6 "the number of different releases"
    expect_status 1 check_consumers "$2" 1 "deadline: 199ms"
    expect_json report.json '[.findings[].job] | contains([1, 2])'
}

expect_pool() {
    record_auto woken "$1" pool
    check_consumers "$2" 3 || (($? == 3))
    expect_prompt_jobs 6
}

expect_unwaited() {
    record_auto woken "$1" unwaited
    check_consumers "$2" 1
    expect_prompt_jobs 2
}

channels=(cond:_cond cnd:_cond futex:_futex sem:_sem eventfd:_eventfd pipe:_pipe epoll:_pipe
    signal:_signal)
counting=(sem eventfd pipe)
if woken mq steady 2>/dev/null; then
    channels+=(mq:_mq) counting+=(mq)
else
    left_out "message queues: none can be opened here"
fi

for channel in "${channels[@]}"; do
    despite_stalls 20 expect_steady "${channel%:*}" "${channel#*:}"
done
for channel in "${counting[@]}"; do
    expect_backlog "$channel" "_$channel"
done
for channel in cond sem; do
    despite_stalls 20 expect_pool $channel _$channel
done
for channel in cond futex sem pipe; do
    despite_stalls 20 expect_unwaited $channel _$channel
done

record_auto woken pipe looking
expect_no_match events.txt _pipe

# A consumer that is woken and never runs again has missed its deadline.
rm -rf trace
expect_status 0 scjmon record --auto -o trace -- woken cond starved
expect_status 1 check_consumers _cond 1 "deadline: 120ms"
expect_json report.json 'any(.findings[]; .kind == "deadline" and .job > 1)'

# Waits that come too fast for a loop flood no buffer, and give no pass if the spec lists them.
record_auto woken sem busy
expect_no_match events.txt ' lost '
if grep -q scj:busy events.txt; then
    expect_status 3 check_consumers _sem 1
    expect_match report.json 'woken_1_sem waited more than 20,000 times a second'
    (($(grep -c 'handleAsyncEventCall woken_1_sem' events.txt) < 100000)) || fail "they were logged"
    scjmon infer trace >out 2>&1 || true
    expect_match out 'woken_1_sem .*: more than 20,000 waits a second'
else
    fail "a million waits in a row were not found busy"
fi
