#!/usr/bin/env bash
# The S-anchor that is derived from the medium's E-anchor judges recordings of scj-medium.
# shellcheck source=../record/common.sh
source "$(dirname "$0")/../record/common.sh"

anchor=$SOURCE/specs/medium/e-anchor.circus
first='if .findings == [] then .verdict else .findings[0] | "\(.kind) \(.subject)" end'

scjmon refine "$anchor" >derived.circus
while read -r recording status wanted; do
    expect_status "$status" scjmon check --format json derived.circus "$SOURCE/traces/medium-$recording"
    expect_equal "$(jq -r "$first" out)" "$wanted" "the verdict on $recording"
done <<'END'
lockstep          0  pass
late-input        1  start-by Reader
reader-budget     1  budget Reader
checker-deadline  1  deadline Checker
wrong-output      1  value Checker
selective         1  order Reader
END

# The program that works before its output, as the anchor does. All times are tripled, which
# makes the narrowest margin 120 ms.
cat >slow.yaml <<END
model: $anchor
latency: 150ms
constants: {P: 900ms, ID: 180ms, PTB: 300ms, PD: 540ms, OD: 120ms, ATB: 150ms, AD: 360ms}
END
scjmon refine slow.yaml >slow.circus

expect_run() {
    scjmon run slow.circus --format json --report run.json -- \
        scj-medium --work-first --slow 3 --cycles 4 --at 2 --fault "$1" 2>err ||
        (($? == 1)) || fail "there is no verdict on the fault $1"
    expect_first_finding run.json "$2"
}

despite_stalls 60 expect_run none pass
despite_stalls 60 expect_run late-output 'start-by Checker'
