#!/bin/bash
# check at ten times the events and at ten times the handlers, for each way in which a handler can
# begin. Handlers with a start event are the baseline.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
# shellcheck source=../linear/common.sh
source "$SOURCE/tests/linear/common.sh"

handlers=100 events=500000

# prepare NAME KIND HANDLERS EVENTS
prepare() {
    loops "$2" "$3" >"$1.yaml"
    loops "$2" "$3" "$4" >"$1.txt"
}

# sample NAME KIND HANDLERS EVENTS
sample() {
    measure "$1" scjmon check "$1.yaml" "$1.txt" --format json
    expect_whole_check "${@:2}"
    measure "$1-empty" scjmon check "$1.yaml" empty.txt --format json
}

# cost NAME EVENTS: nanoseconds an event, without loading the spec.
cost() {
    calculate "($(median "$1.wall") - $(median "$1-empty.wall")) * 1e9 / $2"
}

: >empty.txt
prepare baseline started $handlers $events
for kind in $(loops); do
    rm -f ./*.wall
    for step in prepare sample sample sample; do
        [[ $step == prepare ]] || sample baseline started $handlers $events
        $step small "$kind" $handlers $events
        $step long "$kind" $handlers $((10 * events))
        $step wide "$kind" $((10 * handlers)) $events
    done
    small=$(cost small $events)
    figure "$kind: $handlers handlers, $events events" "$small" "ns/event"
    figure "  against started handlers" "$small / $(cost baseline $events)" x
    figure "  cost of an event, at ten times the events" \
        "$(cost long $((10 * events))) / $small" x '<=' 1.3
    figure "  cost of an event, at ten times the handlers" "$(cost wide $events) / $small" x '<=' 2
done
