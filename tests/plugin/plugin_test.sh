#!/bin/bash
# The plugin under the real babeltrace2, on traces whose findings are known.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=common.sh
source "$SOURCE/tests/plugin/common.sh"

# sink.ctf.fs of babeltrace2 2.1 aborts on optional fields and blobs, with or without the plugin.
writable=(--without extra key data)
make_trace late "${writable[@]}"
make_trace healthy --healthy
make_trace lossy --lossy "${writable[@]}"
make_trace doubtful --lossy --healthy
check=(-c sink.scj.check -p 'spec="app.yaml"')
annotate=(-c filter.scj.annotate -p 'spec="app.yaml"')

echo "Help"
expect_status 0 babeltrace help scj
expect_match out 'Sink component classes: 1'
expect_match out 'Filter component classes: 1'
expect_status 0 babeltrace help sink.scj.check
expect_match out 'require-pass'
expect_status 0 babeltrace help filter.scj.annotate
expect_match out 'babeltrace2-filter.scj.annotate\(7\)'
expect_equal "$(nm -D --defined-only "$BUILD"/plugins/*.so | grep -c ' T [^_]')" 0 "exported names"

echo "The sink reports what the command does"
for case in late:1 healthy:0 lossy:1 doubtful:3; do
    trace=${case%:*}
    expect_status "${case#*:}" scjmon check app.yaml "$trace" --format json --report command.json
    expect_status 0 babeltrace "$trace" "${check[@]}" -p format=json
    diff <(without_trace_names command.json) <(without_trace_names out) || fail "$trace differs"
    expect_status $((${case#*:} > 0)) babeltrace "$trace" "${check[@]}" -p require-pass=yes
done
expect_cause 'the verdict is inconclusive'

expect_status 1 babeltrace late "${check[@]}" \
    -p 'format=json,report="r.json",max-findings=2,require-pass=yes'
expect_cause 'the verdict is fail: 3 findings'
expect_no_match out .
expect_json r.json '[.findings[] | [.kind, .due_ns, .at_ns]] ==
    [["deadline", 54000000, 56000000], ["deadline", 1054000000, 1056000000]]'
for format in text:'returned 2ms late' junit:'<failure' html:'<svg' trace-event:traceEvents; do
    expect_status 0 babeltrace late "${check[@]}" -p "format=${format%%:*}"
    expect_match out "${format#*:}"
done

echo "Another framework changes the verdict"
cp -r "$SOURCE/specs/framework" broken
echo 'process (' >>broken/PEHFW.circus
expect_status 1 babeltrace late "${check[@]}" -p 'framework="broken"'
expect_cause 'broken/PEHFW.circus:[0-9]+:'

echo "Mistakes"
refused() {
    expect_status 1 babeltrace late -c "$1" -p "$2"
    expect_cause "$3"
    expect_no_match out .
}
echo 'handlers: {A: {perod: 1ms}}' >wrong.yaml
for class in sink.scj.check filter.scj.annotate; do
    refused $class 'framework="x"' "the parameter 'spec' is missing"
    refused $class 'spek="app.yaml"' "did you mean 'spec'"
    refused $class 'spec="app.yaml",colour=yes' 'there are spec, framework'
    refused $class 'spec=7' "'spec' must be a string"
    refused $class 'spec="absent.yaml"' 'absent.yaml: .*No such file'
    refused $class 'spec="wrong.yaml"' "wrong.yaml:1:16: .*'period'"
    expect_status 1 babeltrace run -c "a:$class" -p 'spec="app.yaml"' -c z:sink.utils.dummy \
        -c s:source.text.dmesg -p 'path="app.yaml"' -x "$([[ $class == sink* ]] && echo s || echo a):z"
    expect_cause 'not connected'
done
refused sink.scj.check 'spec="app.yaml",format=pdf' "there is no format 'pdf'"
refused sink.scj.check 'spec="app.yaml",max-findings=-1' 'a whole number'
refused sink.scj.check 'spec="app.yaml",require-pass="yes"' 'yes or no'
refused sink.scj.check 'spec="app.yaml",report="absent/r"' 'absent/r: cannot write'
refused sink.scj.check 'spec="app.yaml",report="/dev/full"' 'No space left'

echo "A source that fails gives no pass, and the filter passes on what came before"
cp -r healthy damaged
# The first event of the eleventh packet gets a class that does not exist.
printf '\x63' | dd of=damaged/jobs bs=1 seek=$((572 * 10 + 52)) conv=notrunc status=none
expect_status 1 babeltrace damaged "${check[@]}" -p format=json
expect_json out '.verdict == "inconclusive" and .events > 500'
expect_status 1 babeltrace damaged
mv out plain
expect_status 1 babeltrace damaged "${annotate[@]}"
(($(wc -l <out) >= $(wc -l <plain) && $(wc -l <plain) > 500)) || fail "events were held back"

echo "The filter adds findings in place, and changes nothing else"
pretty=(--no-delta --clock-seconds)
for trace in late lossy; do
    expect_status 0 babeltrace $trace "${pretty[@]}"
    mv out plain
    grep '^WARNING: Tracer' err >plain-losses || true
    expect_status 0 babeltrace $trace "${annotate[@]}" -o text "${pretty[@]}"
    diff plain <(grep -v scjmon:finding out) || fail "$trace was changed"
    diff plain-losses <(grep '^WARNING: Tracer' err) || fail "losses were changed"
    cp out annotated.txt
    expect_equal "$(grep -B1 -A1 scjmon:finding out | cut -d' ' -f1,2 | head -n 3 | xargs)" \
        '[7.050003000] app:begin: [7.054003000] scjmon:finding: [7.055003000] app:sample:'
    expect_match out 'kind = "deadline", message = "Task <1> job 6 .*", subject = "Task <1>", job = 6, process = 0, due_ns = 54000000, source = "app.yaml:4"'

    expect_status 0 babeltrace $trace "${annotate[@]}" -o ctf -w $trace-annotated
    expect_status 0 babeltrace $trace-annotated "${pretty[@]}"
    diff annotated.txt out || fail "$trace-annotated reads back differently"
    expect_equal "$(grep -c '^WARNING: Tracer' err)" "$(wc -l <plain-losses)" "losses read back"

    expect_status 1 scjmon check app.yaml $trace --format json --report before.json
    expect_status 1 scjmon check app.yaml $trace-annotated --format json
    diff <(jq '.findings, .gaps' before.json) <(jq '.findings, .gaps' out) || fail "checks differently"
done
expect_equal "$(wc -l <plain-losses)" 4 "losses of events and of packets, in two streams"

expect_status 0 babeltrace doubtful
mv out plain
expect_status 0 babeltrace doubtful "${annotate[@]}"
diff plain out || fail "doubtful was changed"
expect_no_match out scjmon:finding
expect_match err '^WARNING: filter.scj.annotate: '

echo "Findings stay in place while the reader lags, and through a muxer and a trimmer"
make_trace long --jobs 40000
expect_status 0 babeltrace run -c in:source.ctf.fs -p 'inputs=["long"]' -c m:filter.utils.muxer \
    -c a:filter.scj.annotate -p 'spec="app.yaml"' -c t:filter.utils.trimmer -p 'begin="9"' \
    -c n:filter.utils.muxer -c out:sink.text.pretty -p 'clock-seconds=yes' \
    -x in:m -x m:a -x a:t -x t:n -x n:out
expect_equal "$(grep -c scjmon:finding out)" 398 "findings"
expect_equal "$(grep -c '^\[[0-9]*\.054003000\].*scjmon:finding' out)" 398 "findings in place"
