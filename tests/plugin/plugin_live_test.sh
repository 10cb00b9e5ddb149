#!/bin/bash
# The plugin behind babeltrace2's live source, on the real daemons.
# shellcheck source=../trace/lttng.sh
source "$(dirname "$0")/../trace/lttng.sh"
# shellcheck source=common.sh
source "$SOURCE/tests/plugin/common.sh"
start_session_daemon
start_relay_daemon

is_watched() {
    babeltrace2 -i lttng-live "${host%%/host/*}" | grep -q "/$1 .* 1 client"
}

# follow SESSION ARGUMENT...
follow() {
    session "$1"
    start "${babeltrace[@]}" -i lttng-live "$host/$1" "${@:2}"
    wait_until is_watched "$1"
}

# The filter holds nothing back: a hung job is annotated though no event follows.
follow hung -c filter.scj.annotate -p 'spec="hurried.yaml"'
ticker Tick 2000 slow 100000 >/dev/null &
hung=$!
wait_until grep -q 'scjmon:finding: .*kind = "deadline"' out
kill $hung
lttng destroy
expect_end 0

follow whole -c sink.scj.check -p 'spec="tick.yaml",format=json'
ticker Tick $PERIOD jobs 1 slow $((PERIOD + 100)) >/dev/null
lttng destroy
expect_end 0
expect_json out '.verdict == "fail" and .handlers.Tick.jobs == 2'

# Ctrl-C gives a report, but no pass.
follow interrupted -c sink.scj.check -p 'spec="tick.yaml",format=json'
ticker Tick $PERIOD jobs 4
kill -INT "$started"
wait "$started" || true
expect_json out '.verdict == "inconclusive" and .handlers.Tick.jobs > 0'
expect_match out 'stopped before the end'
