#!/usr/bin/env bash
# The causes that were planted in the autopilot are the ones reported from its PREEMPT_RT recordings.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# expect_cause FAULT SUBJECT FILTER: one chain, whose first finding is nine tenths of that cause.
expect_cause() {
    expect_status 1 scjmon check "$SOURCE/specs/autopilot/autopilot.yaml" \
        "$SOURCE/traces/autopilot-$1" --format json
    expect_json out 'all(.findings[]; ([.causes[].length_ns] | add) == .to_ns - .from_ns)'
    expect_json out 'all(.findings[1:][]; .knock_on_of == 1)'
    expect_json out ".findings[0] | .subject == \"$2\" and (.causes[0] | $3)
        and .causes[0].length_ns > 0.9 * (.to_ns - .from_ns)"
}

expect_cause hog ReceiveRadio '.kind == "other-handler" and .handler == "Navigate" and .cpu == 0'
expect_json out '.finding_count > 5 and all(.findings[]; .causes[0].handler == "Navigate")'

expect_cause long-job DriveServos '.kind == "own-span" and .length_ns > 50 * .usual_ns'

expect_cause backlog Report '.kind == "own-span"'
expect_json out '.finding_count > 2 and all(.findings[1:][]; .causes[0].kind == "backlog")'

echo "a task that merely slept too long has nobody to blame"
expect_status 1 scjmon check "$SOURCE/specs/autopilot/autopilot.yaml" \
    "$SOURCE/traces/autopilot-late-start" --format json
expect_json out '.findings[0].causes[0].kind == "unattributed"'
