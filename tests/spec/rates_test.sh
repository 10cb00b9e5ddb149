#!/usr/bin/env bash
# Times with a fraction of a nanosecond: against a trace's values, as bounds, and in arithmetic.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# The start event may give the period rounded either way, or not at all.
echo 'handlers: {H: {period: 60Hz, deadline: 3kHz}}' >spec.yaml
started() {
    begin_program 0 S Q
    begin_mission 1 M H
    printf '%s\n' "2ms start_peh H M 0 $1" '2ms handleAsyncEventCall H' "$2 handleAsyncEventRet H"
}
for period in 16666666ns 16666667ns _; do
    started $period 2333333ns >trace.txt
    gives pass spec.yaml trace.txt
done
for period in 16666665ns 16666668ns; do
    started $period 2333333ns >trace.txt
    gives '@(value|order) *' spec.yaml trace.txt
done
started _ 2333334ns >trace.txt
gives 'deadline H 2.333333' spec.yaml trace.txt

# From then on the model has its own value, and not the trace's.
cat >model.circus <<'END'
channel set, sum : time
channel both : seq time
process P = (set!3kHz -> Skip || set?p -> sum!(3 * p) -> both!<p, 1ms> -> Skip)
END
printf '%s\n' '1ms set 333334ns' '2ms sum 1ms' '3ms both <333333ns,1ms>' >trace.txt
gives pass model.circus trace.txt
edited 's/set .*/set/' pass
edited 's/sum .*/sum 1000002ns/' 'value *'
edited 's/<333333/<333335/' 'value *'

# holds CONDITION: both as the compiler folds it, and with P in a variable.
holds() {
    printf '1ms yes\n' >trace.txt
    printf 'channel yes\nconst P = 3kHz\nprocess M = (%s) & yes -> Skip\n' "$1" >model.circus
    gives pass model.circus trace.txt
    printf 'channel yes\nprocess M = var P : time @ P := 3kHz ; (%s) & yes -> Skip\n' "$1" >model.circus
    gives pass model.circus trace.txt
}
holds '3 * P == 1ms and P + P + P == 1ms and 1ms - P == 2/3ms and -P + P == 0'
holds 'P > 333333ns and P < 333334ns and P != 333333ns and max(P, 333333ns) == P'
holds 'P / 2 == 6kHz and 1ms / P == 3 and 1ms % P == 0 and 0.5ms % P == 1/6ms'
holds 'P in {1/3ms} and card({P, 333333ns}) == 2 and <P> ^ <P> == <3kHz, 3kHz>'
holds '10ms*3/2ms == 15 and 1s / 60 == 16666666ns and 2 * (1/60s) == 30Hz'

# Where the types allow a division, the slash is one.
holds '6ms * -3/2ms == -9 and 6ms * - -3/2ms == 9 and 0/2ms * 3ms == 0 and 1ms - -1/3ms == 4 * P'
printf '%s\n' 'channel c : nat * nat' 'process M = c.1.0/2ms -> Skip' >model.circus
echo '1ms c 1 0' >trace.txt
gives pass model.circus trace.txt
cat >model.circus <<'END'
channel n : nat
channel t : time
const N = 1
process M = n!100/10ms -> n!N -> t!30/1kHz -> Skip
END
printf '%s\n' '1ms n 10' '2ms n 20' '3ms t 33333ns' >trace.txt
for division in 200/10ms '200 / 10 ms'; do
    printf '%s\n' 'model: model.circus' 'unit: 1ms' "constants: {N: $division}" >spec.yaml
    gives pass spec.yaml trace.txt
done
sed -i '1i -- scjmon: unit: 1ms' model.circus
edited 's/n 20/n 1/' pass

# A handler's period is no expression, so it is a fraction with a unit too.
printf '%s\n' 'unit: 1ms' 'handlers: {H: {period: 256/48000s, start_by: 0}}' >spec.yaml
for ((k = 0; k < 50; k++)); do
    printf "$((k * 16000000 / 3))ns %s H\n" handleAsyncEventCall handleAsyncEventRet
done >trace.txt
gives pass spec.yaml trace.txt

# ticks HERTZ CHANNEL LATE: two seconds of events that are so many nanoseconds after their instants.
ticks() {
    for ((k = 1; k <= 2 * $1; k++)); do
        echo "$((k * 1000000000 / $1 + $3))ns $2"
    done
}
model() {
    printf '%s\n' "-- scjmon: latency: ${2:-0}ns" 'channel a, b, c' "process M = $1" >model.circus
}
inexact() {
    expect_status 2 scjmon compile model.circus
    expect_match err "^model.circus:$1"
}

# A limit as long as the waits before an event pins it to where they end, carry and all.
for cycle in '(wait 60Hz ; c -> Skip) startby 60Hz' '(wait 60Hz ; c -> Skip) endby 1/60s' \
    '((wait 120Hz ; (wait 120Hz ; c -> Skip)) ; Skip) startby 60Hz'; do
    for latency in 0 1000; do
        model "mu X @ $cycle ; X" $latency
        for late in 0 $latency; do
            ticks 60 c "$late" >trace.txt
            gives pass model.circus trace.txt
        done
        edited "120s/.*/$((2000000001 + latency))ns c/" '@(start-by|deadline) M 2000*'
        edited '120s/.*/1999999999ns c/' 'early M 2000'
    done
done

# Any other limit with a fraction must leave its waits room for what they carry.
ticks 60 c 0 >trace.txt
model 'begin C = c -> Skip @ mu X @ (wait 60Hz ; C) endby 60Hz + 1ns ; X end'
gives pass model.circus trace.txt
model 'mu X @ (c -> wait 60Hz) endby 60Hz ; X'
inexact '3:37: this limit drops its fraction'
model 'var P : time @ P := 60Hz ; (mu X @ (wait P ; c -> Skip) startby P ; X)'
inexact '3:69: this limit drops its fraction'

# Loops that are in parallel from the start each have their own carry. Otherwise they share one.
sixty='(mu X @ wait 60Hz ; (a -> Skip) startby 0 ; X)'
seventy='(mu X @ wait 70Hz ; (b -> Skip) startby 0 ; X)'
sort -n <(ticks 60 a 0) <(ticks 70 b 0) >trace.txt
model "$sixty ||| $seventy"
gives pass model.circus trace.txt
model "($sixty ||| $seventy) /\\ c -> Skip"
inexact '3:[0-9]+: this wait and the one at line 3 run at the same time'
model "($sixty ||| ${seventy/70/50}) /\\ c -> Skip"
sort -n <(ticks 60 a 0) <(ticks 50 b 0) >trace.txt
gives pass model.circus trace.txt
printf '%s\n' 'periodic handler H = begin period 60Hz' '  handleAsyncEvent = wait 3kHz end' >model.circus
inexact '2:22: this wait and the period of the handler at line 1 run at the same time'
sed -i 's/60Hz/50Hz/' model.circus
expect_status 0 scjmon compile model.circus

printf 'channel a\nprocess M = a -> wait 3kHz * 9000000000000000\n' >model.circus
expect_status 2 scjmon lint model.circus
expect_match err '^model.circus:2:[0-9]+: .*too long to keep its fraction'

printf 'channel a : time\nprocess M = [] p : {60Hz, 3kHz} @ a!(3 * p) -> Skip\n' >model.circus
echo '1ms a 50ms' >trace.txt
gives pass model.circus trace.txt

# A simulation keeps to its spec. `refines` ignores drift as it does latency, and needs whole times.
cat >spec.yaml <<'END'
latency: 10us
handlers:
  Video: {period: 60Hz, overrun: skip}
  Audio: {period: 256/48000s, drift: 50ppm, overrun: restart}
END
for seed in 1 2 3; do
    scjmon simulate --seed $seed --events 3000 spec.yaml >trace.txt
    expect_match trace.txt 'start_peh Video [^ ]+ 0ns 16.666666ms$'
    gives pass spec.yaml trace.txt
done
expect_status 2 scjmon refines spec.yaml spec.yaml
expect_match err '^spec.yaml:3:3: Video has a time, 60Hz, that is no whole number'
printf 'channel a\nprocess M = mu X @ (a -> wait 2ms) startby 0 ; X\n' >exact.circus
printf 'channel a\nprocess M = (mu X @ (a -> wait 2ms) startby 0 ; X) drift 1%%\n' >model.circus
expect_status 0 scjmon refines exact.circus model.circus
expect_status 0 scjmon compile --list model.circus
expect_match out 'now \+ 2ms drift 10000ppm'
