#!/bin/bash
# A thousand runs that are asked to end at random times keep to the framework's order of events.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

runs=1000
if sanitized; then
    runs=50
    left_out "all but $runs runs: sanitizers are slow"
fi
cat >spec.yaml <<'END'
handlers:
  First:  {kind: aperiodic}
  Second: {kind: aperiodic, queue: 2}
  Fast:   {period: 300us}
  Late:   {period: 600us, start: 900us}
END
seed=$RANDOM$RANDOM
echo "seed $seed"
expect_status 0 scjmon record --buffer 2M -o trace -- \
    "$BUILD/tests/instrumentation/terminations" "$runs" "$seed"
expect_match err 'exited with status 0'

# Their jobs dawdle past the short periods, which the order of events must survive.
scjmon check spec.yaml trace --format json --max-findings 0 >report.json || (($? == 1))
jq -r '.findings[] | select(.kind | IN("deadline", "period") | not) | .message' report.json >out
expect_no_match out .
expect_json report.json ".processes == $runs and .unknown_events == 0 and .gaps + .doubts == []"

# The same check does notice a step that is missing.
scjmon events trace | awk '$2 != "initializeRet" || dropped++' >broken.txt
expect_status 1 scjmon check spec.yaml broken.txt --format json
expect_json out '.counts.order > 0'
