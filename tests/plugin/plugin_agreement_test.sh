#!/bin/bash
# One engine: offline, live and in the plugin, a recording gives the same findings.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=common.sh
source "$SOURCE/tests/plugin/common.sh"
record_in_format

# agree SPEC TRACE: both components against the command, whose report is left in offline.json.
agree() {
    local parameters="spec=\"$1\""
    scjmon check "$1" "$2" --format json --report offline.json || (($? != 2)) || fail "$2"
    expect_status 0 babeltrace "$2" -c sink.scj.check -p "$parameters,format=json"
    diff <(without_trace_names offline.json) <(without_trace_names out) || fail "the sink on $2"
    expect_status 0 babeltrace "$2" -c filter.scj.annotate -p "$parameters"
    diff <(jq -r '.findings[] | "\(.subject) \(.due_ns)"' offline.json | sort) \
        <(sed -n 's/.*scjmon:finding.* subject = "\([^"]*\)".* due_ns = \([0-9]*\).*/\1 \2/p' out |
            sort) || fail "the filter on $2"
}

# Whatever else a stalling host adds to the planted fault, all must find it too.
spec=$SOURCE/specs/medium/medium.yaml
expect_status 1 scjmon run "$spec" --live --format json -o recording -- \
    scj-medium --fault overrun --cycles 6
mv out live.json
expect_format recording "$TRACE_FORMAT"
agree "$spec" recording
expect_json offline.json 'any(.findings[]; .kind == "deadline" and .subject == "Reader")'
essence='{verdict, events, origin, gaps, handlers, findings: [.findings[] | del(.trace)]}'
diff <(jq "$essence" offline.json) <(jq "select(.type == \"report\") | $essence" live.json) ||
    fail "the live report differs"
diff <(jq -c '.findings[] | [.subject, .due_ns]' offline.json | sort) \
    <(jq -c 'select(.type == "finding") | [.subject, .due_ns]' live.json | sort) ||
    fail "the live findings differ"

for name in overrun drift early-call out-of-order wrong-output reader-budget forbidden-allocation; do
    agree "$SOURCE/specs/medium/medium.circus" "$SOURCE/traces/medium-$name"
    expect_json offline.json '.verdict == "fail"'
done
for name in healthy hog backlog dead-task; do
    agree "$SOURCE/specs/autopilot/autopilot.yaml" "$SOURCE/traces/autopilot-$name"
done

# The first events of a thread wait for its name, and their findings must still come in order.
echo 'handlers: {sensor: {kind: aperiodic, deadline: 1us}}' >named.yaml
expect_status 0 scjmon record --auto -o named -- "$BUILD/tests/auto/plain" threads
agree named.yaml named
expect_json offline.json '.finding_count == 5'
expect_equal "$(grep -m 1 -oE 'scjmon:finding|:return: .*"plain_1"' out)" scjmon:finding "the first"

# The sink hands a long recording to its second thread in many pieces.
"$BUILD/tests/check/workload" spec 8 >long.yaml
expect_status 0 scjmon record -o long -- "$BUILD/tests/check/workload" run 8 100000
scjmon check long.yaml long --format json --report offline.json || (($? != 2))
expect_json offline.json '.events >= 100000'
expect_status 0 babeltrace long -c sink.scj.check -p 'spec="long.yaml",format=json'
diff <(without_trace_names offline.json) <(without_trace_names out) || fail "the sink on long"

# An LTTng recording survives being annotated and written again.
expect_status 0 babeltrace recording -c filter.scj.annotate -p "spec=\"$spec\""
mv out annotated.txt
expect_status 0 babeltrace recording -c filter.scj.annotate -p "spec=\"$spec\"" -o ctf -w annotated
expect_status 0 babeltrace annotated
diff <(grep scjmon:finding annotated.txt) <(grep scjmon:finding out) || fail "read back"
expect_equal "$(wc -l <out)" "$(wc -l <annotated.txt)" "the events read back"
