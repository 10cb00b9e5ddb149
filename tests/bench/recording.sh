#!/bin/bash
# check and the plugin on a real recording of 10 M events, beside babeltrace2 merely decoding it.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
PATH=$BUILD/tests/check:$PATH

events=10000000
workload spec 8 | sed 's/, deadline.*}/}/' >spec.yaml
expect_status 0 scjmon record -o trace -- workload run 8 $events
expect_no_match err 'were lost'

for _ in 1 2 3; do
    measure dummy babeltrace2 trace -o dummy
    measure plugin babeltrace2 --plugin-path "$BUILD/plugins" trace -c sink.scj.check \
        -p 'spec="spec.yaml",format="json"'
    expect_json out ".events >= $events"
    measure check scjmon check spec.yaml trace --format json
    expect_json out ".events >= $events and .unknown_events == 0"
done

echo "8 periodic handlers; this host's own jitter gave $(jq .finding_count out) findings"
figure "babeltrace2 -o dummy" "$events / 1e6 / $(median dummy.wall)" "M events/s"
for name in check plugin; do
    figure "$name" "$events / 1e6 / $(median $name.wall)" "M events/s"
    figure "  time, against babeltrace2" "$(median $name.wall) / $(median dummy.wall)" x '<=' 1.25
    figure "  CPU time, against babeltrace2" "$(median $name.cpu) / $(median dummy.cpu)" x
    figure "  peak memory" "$(median $name.memory)" MiB
done
