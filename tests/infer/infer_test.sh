#!/bin/bash
# What infer drafts, and that check agrees with it.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# Makes trace.txt from an awk program, in which job(NAME, CALL, LENGTH) takes microseconds.
trace() {
    awk 'function at(time, text) { printf "%.0fus %s\n", time, text }
         function job(name, call, span) {
             at(call, "handleAsyncEventCall " name); at(call + span, "handleAsyncEventRet " name) }
         BEGIN { srand(7); '"$1"' }' | sort -s -n -k1,1 >trace.txt
}

# expect_draft STATUS-OF-CHECK SPEC [OPTION...]: SPEC is the draft on one line, without comments.
expect_draft() {
    expect_status 0 scjmon infer trace.txt "${@:3}"
    cp out draft.yaml
    expect_equal "$(sed 's/ *#.*//' draft.yaml | tr -s ' \n' ' ')" " handlers: $2 " "the draft"
    expect_status "$1" scjmon check draft.yaml trace.txt
}

# A declared grid, and the margin.
trace 'at(0, "start_peh A M 2ms 10ms"); for (k = 0; k < 1000; k++) job("A", 2100 + k * 10000, 900)'
expect_draft 0 'A: period: 10ms start: 2ms deadline: 1.5ms start_by: 150us'
expect_match draft.yaml '^# These are observations, not requirements'
expect_match draft.yaml 'margin of 50%'
expect_match draft.yaml 'Observed: 1000 jobs; latency 100us to 100us; response 1ms to 1ms'
expect_draft 0 'A: period: 10ms start: 2ms deadline: 1ms start_by: 100us' --margin 0
expect_draft 0 'A: period: 10ms start: 2ms deadline: 10ms start_by: 2.1ms' --margin 2000
# Few jobs, or an outlier in a short run, support no tight bound.
for jobs in 'k < 999; k++) job("A", 2100' 'k < 5000; k++) job("A", 2100 + (k == 70) * 200'; do
    trace "at(0, \"start_peh A M 2ms 10ms\"); for (k = 0; $jobs + k * 10000, 900)"
    expect_draft 0 'A: period: 10ms start: 2ms'
    expect_match draft.yaml '^    # deadline: 1.[58]ms$'
done

# An unknown phase: round and odd periods through jitter, and a call that is most of a period late.
for period in 10000 33333 1234; do
    trace "for (k = 0; k < 3000; k++) job(\"A\", 777 + k * $period + (k % 500 ? rand() * 50 : 0), 9)"
    expect_status 0 scjmon infer trace.txt
    expect_match out "^    period: $(awk "BEGIN { print $period / 1000 }")ms$"
done
trace 'for (k = 0; k < 6100; k++) job("A", k * 10000 + (k == 20) * 6000, 100)'
expect_draft 0 'A: period: 10ms deadline: 6.1ms start_by: 6ms' --margin 0

# Faults are not drafted away, and lost events are none.
trace 'for (k = 0; k < 50; k++) if (k != 20 && k != 21) job("A", k * 10000, 100)'
expect_draft 1 'A: period: 10ms'
expect_match draft.yaml 'fails even this draft, with 1 finding'
expect_match draft.yaml '#   A: 2 releases in a row got no call'
trace 'at(195000, "lost 215000us"); for (k = 0; k < 50; k++) if (k < 20 || k > 21) job("A", k * 10000, 100)'
expect_draft 3 'A: period: 10ms'
expect_match draft.yaml 'trace is incomplete'
expect_no_match draft.yaml 'fails even'

# A trace that can be read only once gives the same draft, and its errors keep their place.
scjmon infer - <trace.txt | diff - draft.yaml
scjmon infer <(cat trace.txt) | diff - draft.yaml
expect_status 2 scjmon infer - <<<$'1ms a\n0ms a'
expect_match err '<stdin>:2:'
TMPDIR=$SCRATCH/missing expect_status 2 scjmon infer - <trace.txt
expect_match err 'missing: cannot make a temporary file'

# Aperiodic: the deadline counts from the release served, start_by from the return before.
trace 'at(0, "start_aeh B M"); at(1000, "release B true"); job("B", 1100, 900)
       at(1200, "release B true"); at(1300, "release B true"); job("B", 2050, 950); job("B", 3050, 950)'
expect_draft 0 'B: kind: aperiodic queue: 2 deadline: 100ms' --margin 0
expect_match draft.yaml '^    deadline: 100ms # tight: 2.7ms$'
expect_match draft.yaml '^    # start_by: 100us$'
expect_match draft.yaml 'latency 100us to 1.75ms; response 1ms to 2.7ms'
expect_match draft.yaml 'the rest was at most 100us'

# What no spec fits is left out, and odd names stay names.
trace 'for (k = 0; k < 40; k++) {
           job("Wild", k * k * 317, 5); job("\"a: #b\"", k * 20000, 100); job("\"x-ray\"", k * 20000, 100)
           job("\"bell\\x07\"", k * 20000, 100); job("\"\"", k * 20000, 100) }
       job("Once", 5, 5)'
expect_status 0 scjmon infer trace.txt
cp out draft.yaml
expect_match draft.yaml '^# Left out: Wild \(40 jobs\): calls that follow no grid'
expect_match draft.yaml '^# Left out: Once \(1 job\): too few'
expect_match draft.yaml '^# Left out:  \(40 jobs\), bell\\x07 \(40 jobs\): a name that is empty'
expect_status 0 scjmon check draft.yaml trace.txt --format json
expect_json out '.handlers | map_values(.jobs) == {"a: #b": 40, "x-ray": 40}'

# Other people's events: the field that names a handler is found, and data is not mistaken for it.
trace 'for (k = 0; k < 60; k++) for (h = 1; h <= 2; h++) if (k % h == 0) {
           fields = " .count=" k " .mode=" int(rand() * 2) " .task=" (h == 1 ? "fast" : "slow")
           at(k * 20000 + h * 3000, "app:workBegin" fields); at(k * 20000 + h * 3000 + 100, "app:workEnd" fields) }'
binding() {
    echo "events: call: {name: \"app:workBegin\", where: {task: \"$1\"}}" \
        "return: {name: \"app:workEnd\", where: {task: \"$1\"}}"
}
expect_draft 0 "app_work_fast: period: 20ms $(binding fast) app_work_slow: period: 40ms $(binding slow)"
# Nor is a timer merged with the other callbacks of its thread, be they rare or half-way between.
for others in 'k % 30 == 7' 'k < 80' 'k >= 0'; do
    trace 'for (k = 0; k < 100; k++) for (h = 0; h < 3; h++) if (h != 1 || '"$others"') {
               fields = " .vtid=" (h == 2 ? 8 : 7) " .callback=0x" (h + 1) "0"; begin = k * 20000 + h * 10000 + h % 2 * rand() * 50
               at(begin, "app:callback_start" fields); at(begin + 100, "app:callback_end" fields) }'
    expect_status 0 scjmon infer trace.txt
    expect_equal "$(grep -E '^  \w' out | xargs)" "$(echo app_callback_0x{1,2,3}0:)" "the handlers"
    grep -A1 _0x10: out | expect_match - 'period: 20ms'
done
trace 'for (k = 0; k < 30; k++) { at(k * k * 1000, "irq_entry"); at(k * k * 1000 + 20, "irq_exit") }'
expect_draft 0 'irq: kind: aperiodic deadline: 100ms events: call: {name: "irq_entry"} return: {name: "irq_exit"}'
trace 'for (k = 0; k < 30; k++) { at(k * 5000 + k % 2 * 20, "app:tick"); at(k * k * 100, "app:log") }'
expect_draft 0 'app_tick: period: 5ms events: call: {name: "app:tick"} return: {name: "app:tick"}'

# Every healthy recording passes its own draft, even without a margin.
for recording in "$SOURCE"/traces/{*-healthy,medium-{lockstep,selective,overlap},cyclictest,rt-app}; do
    scjmon infer --margin 0 "$recording" >draft.yaml
    expect_no_match draft.yaml 'fails even|Left out'
    expect_status 0 scjmon check draft.yaml "$recording"
done
expect_equal "$(grep -E '^  \w|period:|kind:' draft.yaml | xargs)" \
    "control_1: period: 10ms logger_3_sleep: kind: aperiodic planner_2: period: 40ms" "rt-app's draft"
# The tight bounds that a healthy run offers hold for it, and catch a faulty one.
scjmon infer "$SOURCE/traces/autopilot-healthy" | sed -E 's/^    # (deadline|start_by)/    \1/' >draft.yaml
expect_status 0 scjmon check draft.yaml "$SOURCE/traces/autopilot-healthy"
expect_equal "$(grep -c period: draft.yaml)" 14 "the number of tasks"
expect_status 1 scjmon check draft.yaml "$SOURCE/traces/autopilot-long-job"

if [[ ${SCJMON_SHARED:-} && -d $SCJMON_SHARED/traces ]]; then
    scjmon infer "$SCJMON_SHARED/traces/caret-demo" >draft.yaml
    grep -A1 '_0x55E2A34EAA50:' draft.yaml | expect_match - 'period: 100ms'
    expect_status 0 scjmon check draft.yaml "$SCJMON_SHARED/traces/caret-demo"
else
    left_out "a draft for a ROS 2 application: SCJMON_SHARED does not name the public traces"
fi

: >empty.txt
expect_status 2 scjmon infer empty.txt
expect_match err 'empty.txt: no handler is among its 0 events'
expect_no_match out .
trace 'job("Once", 5, 5)'
expect_status 2 scjmon infer trace.txt
expect_match err 'drafted; Once \(1 job\): too few jobs for a loop$'
expect_status 2 scjmon infer --margin -1 trace.txt
expect_status 2 scjmon infer missing
