#!/usr/bin/env bash
# A bad manifest or command line is refused with its place and cause; a saved one reads the same.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
write_trace "a é.txt" 1000000

# refused MANIFEST MESSAGE
refused() {
    printf '%b\n' "$1" >m.yaml
    expect_status 2 scjmon regress m.yaml
    expect_match err "$2"
    expect_equal "$(cat out)" "" "the results"
}

entry='cases:\n- spec: control.yaml\n  traces: "*.txt"\n'
refused '' 'lists no cases'
refused 'cases: []' '^m.yaml:1:8: the manifest lists no cases'
refused 'case: []' "^m.yaml:1:1: .*'cases'"
refused 'cases: [{spec: control.yaml}]' '^m.yaml:1:9: this case needs traces'
refused 'cases: [{traces: a}]' 'this case needs a spec'
refused 'cases: [~]' 'this case needs a spec'
refused 'cases: [{spec: s, traces: [[a]]}]' '^m.yaml:1:28: '
refused "$entry  verdict: pas" "^m.yaml:4:12: .*pass"
refused "$entry  findings: [dedline]" "^m.yaml:4:14: .*deadline"
refused "$entry  findings: [{subject: A}]" 'needs a kind'
refused "$entry  findings: [order]\n  verdict: pass" '^m.yaml:5:12: .*contradicts'
refused "$entry  findings: []\n  verdict: fail" 'contradicts'
for count in -1 2..1 ..3 1.5 many 99999999999999999999; do
    refused "$entry  findings: [{kind: order, count: $count}]" '^m.yaml:4:35: a count is like'
done
refused "$entry- {spec: control.yaml, traces: a é.txt}" "^m.yaml:4:3: 'a é.txt' is already a case .* line 2"
refused "format: 2\nnovelty: 1\n$entry" '^m.yaml:1:9: format 2 needs a newer scjmon'
refused "baseline: b.json\n$entry" '^m.yaml:1:11: a baseline needs a tolerance'
refused "tolerance: 5%\n$entry" '^m.yaml:1:12: a tolerance needs a baseline'
for tolerance in 10 -5% 1,5% 1e3% nan% % '5% +' '1% + 2% + 3%' 9999999% '5%%'; do
    refused "baseline: b.json\ntolerance: '$tolerance'\n$entry" '^m.yaml:2:12: .*tolerances are like'
done
refused "baseline: b.json\ntolerance: {p90: 5%}\n$entry" '^m.yaml:2:13: '

echo "the command line"
printf '%b' "$entry" >m.yaml
for arguments in '--shard 0/2' '--shard 3/2' '--shard 1' '--shard 1/2x' '--shard 1/2 --update' \
    '-j 0' '--timeout 5' '--timeout 0' '--format trace-event' --merge extra.json --update \
    '--history missing' '--framework missing'; do
    read -ra words <<<"$arguments"
    expect_status 2 scjmon regress m.yaml "${words[@]}"
    expect_equal "$(cat out)" "" "the results with $arguments"
done

echo "as people save it"
expect_status 0 scjmon regress m.yaml --format json --report clean.json
printf '%s\r\n' 'x-usual: &usual {spec: "control.yaml", verdict: PASS}' '' 'cases:  ' \
    '- <<: *usual' "  traces: ['*.txt']" | iconv -t UTF-16 >m.yaml
expect_status 0 scjmon regress m.yaml --format json
cmp out clean.json || fail "the results differ"

echo "the manual's example is valid"
# shellcheck disable=SC2016
sed -n '/^```yaml/,/^```/{/^```$/q;/^```/!p}' "$SOURCE/docs/regress.md" >manual.yaml
write_trace nightly/monday 1000000
write_trace faults/overrun 5000000
write_trace faults/overrun.txt 6000000
expect_status 0 scjmon regress manual.yaml --update
expect_status 0 scjmon regress manual.yaml
expect_match out '^3 cases: 3 passed$'
