#!/usr/bin/env bash
# Timing that grows past its tolerance is a regression; the baseline is replaced whole; trends show.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

manifest() {
    printf '%s\n' 'baseline: baseline.json' "tolerance: $1" \
        "cases: [{spec: control.yaml, traces: 'runs/*', ${2:-}}]" >m.yaml
}

# expect_grown "MEASURE STATISTIC, ..."
expect_grown() {
    expect_status $((${#1} > 0)) scjmon regress m.yaml --format json
    expect_equal "$(jq -r '[.cases[].regressions[] | .measure + " " + .statistic] | join(", ")' out)" "$1"
}

manifest '{max: 10 % + 50 us}'
write_trace runs/a 2000000
expect_status 2 scjmon regress m.yaml
expect_match err 'baseline.json: there is no baseline yet; --update makes it'
expect_status 0 scjmon regress m.yaml --update
expect_json baseline.json '.format == 1 and .cases[0].handlers.Control.response_ns.max == 2000000'

echo "the limit is inclusive and exact, and the deadline is met throughout"
write_trace runs/a 2240000
expect_grown ''
write_trace runs/a 2240001
expect_grown 'duration max'
write_trace runs/a 2250001
expect_grown 'response max, duration max'
expect_json out '.cases[0] | .outcome == "regressed" and .verdict == "pass" and (.regressions[0] |
    [.handler, .baseline_ns, .limit_ns, .now_ns] == ["Control", 2000000, 2250000, 2250001])'
expect_status 1 scjmon regress m.yaml --format junit
expect_equal "$(xpath out 'string(//failure/@message)')" \
    'Control: response max grew from 2ms to 2.250001ms; the limit is 2.25ms'
manifest 0% 'tolerance: none'
expect_grown ''
manifest 0% 'tolerance: 20.5%'
expect_grown ''

echo "p99 grows while the maximum stays"
manifest 10%
mapfile -t quick < <(yes 1000000 | head -n 200)
mapfile -t slow < <(yes 2000000 | head -n 200)
write_trace runs/a 3000000 "${quick[@]}"
expect_status 0 scjmon regress m.yaml --update
write_trace runs/a 3000000 "${slow[@]}"
expect_grown 'response p99, duration p99'

echo "a new trace is held against the worst of its peers"
write_trace runs/a 1000000
write_trace runs/b 2000000
expect_status 0 scjmon regress m.yaml --update
write_trace runs/c 2100000
write_trace runs/d 3000000
expect_status 1 scjmon regress m.yaml --format json
expect_outcomes out 'runs/a=passed runs/b=passed runs/c=passed runs/d=regressed'
manifest 10% 'name: renamed'
expect_status 0 scjmon regress m.yaml
expect_match out '^4 cases: 4 passed; 4 without a baseline$'
expect_match out 'runs/d .* has no baseline'
manifest 10%

echo "an update takes nothing from a case that went wrong, and drops nothing beside it"
maxima() {
    jq -r '[.cases[] | "\(.trace)=\(.handlers.Control.response_ns.max)"] | sort | join(" ")' baseline.json
}
rm runs/b runs/c
write_trace runs/a 5000000
expect_status 1 scjmon regress m.yaml --update
expect_equal "$(maxima)" 'runs/a=1000000 runs/b=2000000 runs/d=3000000'
write_trace runs/a 1500000
expect_status 0 scjmon regress m.yaml --update
expect_equal "$(maxima)" 'runs/a=1500000 runs/d=3000000'

echo "a failed write leaves the baseline as it was"
cp baseline.json before.json
write_trace runs/a 1600000
(ulimit -f 0 && exec scjmon regress m.yaml --update 2>&1) | cat >log && fail "the update succeeded"
expect_match log 'baseline.json: cannot write'
cmp baseline.json before.json || fail "the baseline changed"
expect_equal "$(find . -name '.scjmon*')" "" "what is left behind"

echo "a handler that no longer runs"
jq '.cases[0].handlers.Gone = .cases[0].handlers.Control' before.json >baseline.json
expect_status 1 scjmon regress m.yaml
expect_match out 'Gone: no job ran, where the baseline has 1'

echo "a file that is not understood is neither used nor replaced"
refused() {
    cp baseline.json unknown.json
    expect_status 2 scjmon regress m.yaml --update
    expect_match err "$1"
    cmp baseline.json unknown.json || fail "the baseline changed"
}
jq '.format = 2' before.json >baseline.json
refused 'format 2 needs a newer scjmon'
jq '.cases[1].handlers.Control.latency_ns.max = "1ms"' before.json >baseline.json
refused 'case 2 has a missing or invalid field'
head -c 200 before.json >baseline.json
refused '^baseline.json:[0-9]+:[0-9]+: invalid JSON'
echo '{"format": 1}' >baseline.json
refused 'not a baseline file'
cp before.json baseline.json

echo "trends"
manifest 1s
for night in 8 9 10; do
    write_trace runs/d $((2000000 + night * 100000))
    expect_status 0 scjmon regress m.yaml -o nights/day$night --history nights
    [[ $night != 8 ]] || expect_no_match nights/day8/results.html Trends
done
echo '{' >nights/torn.json
expect_status 0 scjmon regress m.yaml -o nights/day10 --history nights
expect_match err 'left out of the trends: nights/torn.json'
expect_equal "$(grep -o '<title>[^<]*: max [23][^<]*' nights/day10/results.html | head -n 3 | cut -c 8-)" \
    $'day8: max 2.8ms\nday9: max 2.9ms\nnow: max 3ms'
expect_status 2 scjmon regress m.yaml --history nights/torn.json
