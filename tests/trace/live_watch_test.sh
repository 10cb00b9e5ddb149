#!/bin/bash
# watch, on the real daemons.
# shellcheck source=lttng.sh
source "$(dirname "$0")/lttng.sh"
start_session_daemon
start_relay_daemon

# watch SPEC SESSION [OPTION...]
watch() {
    start scjmon watch --format json "${@:3}" "$1" "$host/$2"
    wait_until grep -q 'attached to' err
}

refused() {
    scjmon watch tick.yaml "$1" 2>refusal && fail "$1 passed"
    expect_equal $? 2 "the exit status"
    expect_match refusal "$2"
}

# It ends with its session. A mistyped name is told the right one.
session whole
refused "$host/hole" "no such live session; it has $host/whole"
reads_ctf2 || expect_match refusal 'CTF 2 .* --trace-format=ctf-1.8'
refused "$host" 'is no live URL'
watch tick.yaml whole
refused "$host/whole" 'another viewer'
ticker Tick $PERIOD jobs 3
lttng destroy
expect_end 0
expect_json out '.events == 8'

# A session in which nothing happens is no pass.
session idle
watch tick.yaml idle
lttng destroy
expect_end 3

# A running program is joined where it is, and an interrupt gives the report.
session late
ticker Tick $PERIOD jobs 2 touch a jobs 5 touch b until finish &
program=$!
wait_until test -e a
watch tick.yaml late
wait_until test -e b
kill -TERM "$started"
expect_end 0
expect_json out '.handlers.Tick.jobs >= 1'
touch finish
wait $program
lttng destroy

# A handler that cannot say "done" falls silent: a notice, and no finding.
session bound
watch bound.yaml bound
ticker Tick $PERIOD foreign 1 jobs 2
wait_until grep -q '"type":"notice"' out
lttng destroy
expect_end 0

# Tracepoints with sequences that are enabled in mid-session must not overrun libbabeltrace2's heap.
lttng create growing --live=10000 --set-url "net://127.0.0.1:$control:$data"
lttng enable-channel --userspace --read-timer 2500 events
lttng add-context --userspace --type vpid --type vtid
lttng enable-event --userspace --channel events scj_v1:call,scj_v1:return
lttng start
ticker >/dev/null 2>&1 || true
watch tick.yaml growing
ticker Tick $PERIOD jobs 1
lttng enable-event --userspace --channel events 'scj_v1:step,scj_v1:event,lttng_ust_tracef:*'
ticker Tick $PERIOD foreign 1 noisy 3 jobs 1
lttng destroy
wait "$started" || true
expect_no_match err crashed
expect_json out 'select(.type == "report") | .events >= 13'

session hung
watch hurried.yaml hung --fail-fast
ticker Tick 2000 slow 100000 >/dev/null &
expect_end 1
kill $!
expect_equal "$(jq -r 'select(.type == "finding") | .kind' out)" deadline
lttng destroy

# A relay that hangs does not hang Ctrl-C, and one that dies is no pass.
session frozen
watch tick.yaml frozen
kill -STOP $relay
kill -TERM "$started"
expect_end 3
kill -CONT $relay

session lost
watch tick.yaml lost
ticker Tick $PERIOD jobs 3
kill $relay
expect_end 3
expect_match err 'the relay daemon has gone away'
refused "$host/lost" 'cannot reach lttng-relayd'
