#!/bin/bash
# record --auto, infer and check agree with Debian's cyclictest and rt-app about their own jobs.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# Leaves check's report on infer's draft in report.json. A stall may fail even the draft.
report_on() {
    scjmon infer "$1" >draft.yaml
    scjmon check draft.yaml "$1" --format json >report.json || (($? == 1))
}

# compare RECORDING OUTPUT: leaves in differences.json by how much each thread's figures exceed
# cyclictest's own. The counts and the least latencies must agree, these within 20 µs.
compare() {
    report_on "$1"
    sed -nE 's/^T: *([0-9]+) .* I: *([0-9]+) C: *([0-9]+) Min: *([0-9]+) .* Max: *([0-9]+)$/[\1,\2,\3,\4,\5]/p' "$2" |
        jq --slurpfile report report.json '. as [$thread, $interval, $cycles, $min, $max]
            | $report[0].handlers["cyclictest_\($thread + 1)"]
            | {jobs: (.jobs - $cycles), min: (.latency_ns.min - $min), max: (.latency_ns.max - $max)}' |
        jq -sc . | tee differences.json
    expect_json differences.json 'length == 2 and all(.jobs == 0 and (.min | fabs) <= 20000)'
    expect_equal "$(grep '^ *period:' draft.yaml | LC_ALL=C sort | xargs)" \
        "period: 1.5ms period: 1ms" "the periods"
}

compare "$SOURCE/traces/cyclictest" "$SOURCE/traces/cyclictest.out"
expect_json differences.json 'all((.max | fabs) <= 20000)'
expect_json report.json '.verdict == "pass"'
# Its calls carry their releases, so a lateness that all of them share is caught too.
echo 'handlers: {cyclictest_1: {period: 1ms, start_by: 5us}}' >tight.yaml
expect_status 1 scjmon check tight.yaml "$SOURCE/traces/cyclictest" --format json
expect_json out '.counts["start-by"] == 300'

if ! chrt -f 80 true 2>/dev/null; then
    left_out "fresh recordings of cyclictest and rt-app: they need SCHED_FIFO"
    exit
elif sanitized; then
    left_out "fresh recordings of cyclictest and rt-app: they cannot load a sanitized shim"
    exit
fi

# The shim reads the clock a moment before cyclictest does, and an interrupt may come in between.
# So it never sees the greater latency, and nine jobs in ten agree within 20 µs.
expect_status 0 scjmon record --auto -o fresh -- \
    cyclictest -q -v -N -m -p 80 -t 2 -i 1000 -d 500 -l 300 --default-system
cp out fresh.out
compare fresh fresh.out
expect_json differences.json 'all(.max <= 0)'
sed -nE 's/^ *([0-9]+): *([0-9]+): *([0-9]+)$/\1 \2 \3/p' fresh.out >cycles
scjmon events fresh | awk '
    function ns(time) { return time * (time ~ /ns$/ ? 1 : time ~ /us$/ ? 1e3 : time ~ /ms$/ ? 1e6 : 1e9) }
    NR == FNR { own["cyclictest_" $1 + 1, "job=" $2 + 1] = $3; next }
    $2 == "handleAsyncEventCall" && ($3, $4) in own {
        printf "%.0f\n", own[$3, $4] - (ns($1) - ns(substr($5, length("release=") + 1)))
    }' cycles - | jq -s sort >shortfalls.json
expect_json shortfalls.json 'length >= 300 and .[0] >= 0 and .[length * 0.9 | floor] <= 20000'

# rt-app logs a line for each period, and sleeps in those whose work left it some slack.
cat >tasks.json <<'END'
{"global": {"duration": 1, "calibration": 20, "default_policy": "SCHED_FIFO", "logdir": "."},
 "tasks": {"control": {"runtime": 200, "timer": {"ref": "unique", "period": 50000, "mode": "absolute"}}}}
END
expect_a_job_for_each_sleep() {
    rm -rf app
    expect_status 0 scjmon record --auto -o app -- rt-app tasks.json
    report_on app
    local slept
    slept=$(awk '$1 == "0" && $8 > 0' rt-app-control-0.log | wc -l)
    unless_stalled expect_json report.json "$slept > 10 and (.handlers.control_1.jobs - $slept | . == 0 or . == 1)"
    expect_match draft.yaml '^    period: 50ms$'
}
despite_stalls 25 expect_a_job_for_each_sleep

# Stopped for three periods, rt-app's relative timer begins a new grid. That is one fault.
sed -i 's/"duration": 1/"duration": 4/; s/50000, "mode": "absolute"/200000/' tasks.json
echo 'handlers: {control_1: {period: 200ms}}' >stop.yaml
expect_one_move() {
    # shellcheck disable=SC2016
    expect_status 1 scjmon run --auto stop.yaml --format json --report stop.json -- bash -c '
        rt-app tasks.json &
        until grep -qsx control /proc/$!/task/*/comm; do kill -0 $! || exit; sleep 0.01; done
        sleep 1.1; kill -STOP $!; sleep 0.6; kill -CONT $!; wait $!'
    expect_json stop.json 'any(.findings[]; .kind == "deadline") and any(.findings[]; .moved_ns != null)'
    expect_json stop.json '.handlers.control_1.latency_ns.max > 3e8'
    unless_stalled expect_json stop.json \
        '[.findings[] | [.kind, .moved_ns != null]] == [["deadline", false], ["period", true]]'
}
despite_stalls 100 expect_one_move
# rt-app logs each period's latency, in microseconds. Most jobs come after the stop.
own=$(awk '$1 == "0" { print $NF * 1000 }' rt-app-control-0.log | jq -s 'sort | .[length / 2 | floor]')
expect_json stop.json ".handlers.control_1.latency_ns.p50 - $own | fabs < 5e6"
