#!/bin/bash
# What the shim adds to a producer and a consumer that pass a million items as fast as they can.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"

woken=$BUILD/tests/auto/woken
for channel in cond futex sem eventfd pipe mq; do
    for _ in {1..7}; do
        "$woken" $channel busy >>alone.$channel
        rm -rf trace
        expect_status 0 scjmon record --auto -o trace -- "$woken" $channel busy
        cat out >>recorded.$channel
    done
    scjmon events trace >events.txt
    expect_no_match events.txt ' lost '
    alone=$(median alone.$channel) recorded=$(median recorded.$channel)
    figure "$channel: an item, alone" "$alone" ns
    figure "$channel: under --auto" "$recorded" ns
    figure "$channel: against alone" "$recorded / $alone" times
    figure "$channel: events in the recording" "$(wc -l <events.txt)" events
done
