#!/bin/bash
# check on text traces: its rate, and how the cost of an event grows with the number of handlers.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
PATH=$BUILD/tests/check:$PATH

events=10000000
for handlers in 10 1000; do
    workload spec $handlers >$handlers.yaml
    workload text $handlers $events >$handlers.txt
done
: >empty.txt

for _ in 1 2 3 4 5; do
    for handlers in 10 1000; do
        measure $handlers scjmon check $handlers.yaml $handlers.txt
        expect_match out "^PASS: no finding in $events events"
    done
    measure compile scjmon check 1000.yaml empty.txt
done

figure "check, 10 handlers" "$events / 1e6 / $(median 10.wall)" "M events/s" '>=' 6
figure "check, 1,000 handlers" "$events / 1e6 / $(median 1000.wall)" "M events/s"
figure "  cost of an event, against 10 handlers" \
    "($(median 1000.wall) - $(median compile.wall)) / $(median 10.wall)" x '<=' 2
figure "  loading and compiling the spec" "$(median compile.wall)" s '<' 1
