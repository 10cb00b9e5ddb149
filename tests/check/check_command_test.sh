#!/usr/bin/env bash
# scjmon check: what its reports say, in each format.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
examples=$SOURCE/tests/check/example
cp "$examples"/* .

echo "the text report"
expect_status 1 scjmon check spec.yaml trace.txt
diff -u report.txt out || fail "the report has changed"

echo "the JSON report"
expect_status 1 scjmon check spec.yaml - --format json <trace.txt
expect_json out '.format == 1 and .verdict == "fail" and .origin == null and .unknown_events == 1'
expect_json out '.findings[0] | .kind == "deadline" and .subject == "Control" and .job == 2
    and .due_ns == 14000000 and .at_ns == 15200000 and .source == "spec.yaml:3"'
expect_json out '.handlers.Control | .jobs == 5 and .latency_ns.min == 100000
    and .response_ns.max == 5200000 and .deadline_margin_ns == -1200000'
for key in $(jq -r 'del(.counts) | .handlers |= [.[]] | paths | .[-1] | strings' out | sort -u); do
    expect_match "$SOURCE/docs/reports.md" "\`$key\`"
done

echo "the cap shortens the list, not the counts"
expect_status 1 scjmon check spec.yaml trace.txt --max-findings 1
expect_match out '^\.\.\. and 3 more'
expect_match out '^FAIL: 4 findings'

echo "each text trace has its own clock"
head -n 4 trace.txt >good.txt
expect_status 1 scjmon check spec.yaml good.txt trace.txt --format json --report report.json
expect_equal "$(<out)" ""
expect_json report.json '[.traces[].name] == ["good.txt", "trace.txt"] and all(.findings[]; .trace == 1)'
expect_status 2 scjmon check spec.yaml trace.txt absent.txt
expect_match err 'absent.txt'

echo "a step that the mission refuses cites the handler in question"
expect_status 1 scjmon check "$SOURCE/specs/medium/medium.yaml" "$SOURCE/traces/medium-out-of-order"
expect_match out 'medium.yaml:5:3: order: Checker'

echo "a missed call is told to the microsecond, however late in the trace"
expect_status 1 scjmon check spec.yaml - <<<$'100000.0402s start_peh Control\n100001s end'
expect_match out ' 96 releases in a row got no call; the first was due by 100000.0412s$'

echo "JUnit"
junit() {
    python3 -c 'import sys, xml.etree.ElementTree as xml
suite = xml.parse("out").find("testsuite")
print(suite.get("failures"), suite.get("errors"),
      *(case.get("name") + ":" + "".join(part.tag for part in case) for case in suite.iter("testcase")))'
}
expect_status 1 scjmon check spec.yaml trace.txt --format junit
expect_equal "$(junit)" "2 0 Control:failure Alarm:failure the trace as a whole:"
expect_status 3 scjmon check spec.yaml - --format junit <<<'0 start_peh Control'
expect_equal "$(junit)" "0 1 Control: Alarm:skipped the trace as a whole:error"

echo "names stay text"
odd=$'\e[31m<b>&\xff.txt'
cp trace.txt "$odd"
printf '%s\n' 'handlers: {"<i>&\"é": {period: 1ms}}' >odd.yaml
printf '%s\n' '0 start_peh "<i>&\"é"' '5ms end' >>odd.txt
expect_status 1 scjmon check odd.yaml odd.txt --format junit
expect_equal "$(junit)" '1 0 <i>&"é:failure the trace as a whole:'
expect_status 1 scjmon check spec.yaml good.txt "$odd"
expect_match out '\[\\x1B\[31m<b>&\\xFF.txt\]$'
expect_status 1 scjmon check spec.yaml "$odd" --format json
expect_json out '.traces[0].name == "\\x1B[31m<b>&\\xFF.txt"'

echo "colour and progress are for terminals"
on_terminal() {
    env -u NO_COLOR TERM=xterm python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' "$@" </dev/null >out
}
on_terminal scjmon check spec.yaml trace.txt
expect_match out $'\e\\[1;31mFAIL'
on_terminal env NO_COLOR=1 scjmon check spec.yaml trace.txt
expect_match out '^FAIL'
expect_no_match out $'\e'

# Progress shows only after half a second. The comments overfill the pipe, so that the pause begins
# after the check has, however slowly that starts.
slow_check='{ yes "#" | head -n 600000; sleep 1; cat good.txt; } | scjmon check spec.yaml - trace.txt'
on_terminal sh -c "$slow_check"
expect_match out 'checking: 100%, .* findings'
expect_status 1 sh -c "$slow_check"
expect_equal "$(<err)" "" "stderr, when it is no terminal"

echo "--window"
expect_status 2 scjmon check spec.yaml trace.txt --window 1ms..2ms
expect_match err 'goes with --format trace-event'
expect_status 2 scjmon check spec.yaml trace.txt --format trace-event --window 3ms..2ms
expect_match err 'ends before it begins'

echo "a job that is called after its deadline shows that call"
echo 'handlers: {Slow: {period: 20ms, deadline: 5ms}}' >slow.yaml
printf '%s\n' '0 start_peh Slow' '7ms handleAsyncEventCall Slow' '8ms handleAsyncEventRet Slow' >slow.txt
expect_status 1 scjmon check slow.yaml slow.txt
expect_equal "$(sed -n 's/^ *\([0-9.]*ms\)   /\1 /p' out | paste -sd,)" \
    '0.000ms Slow started,5.000ms <- due,7.000ms Slow called,8.000ms Slow returned  <- 3ms late'
