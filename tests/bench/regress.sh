#!/bin/bash
# regress on 200 traces with two workers, against one.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
PATH=$BUILD/tests/check:$PATH

traces=200 events=50000
workload spec 8 >spec.yaml
expect_status 0 scjmon record -o recording -- workload run 8 $events
mkdir corpus
for ((i = 0; i < traces; i++)); do cp -rl recording corpus/$i; done
# This host's own jitter decides the verdict.
verdict=$(scjmon check spec.yaml recording --format json | jq -r .verdict) || true
echo "cases: [{spec: spec.yaml, traces: 'corpus/*', verdict: $verdict}]" >regress.yaml

for _ in 1 2 3 4 5; do
    for workers in 1 2; do
        measure j$workers scjmon regress regress.yaml -j $workers --format json
        expect_json out ".counts.passed == $traces and .cases[0].events == $events"
    done
done

echo "$traces recordings of $events events each"
figure "regress -j1" "$traces / $(median j1.wall)" traces/s
figure "regress -j2" "$traces / $(median j2.wall)" traces/s
figure "  speed, against -j1" "$(median j1.wall) / $(median j2.wall)" x '>=' 1.7
figure "  CPU time, against -j1" "$(median j2.cpu) / $(median j1.cpu)" x
