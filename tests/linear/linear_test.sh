#!/usr/bin/env bash
# However a handler begins, checking takes linear time in events and in handlers. Each check here
# takes seconds, and has a minute of CPU time. At a cost that grows with the trace it takes hours.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=common.sh
source "$SOURCE/tests/linear/common.sh"

events=1000000
if sanitized; then
    events=100000
    left_out "all but $events events of each trace: sanitizers are slow"
fi

within_a_minute() (
    ulimit -t 60
    exec "$@"
)

for kind in $(loops); do
    for handlers in 2 $((events / 100)); do
        echo "$kind: $handlers handlers, $events events"
        loops "$kind" "$handlers" >spec.yaml
        [[ $kind == drift-outside* ]] && status=1 || status=0
        expect_status "$status" within_a_minute scjmon check spec.yaml - --format json \
            < <(loops "$kind" "$handlers" "$events")
        expect_whole_check "$kind" "$handlers" "$events"
    done
done
