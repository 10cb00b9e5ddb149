#!/bin/bash
# From a broken deadline to its finding on stdout, with a live timer of 10 ms. The handler hangs, so
# no event brings the news.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
PATH=$BUILD/tests/trace:$PATH

# The period is no multiple of the timer, so the deadlines fall anywhere between its ticks.
period=153 deadline=20 hangs=101
echo "handlers: {Tick: {period: ${period}ms, deadline: ${deadline}ms}}" >spec.yaml
mapfile -t steps < <(yes $'slow\n120' | head -n $((2 * hangs)))

{ scjmon run spec.yaml --live --live-timer 10ms --format json -o trace -- \
    ticker Tick $period jobs 3 "${steps[@]}" 2>err || true; } |
    while read -r line; do echo "{\"seen\": $EPOCHREALTIME, \"line\": $line}"; done >out

origin=$(date +%s.%N --date "$(jq -r '.line.origin // empty' out)")
jq --argjson origin "$origin" \
    'select(.line.type == "finding") | (.seen - $origin) * 1e3 - .line.due_ns / 1e6' out |
    sort -g >delays
(($(wc -l <delays) >= hangs)) || fail "only $(wc -l <delays) of $hangs hangs were found"

figure "broken bound to finding, median of $(wc -l <delays)" "$(median delays)" ms '<=' 30
figure "  the longest" "$(tail -n 1 delays)" ms
figure "  the live timer" 10 ms
