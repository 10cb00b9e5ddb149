#!/bin/bash
# record --auto, infer and check agree with Debian's cyclictest and rt-app about their own jobs.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# Leaves check's report on infer's draft in report.json. A stall may fail even the draft.
report_on() {
    scjmon infer "$1" >draft.yaml
    scjmon check draft.yaml "$1" --format json >report.json || (($? == 1))
}

# compare RECORDING OUTPUT: the counts must agree. Returns whether the latencies do, within 20 µs.
compare() {
    report_on "$1"
    sed -nE 's/^T: *([0-9]+) .* I: *([0-9]+) C: *([0-9]+) Min: *([0-9]+) .* Max: *([0-9]+)$/[\1,\2,\3,\4,\5]/p' "$2" |
        jq --slurpfile report report.json '. as [$thread, $interval, $cycles, $min, $max]
            | $report[0].handlers["cyclictest_\($thread + 1)"]
            | {jobs: (.jobs - $cycles), min: (.latency_ns.min - $min), max: (.latency_ns.max - $max)}' |
        jq -sc . | tee differences.json
    expect_json differences.json 'length == 2 and all(.jobs == 0)'
    expect_equal "$(grep '^ *period:' draft.yaml | LC_ALL=C sort | xargs)" \
        "period: 1.5ms period: 1ms" "the periods"
    [[ $(jq 'all((.min | fabs) <= 20000 and (.max | fabs) <= 20000)' differences.json) == true ]]
}

compare "$SOURCE/traces/cyclictest" "$SOURCE/traces/cyclictest.out" ||
    fail "the latencies differ on PREEMPT_RT"
expect_json report.json '.verdict == "pass"'
# Its calls carry their releases, so a lateness that all of them share is caught too.
echo 'handlers: {cyclictest_1: {period: 1ms, start_by: 5us}}' >tight.yaml
expect_status 1 scjmon check tight.yaml "$SOURCE/traces/cyclictest" --format json
expect_json out '.counts["start-by"] == 300'

chrt -f 80 true 2>/dev/null || skip "the rest needs SCHED_FIFO"
sanitized && skip "Debian's programs cannot load a sanitized shim"

# The two read the clock a moment apart, and a busy host may stall in between: one run must agree.
for attempt in {1..8}; do
    expect_status 0 scjmon record --auto -o "run$attempt" -- \
        cyclictest -q -N -m -p 80 -t 2 -i 1000 -d 500 -l 300 --default-system
    if compare "run$attempt" out; then break; fi
    ((attempt < 8)) || fail "the latencies differ in every run"
done

# rt-app logs a line for each period, and sleeps in those whose work left it some slack.
cat >tasks.json <<'END'
{"global": {"duration": 1, "calibration": 20, "default_policy": "SCHED_FIFO", "logdir": "."},
 "tasks": {"control": {"runtime": 200, "timer": {"ref": "unique", "period": 50000, "mode": "absolute"}}}}
END
expect_status 0 scjmon record --auto -o app -- rt-app tasks.json
report_on app
expect_match draft.yaml '^    period: 50ms$'
slept=$(awk '$1 == "0" && $8 > 0' rt-app-control-0.log | wc -l)
((slept > 10)) || fail "rt-app logged only $slept sleeps"
expect_json report.json ".handlers.control_1.jobs - $slept | . == 0 or . == 1"

# Stopped for three periods, rt-app's relative timer begins a new grid. That is one fault.
sed -i 's/"duration": 1/"duration": 4/; s/50000, "mode": "absolute"/200000/' tasks.json
echo 'handlers: {control_1: {period: 200ms}}' >stall.yaml
# shellcheck disable=SC2016
expect_status 1 scjmon run --auto stall.yaml --format json --report stall.json -- \
    bash -c 'rt-app tasks.json & sleep 1.1; kill -STOP $!; sleep 0.6; kill -CONT $!; wait $!'
expect_json stall.json '[.findings[] | [.kind, .moved_ns != null]] == [["deadline", false], ["period", true]]'
# rt-app logs each period's latency, in microseconds. Most jobs come after the stall.
own=$(awk '$1 == "0" { print $NF * 1000 }' rt-app-control-0.log | jq -s 'sort | .[length / 2 | floor]')
expect_json stall.json ".handlers.control_1.latency_ns | (.p50 - $own | fabs) < 5e6 and .max > 3e8"
