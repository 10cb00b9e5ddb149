#!/bin/bash
# The engine alone, on events in memory, beside babeltrace2's decoding of a recording.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
PATH=$BUILD/tests/engine:$BUILD/tests/check:$PATH

events=2000000
expect_status 0 scjmon record -o trace -- workload run 8 $events
for _ in 1 2 3 4 5; do
    engine_speed 8 0 50000000 >>periodic
    engine_speed 0 8 10000000 >>aperiodic
    engine_speed 1000 0 50000000 >>many
    measure decode babeltrace2 trace -o dummy
done

figure "the engine, 8 periodic handlers" "$(median periodic)" "M events/s" '>=' 25
figure "babeltrace2 -o dummy" "$events / 1e6 / $(median decode.wall)" "M events/s"
figure "  the engine against it" "$(median periodic) * 1e6 * $(median decode.wall) / $events" x '>=' 7
figure "the engine, 8 aperiodic handlers" "$(median aperiodic)" "M events/s"
figure "the engine, 1,000 periodic handlers" "$(median many)" "M events/s"
