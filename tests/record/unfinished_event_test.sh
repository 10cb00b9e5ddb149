#!/usr/bin/env bash
# A thread that dies inside an event costs LTTng the end of that CPU's stream. That must give neither
# a hang, a pass nor a false finding. From 2.15 on, LTTng repairs the stream itself.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=../plugin/common.sh
source "$SOURCE/tests/plugin/common.sh"
PATH=$BUILD/tests/trace:$PATH

cpus=$(python3 -c 'import os; print(*sorted(os.sched_getaffinity(0)))')
stuck=${cpus%% *} other=${cpus##* }
summary='[.verdict, [.findings[] | .kind, .subject, .due_ns], .doubts]'
echo 'handlers: {A: {kind: aperiodic, deadline: 1s}}' >A.yaml
echo 'handlers: {Tick: {period: 2s}}' >Tick.yaml

# record NAME SPEC SCRIPT [OPTION...]: leaves NAME.json. The script runs on the CPU that gets stuck.
record() {
    timeout -k 5 100 scjmon run "$2" --event 'unfinished:*' --format json --report "$1.json" \
        -o "$1" "${@:4}" -- taskset -c "$stuck" bash -c "$3" >"$1.out" 2>&1 ||
        (($? == 1 || $? == 3)) || fail "there is no verdict on $1: $(<"$1.out")"
    scjmon events "$1" >"$1.txt" 2>/dev/null || (($? == 3)) || fail "$1 cannot be read"
}

# expect_report NAME SPEC FILTER: of the run's report, with which a later check agrees.
expect_report() {
    expect_json "$1.json" "$3"
    scjmon check "$2" "$1" --format json >out || true
    expect_equal "$(jq -c "$summary" out)" "$(jq -c "$summary" "$1.json")" "the check of $1"
}

miss='call sleep 1200 return' several_packets='jobs 10000'
elsewhere="taskset -c $other record_subject A jobs 1"
alongside record early A.yaml "record_subject A $miss $several_packets; unfinished_event"
alongside record late A.yaml "record_subject A $several_packets $miss; unfinished_event"
alongside record live A.yaml "record_subject A jobs 1 sleep 300; unfinished_event
    record_subject A $miss" --live
alongside record empty A.yaml "$elsewhere; record_subject A $miss; unfinished_event"
alongside record healthy Tick.yaml "ticker Tick 2000 jobs 3 & sleep 0.5
    record_subject A $several_packets; unfinished_event; wait"
start timeout -k 5 100 scjmon record --event 'unfinished:*' -o recorded -- unfinished_event
expect_end 0
mv err recorded.err
expect_all_passed
expect_tidy

echo "a miss before the loss is found, and none is made up"
expect_report early A.yaml '[.findings[] | .kind, .job] == ["deadline", 1]'
expect_report healthy Tick.yaml '.findings == []'

echo "a miss that may be lost gives no pass"
for name in late live empty; do
    expect_report $name A.yaml '.verdict != "pass" and all(.findings[]; .kind == "deadline")'
done

if pkg-config --atleast-version=2.15 lttng-ctl; then exit; fi
echo "the cause is told, and the loss is a gap"
cause='a thread dies while it writes an event'
expect_match recorded.err "warning: .*$cause"
for name in early late live empty healthy; do
    expect_match $name.json "$cause"
    [[ $stuck == "$other" && $name == empty ]] || expect_match $name.txt '^[^ ]+ lost '
done
expect_status 0 babeltrace late -c sink.scj.check -p 'spec="A.yaml"'
expect_match out "$cause"
expect_match out '^INCONCLUSIVE'

echo "also on a machine with one CPU, where no other stream goes on"
find late -type f -name 'events_*' ! -name "events_$stuck" ! -name "events_$stuck.idx" -delete
expect_status 3 scjmon check A.yaml late
expect_match out '^gap: '
