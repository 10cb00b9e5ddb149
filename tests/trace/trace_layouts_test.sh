#!/bin/bash
# Recordings that lack nothing, in the shapes that LTTng can give them.
# shellcheck source=lttng.sh
source "$(dirname "$0")/lttng.sh"
start_session_daemon

# Started late, rotated twice, and stopped while the program still runs.
lttng create rotated --output "$PWD/rotated"
channel
ticker Tick $PERIOD foreign 1 jobs 1 touch a jobs 2 touch b jobs 2 touch c jobs 2 touch d \
    until finish &
wait_until test -e a
lttng start
for step in b c; do
    wait_until test -e $step
    lttng rotate
done
wait_until test -e d
lttng destroy
touch finish
wait $!
verdict pass tick.yaml rotated
expect_no_match trace.txt start_peh
expect_json out '.handlers.Tick.jobs >= 4 and .gaps == []'
verdict pass bound.yaml rotated
verdict inconclusive tick.yaml rotated/archives/*-1

# Several processes, one of them forked, each checked on its own.
for buffers in uid pid; do
    lttng create $buffers --output "$PWD/$buffers"
    channel --buffers-$buffers
    lttng start
    ticker Tick $PERIOD jobs 1 fork 2 jobs 3 &
    ticker Tick $PERIOD jobs 2
    wait $!
    lttng destroy
    verdict pass tick.yaml $buffers
    expect_json out '.handlers.Tick.jobs == 8'
    expect_equal "$(grep -o ' pid=[0-9]*' trace.txt | sort -u | wc -l)" 3 "the number of processes"
done

# Killed in mid-job, past its deadline. The session goes on, so the silence is evidence.
lttng create killed --output "$PWD/killed"
channel
lttng start
ticker Tick 2000 killed 400 >/dev/null && fail "it was not killed"
lttng destroy
verdict fail hurried.yaml killed
expect_json out '[.findings[] | [.kind, .at_ns]] == [["deadline", null]]'

# Buffers recovered from a crash end with their last event, so the open job is no finding.
lttng create crash --snapshot --shm-path "$PWD/memory" --output "$PWD/unused"
channel
lttng start
ticker Tick $PERIOD jobs 2 killed 1 >/dev/null && fail "it was not killed"
lttng-crash --extract recovered "$PWD/memory"
lttng destroy
verdict pass tick.yaml recovered
expect_json out '.handlers.Tick.jobs == 3'

# A timer flushes all the time, which is no sign of a stop: a hang is still found.
lttng create timed --output "$PWD/timed"
channel --switch-timer 20000
lttng start
ticker Tick $PERIOD foreign 1 jobs 3 slow $((PERIOD + 100)) >/dev/null
lttng destroy
for spec in tick.yaml bound.yaml; do
    verdict fail $spec timed
    expect_json out '[.findings[].kind] == ["deadline"] and .gaps == []'
done

# A channel that holds none of our events may overflow.
lttng create apart --output "$PWD/apart"
lttng enable-channel --userspace --subbuf-size 4096 --num-subbuf 2 --read-timer 1000000 other
lttng enable-event --userspace --channel other 'lttng_ust_tracef:*'
lttng enable-channel --userspace ours
lttng enable-event --userspace --channel ours 'scj_v1:*'
lttng start
mapfile -t chatter < <(yes $'say\nsomething' | head -n 4000)
record_subject Chat "${chatter[@]}" jobs 1
lttng destroy
echo 'handlers: {Chat: {kind: aperiodic}}' >chat.yaml
verdict pass chat.yaml apart
expect_match out 'only from streams that hold no'

# Two sessions of one process at once would double its events.
for name in first second; do
    lttng create $name --output "$PWD/twice/$name"
    channel
    lttng start
done
ticker Tick $PERIOD jobs 1
lttng destroy --all
expect_status 2 scjmon check tick.yaml twice
expect_match err 'overlap in time.*one at a time'
verdict pass tick.yaml twice/first

# A binding that matches nothing says what there is instead.
sed 's/msg: begin/msg: start/; s/msg: end/message: end/' bound.yaml >wrong.yaml
expect_status 3 scjmon check wrong.yaml rotated
tr -s '\n ' ' ' <out >said
expect_match said 'has msg = start; the values are "(begin", "end|end", "begin)"'
expect_match said "has no field 'message'; it has .*msg"
