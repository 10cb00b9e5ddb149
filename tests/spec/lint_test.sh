#!/usr/bin/env bash
# lint: lockstep conditions, patterns, contradictions, and parts that nothing runs.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
medium=$SOURCE/specs/medium

# says STATUS REGEX SPEC [OPTION...]
says() {
    expect_status "$1" scjmon lint "${@:3}"
    expect_match out "$2"
}

medium_with() {
    printf 'model: "%s"\nconstants: {%s}\n' "$medium/medium.circus" "$1" >spec.yaml
}

says 0 'pattern 1 of 4, lockstep' "$medium/medium.circus"
says 0 'pattern 2 of 4, selective:' "$medium/selective.circus"
says 1 'pattern 3 of 4, overlap' "$medium/overlap-model.yaml"
says 0 'pattern 4 of 4' "$medium/selective-overlap-model.yaml" --overlap
says 0 '^no warnings$' "$medium/medium.yaml"

# Both of the paper's conditions are inclusive.
medium_with 'PTB: 120ms'
says 0 'pattern 1' spec.yaml
medium_with 'PTB: 120.000001ms'
says 1 'circus:[0-9:]+ warning: broken lockstep condition: ID \(60ms\) \+ PTB .* exceeds PD' spec.yaml
medium_with 'AD: 120.000001ms'
says 1 'broken lockstep.*Reader \(180ms\) \+ Checker .* exceeds the period, 300ms' spec.yaml
medium_with 'OD: 71ms'
says 1 'OD \(71ms\) \+ ATB \(50ms\) = 121ms, which exceeds AD' spec.yaml
medium_with 'PD: 301ms'
says 1 'the deadline of Reader, 301ms, exceeds its period' spec.yaml

chain() {
    cat >model.circus <<END
channel go : bool
periodic handler In = begin
  start 0 period 10ms
  handleAsyncEvent = (release(Left, Right)) endby 2ms
end
aperiodic handler Left = begin handleAsyncEvent = Skip endby 7ms end
aperiodic handler Right = begin handleAsyncEvent = ($1) endby 3ms end
aperiodic handler Out = begin handleAsyncEvent = $2 end
${3:-}
END
}
chain 'Out.release()' 'Skip endby 5ms'
says 0 'pattern 1' model.circus
chain 'go?b -> if b then Out.release() else release(Out) fi' 'Skip endby 5ms'
says 0 'pattern 1' model.circus
chain 'go?b -> if b then Out.release() fi' 'Skip endby 5ms'
says 0 'pattern 2' model.circus
chain 'Out.release()' 'Skip endby 6ms'
says 1 'In \(2ms\) \+ Right \(3ms\) \+ Out \(6ms\) = 11ms' model.circus
chain 'Out.release()' 'Skip'
says 1 'Out has no deadline' model.circus
chain 'Out.release()' 'Right.release() endby 1ms'
says 1 'Right can be released in a loop' model.circus
chain 'Skip' 'Out.release() endby 1ms'
says 1 'model.circus:8:[0-9]+: warning: nothing releases Out' model.circus

chain 'Out.release()' 'Skip endby 5ms
  Spare = Skip' 'mission M = begin initialize = register(In, Left, Right) end
mission N = begin end
sequencer S = begin getNextMission = return := M end'
says 1 'nothing registers Out' model.circus
expect_match out 'M registers Right, but not Out'
expect_match out 'getNextMission of S never returns N'
expect_match out 'nothing calls Spare'
expect_match out '^4 warnings$'

process() {
    printf 'channel a, b\nprocess P = a -> %s\n' "$1" >model.circus
}
process '(wait 2ms ; b -> wait 2ms..9ms) endby 4ms'
says 0 '^no warnings$' model.circus
process '(wait 2ms ; b -> wait 2ms..9ms) endby 3ms'
says 1 'must end within 3ms, but takes at least 4ms' model.circus
process '(b -> wait 5ms [] a -> Skip) endby 3ms'
says 0 '^no warnings$' model.circus
process '(wait 2ms ; b -> Skip) startby 1ms'
says 1 'must start within 1ms, but first waits 2ms' model.circus

process '((wait 10ms ; b -> Skip) drift 1%) endby 9.9ms'
says 0 '^no warnings$' model.circus
process '((wait 10ms ; b -> Skip) drift 1%) endby 9.899999ms'
says 1 'takes at least 9.9ms' model.circus
process '(wait 3 * 3kHz ; b -> Skip) endby 999999ns'
says 1 'must end within 999.999us, but takes at least 1ms' model.circus

# job KIND BODY [ACTIONS]: Tick is there to release an aperiodic H.
job() {
    local cycle='period 60Hz' tick=Skip
    [[ $1 == periodic ]] || { cycle='' tick='H.release()'; }
    cat >model.circus <<END
channel a, b, c
periodic handler Tick = begin period 1s handleAsyncEvent = $tick endby 1ms end
$1 handler H = begin $cycle
  state [n : nat]
  handleAsyncEvent =
$2
  ${3:-}
end
END
}
job periodic 'wait 0..60Hz'
says 0 '^no warnings$' model.circus
job periodic '(wait 0..120Hz ; wait 0..120Hz) endby 1/60s'
says 0 '^no warnings$' model.circus
job periodic 'wait 0..16666667ns'
says 1 'exceeds the period, 60Hz \(16.666666ms\)' model.circus

# The return comes after a parallel, and so outside the limits in it.
left='(a -> Skip) endby 2ms' right='(b -> Skip) endby 3ms'
job periodic "$left ||| $right"
says 1 'model.circus:6:13: warning: unbounded return: .* H .* within its period; put an endby around' \
    model.circus
expect_match out '^1 warning$'
job aperiodic "$left ||| $right"
says 1 '6:13: warning: unbounded return: .* H may return at any time;' model.circus
for body in "(b -> Skip [| {| c |} |] $left) ; n := 1" "c -> Skip [] b -> ($left || c -> Skip)" \
    "||| i : 1..2 @ $left" "mu X @ c -> X [] b -> ($left ||| $right)"; do
    job periodic "$body"
    says 1 'unbounded return' model.circus
done
job periodic 'c -> (Both endby 5ms) [] b -> Both' "Both = Left ||| $right  Left = $left"
says 1 'circus:7:[0-9]+: warning: unbounded return' model.circus
for kind in periodic aperiodic; do
    for body in "($left ||| $right) endby 5ms" "c -> ($left ||| $right) endby 5ms" \
        "($left ||| $right) ; wait 0..1ms" "(a -> wait 0..1ms) endby 2ms ||| b -> wait 0..1ms" \
        "($left ||| $right) ; (c -> Skip) endby 1ms" 'a -> Skip ||| b -> Skip' "$left [] $right"; do
        job $kind "$body"
        scjmon lint model.circus >out || expect_equal $? 1 "lint's status"
        expect_no_match out 'unbounded return'
    done
done
job periodic '(a -> Skip) endby 60Hz ||| b -> Skip'
says 0 '^no warnings$' model.circus

echo 'handlers: {H: {period: 9ms, deadline: 2ms, start_by: 3ms}}' >spec.yaml
says 1 'spec.yaml:1:54: warning: .*H may start 3ms late, but its deadline is 2ms' spec.yaml

process 'missing -> Skip'
expect_status 2 scjmon lint model.circus
expect_match err "^model.circus:2:18: .*'missing'"

# What cannot be monitored exactly shows here too.
process '(P ; b -> Skip)'
expect_status 2 scjmon lint model.circus
expect_match err '^model.circus:2:[0-9]+: '
