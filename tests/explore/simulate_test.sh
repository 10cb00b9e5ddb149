#!/usr/bin/env bash
# scjmon simulate: check passes its traces, and finds its faults where it says they are.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=specs.sh
source "$SOURCE/tests/explore/specs.sh"

seeds=${SCJMON_SEEDS:-6}

cat >server.circus <<'END'
-- scjmon: latency: 200us
channel req, ack : nat
channel key : int
channel beat, stop
process Server = begin
  state [served : nat]
  Serve = req?x -> wait 1ms..2ms ; (ack!(x + served) -> Skip) startby 5ms ; served := served + 1
  Login = (key?k:(k > 4711) -> Skip) endby 20ms
  @ served := 0 ; Login ; (mu X @ Serve ; X) ||| (mu Y @ (beat -> wait 7ms) startby 0 ; Y)
end
END
cat >tight.circus <<'END'
channel a, b, h
process P = mu X @ (a -> wait 9ms ; (h -> Skip |~| b -> Stop) ; b -> Skip) endby 10ms ; X
END
echo '{model: tight.circus, unobserved: [h]}' >tight.yaml
scjmon translate medium.circus >translated.circus

# conforms SPEC OPTION...: leaves the trace in `trace`.
conforms() {
    expect_status 0 scjmon simulate "$@"
    expect_no_match err .
    mv out trace
    expect_status 0 scjmon check "$1" trace --format json
}

# finds SPEC KIND SEED: the first finding is the fault, and the line that is named shows it.
finds() {
    local kind due line subject
    expect_status 0 scjmon simulate "$1" --fault "$2" --seed "$3"
    mv out trace
    expect_match err "^[^:]+:[0-9]+:[0-9]+: fault: $2, "
    read -r kind due line subject < <(sed -En \
        '1,3s/^# fault: (.*), due (.*), on line (.*), of (.*)/\1 \2 \3 \4/p' trace)
    expect_equal "$kind" "$2"
    expect_equal "$(sed -n "$((line - 1))p" trace)" "$(sed -n 3p trace)" "the line before the fault"
    expect_status 1 scjmon check "$1" trace --format json
    expect_json out "def ns: capture(\"(?<n>[0-9.]+)(?<u>.*)\") |
            (.n | tonumber) * {ns: 1, us: 1e3, ms: 1e6, s: 1e9}[.u] | round;
        .findings[0] | .kind == \"$2\" and .subject == \"$subject\" and .due_ns == (\"$due\" | ns)"
    head -n "$((line - 1))" trace >before
    scjmon check "$1" before --format json >out || true
    expect_json out ".findings | all(.at_ns == null)"
}

for spec in list.yaml autopilot.yaml {medium,selective,pacemaker,missions,server,translated}.circus \
    tight.yaml; do
    for ((seed = 1; seed <= seeds; seed++)); do
        conforms "$spec" --seed $seed --missions $((seed % 3 + 1))
        expect_json out '.events > 50 and .findings == []'
    done
done

while read -r spec kinds; do
    for kind in $kinds; do
        for ((seed = 1; seed <= seeds / 3; seed++)); do
            finds "$spec" "$kind" $seed
        done
    done
done <<'END'
list.yaml deadline start-by period order value memory
medium.circus deadline start-by period budget order value memory
pacemaker.circus deadline start-by period early order value
missions.circus deadline start-by budget value
server.circus deadline start-by early order value
END

# A seed gives one trace, and another seed another.
scjmon simulate list.yaml --seed 7 | cmp - <(scjmon simulate list.yaml --seed 7)
[[ $(scjmon simulate list.yaml --seed 7 | tail -n +3) != $(scjmon simulate list.yaml --seed 8 | tail -n +3) ]] ||
    fail "two seeds gave one trace"

# A program's trace has its whole lifecycle, its performers, and jitter up to the latency.
conforms missions.circus --missions 3 --events 3000
expect_equal "$(awk '$2 == "start_mission" { print $3 }' trace | paste -sd' ')" 'Work Rest Work'
expect_match trace ' end_safelet_app$'
expect_match trace ' sample [0-9]+ by=Sensor$'
expect_json out '.handlers.Sensor.latency_ns | .min < 50000 and .max == 1000000'

# Where the bounds leave no doubt, the fault's place follows from the spec alone.
echo 'channel a  process P = wait 3ms ; (a -> Skip) startby 2ms' >once.circus
expect_status 0 scjmon simulate once.circus --fault start-by
expect_match err '^once.circus:1:[0-9]+: fault: start-by, due 5ms, on line 5, of P$'
expect_status 0 scjmon simulate once.circus --fault early
expect_match err 'fault: early, due 3ms'

{
    echo handlers:
    for ((i = 1; i <= 1000; i++)); do
        if ((i % 10)); then
            echo "  H$i: {period: $((10 + i % 7))ms, deadline: 8ms, start_by: 1ms}"
        else
            echo "  H$i: {kind: aperiodic, deadline: 5ms}"
        fi
    done
} >crowd.yaml
conforms crowd.yaml --events 30000
expect_json out '[.handlers[] | select(.jobs > 0)] | length == 1000'

# What cannot be done is said.
for refused in 'once.circus budget' 'once.circus value' 'once.circus memory' 'list.yaml budget'; do
    expect_status 2 scjmon simulate "${refused% *}" --fault "${refused#* }"
    expect_match err "nothing that a fault of the kind '${refused#* }' could break"
    expect_no_match out .
done
echo 'channel a  process P = ((a -> Skip) startby 1ms) endby 5ms' >shadowed.circus
expect_status 2 scjmon simulate shadowed.circus --fault deadline
expect_match err 'found no place'
expect_status 2 scjmon simulate once.circus --fault slow
expect_match err 'takes one of deadline, start-by'
echo 'channel a, b  process P = (a -> wait 4ms ; b -> Skip) endby 2ms' >doomed.circus
expect_status 0 scjmon simulate doomed.circus
expect_match err '^doomed.circus:1:[0-9]+: warning: the trace ends early'
mv out trace
expect_status 0 scjmon check doomed.circus trace
echo 'channel a : nat  process P = a!0 -> a?x:{0} -> a!(1 / x) -> Skip' >undefined.circus
expect_status 2 scjmon simulate undefined.circus
expect_match err '^undefined.circus:1:[0-9]+: .*division by zero'
echo 'process P = mu X @ wait 1ms ; X' >silent.circus
expect_status 0 scjmon simulate silent.circus
