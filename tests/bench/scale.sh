#!/bin/bash
# check on 100 M events against 10 M, from a pipe: when all is well, and when every job misses.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
PATH=$BUILD/tests/check:$PATH

workload spec 8 >spec.yaml
for mode in text late; do
    # The long run is its own average, and is made only once.
    for millions in 10 10 100 10; do
        events=${millions}000000
        measure $mode$millions scjmon check spec.yaml - --format json \
            < <(workload $mode 8 "$events")
        [[ $mode == late ]] && findings="($events - 8) / 2" || findings=0
        expect_json out ".events == $events and .finding_count == $findings"
    done
    [[ $mode == late ]] && echo "every job misses" || echo "no job misses"
    figure "  10 M events: CPU time" "$(median ${mode}10.cpu)" s
    figure "  10 M events: peak memory" "$(median ${mode}10.memory)" MiB
    figure "  100 M events: CPU time an event, against 10 M" \
        "$(median ${mode}100.cpu) / 10 / $(median ${mode}10.cpu)" x '<=' 1.2
    figure "  100 M events: peak memory" "$(median ${mode}100.memory)" MiB '<' 64
    figure "  100 M events: peak memory, against 10 M" \
        "$(median ${mode}100.memory) / $(median ${mode}10.memory)" x '<=' 1.1
done
