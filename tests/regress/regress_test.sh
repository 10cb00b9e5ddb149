#!/usr/bin/env bash
# regress holds traces against their expectations, survives broken ones, and writes each format.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

write_trace good/a.txt 1000000 2000000
write_trace good/b.txt 4000000
write_trace late.txt 1000000 5000000 1000000 6000000
write_trace lossy.txt 1000000
echo '2ms lost 3ms' >>lossy.txt

# expect_case STATUS TRACE KEYS [PROBLEM]: a manifest of one entry, with these further keys.
expect_case() {
    echo "cases: [{spec: control.yaml, traces: $2, $3}]" >one.yaml
    expect_status "$1" scjmon regress one.yaml
    [[ $# == 3 ]] || expect_match out "$4"
}

echo "verdicts"
expect_case 0 good/a.txt '' '^1 case: 1 passed$'
expect_case 1 good/a.txt 'verdict: fail' 'the verdict is pass, not fail'
expect_case 1 late.txt '' '2 unexpected deadline findings of Control, the first: control.yaml:1: '
expect_case 0 late.txt 'verdict: fail'
expect_case 1 lossy.txt '' 'the verdict is inconclusive, not pass'
expect_case 0 lossy.txt 'verdict: inconclusive'

echo "findings"
expect_case 0 late.txt 'findings: [deadline]'
expect_case 0 late.txt 'findings: [{kind: deadline, subject: Control, count: 2}]'
expect_case 0 late.txt 'findings: [{kind: deadline, count: 1..2}, {kind: period, count: 0..}]'
expect_case 1 late.txt 'findings: [{kind: deadline, count: 1}]' 'expected 1, found 2'
expect_case 1 late.txt 'findings: [{kind: deadline, count: 3..}]' 'expected at least 3, found 2'
expect_case 1 late.txt 'findings: [deadline, order]' 'order findings: expected at least 1, found 0'
expect_case 1 late.txt 'findings: [{kind: deadline, subject: Other}]' '2 unexpected deadline'

echo "findings are counted past the end of a report's list"
mapfile -t responses < <(yes 5000000 | head -n 20500)
write_trace many.txt "${responses[@]}"
expect_case 0 many.txt 'findings: [{kind: deadline, count: 20500}]'
expect_case 1 many.txt 'findings: [{kind: deadline, subject: Control}]' '500 unexpected .* past the first'

echo "whatever is broken costs one case"
echo '1ms handleAsyncEventCall Control
nonsense' >broken.txt
echo 'handlers: {Control: {perod: 1ms}}' >broken.yaml
mkdir empty
mkfifo stuck
cat >all.yaml <<'END'
cases:
  - spec: control.yaml
    traces: [broken.txt, missing, "none-*", empty, "-", "good/*", ./good/a.txt, late.txt]
  - {spec: broken.yaml, traces: good/a.txt}
END
expect_status 2 scjmon regress all.yaml -o kept/tonight
cp out text
expect_outcomes kept/tonight/results.json "broken.txt=errored missing=errored none-*=errored \
empty=errored -=errored good/a.txt=passed good/b.txt=passed late.txt=failed good/a.txt=errored"
expect_match text '^ +broken.txt:2:1: '
expect_match text "^ +broken.yaml:1:.*period"
expect_match text '^9 cases: 2 passed, 1 failed, 6 errored$'
expect_no_match text $'\e'

mkdir aborting
cat >aborting/metadata <<'END'
/* CTF 1.8 */
trace { major = 1; minor = 8; byte_order = be; };
event { name = a; fields := struct { enum : integer { size = 8; } { backwards = 3 ... 1 } x; }; };
END
echo 'cases: [{spec: control.yaml, traces: [aborting, good/a.txt]}]' >aborting.yaml
expect_status 2 scjmon regress aborting.yaml --format json
expect_outcomes out "aborting=errored good/a.txt=passed"
expect_json out '.cases[0].error | test("libbabeltrace2 crashed")'

echo "a recording's answer may be long"
"$BUILD/tests/check/workload" spec 1000 >wide.yaml
echo "cases: [{spec: wide.yaml, traces: '$SOURCE/traces/medium-lockstep', verdict: inconclusive}]" >wide-cases.yaml
expect_status 0 scjmon regress wide-cases.yaml --format json
expect_json out '.cases[0].handlers | length >= 1000 and (tojson | length) > 65536'

echo 'cases: [{spec: control.yaml, traces: stuck}]' >stuck.yaml
expect_status 2 scjmon regress stuck.yaml --timeout 200ms
expect_match out 'the check took longer than 200ms'

echo 'cases: [{spec: control.yaml, traces: [stuck, good/a.txt]}]' >stuck.yaml
scjmon regress stuck.yaml -j 1 --format json >killed.json &
runner=$!
at_exit "kill $runner"
wait_until pgrep -P $runner >/dev/null
kill -KILL "$(pgrep -P $runner)"
wait $runner || true
expect_outcomes killed.json "stuck=errored good/a.txt=passed"
expect_json killed.json '.cases[0].error | test("killed by signal 9")'

echo "the formats agree with each other, and with check"
results=kept/tonight/results
expect_json $results.json '.format == 1 and .outcome == "errored" and
    .counts == {passed: 2, regressed: 0, failed: 1, errored: 6}'
expect_status 1 scjmon check control.yaml late.txt --format json
figures='.handlers.Control | [.jobs, .latency_ns, .response_ns, .duration_ns]'
expect_equal "$(jq -c ".cases[7] | $figures" $results.json)" "$(jq -c "$figures" out)"
expect_equal "$(xpath $results.xml 'concat(//testsuite/@tests, count(//testcase),
    //testsuite/@errors, count(//error), //testsuite/@failures, count(//failure))')" 996611
expect_equal "$(xpath $results.xml 'string(//testcase[failure]/@name)')" late.txt
expect_equal "$(grep -c 'class="card trouble"' $results.html)" 7
for format in json:json junit:xml html:html; do
    expect_status 2 scjmon regress "$SCRATCH/all.yaml" -j 3 --format "${format%:*}"
    cmp out "$results.${format#*:}" || fail "--format ${format%:*} differs from --output"
done

echo "names stay text"
odd=$'odd [dir]/<script>&"\e[31m\xff é.txt'
write_trace "$odd" 5000000
echo 'cases: [{name: "<b>]]>", spec: ../control.yaml, traces: "*.txt"}]' >"odd [dir]/m.yaml"
expect_status 1 scjmon regress "odd [dir]/m.yaml" -o odd
expect_no_match out $'\e'
expect_no_match odd/results.html '<script|<b>'
expect_equal "$(xpath odd/results.xml 'string(//testcase/@classname)')" '<b>]]>'
expect_json odd/results.json '.cases[0].trace | ascii_downcase == "<script>&\"\\x1b[31m\\xff é.txt"'
write_trace 'run[1]' 1000000
expect_case 0 '"run[1]"' ''
expect_case 0 '"good/{b,a}.txt"' '' '^2 cases'

echo "--framework reaches the workers, which run in the manifest's folder"
cp -r "$SOURCE/specs/framework" edited
echo 'nonsense' >>edited/PEHFW.circus
expect_status 2 scjmon regress "odd [dir]/m.yaml" --framework edited
expect_match out 'edited/PEHFW.circus:'

echo "results that cannot be written are an error"
expect_status 2 scjmon regress one.yaml --report /dev/full
expect_match err 'No space left'
expect_status 2 scjmon regress one.yaml -o late.txt/below
