#!/usr/bin/env bash
# scjmon refines, on small models whose answers follow from the semantics, and on SCJ programs.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# models ABSTRACT CONCRETE: actions, which become a.circus and c.circus.
models() {
    local head='channel a, b, h  channel n, m : nat  channel t : time  channel s : seq bool'
    printf '%s\nprocess P = begin state [x : nat] @ %s end\n' "$head" "$1" >a.circus
    printf '%s\nprocess P = begin state [x : nat] @ %s end\n' "$head" "$2" >c.circus
}

holds() {
    models "$1" "$2"
    expect_status 0 scjmon refines a.circus c.circus "${@:3}"
}

events() {
    sed '/^#/d; s/^0ns/0/' "$1" | paste -sd,
}

# refuted ABSTRACT-FILE CONCRETE-FILE: and check agrees. The counterexample is left in `trace`.
refuted() {
    expect_status 1 scjmon refines "$@"
    cp out trace
    expect_no_match trace 'does not tell'
    expect_status 0 scjmon check "$2" trace
    expect_status 1 scjmon check "$1" trace
}

# fails ABSTRACT CONCRETE COUNTEREXAMPLE
fails() {
    models "$1" "$2"
    refuted a.circus c.circus "${@:4}"
    expect_equal "$(events trace)" "$3" "the counterexample to '$2'"
}

# Order, choice and data.
holds 'a -> Skip [] b -> Skip' 'a -> Skip'
fails 'a -> Skip' 'a -> Skip [] b -> Skip' '0 b,0 end'
holds 'a -> b -> Skip |~| a -> a -> Skip' 'a -> (a -> Skip [] b -> Skip)'
fails 'a -> a -> a -> Stop' 'mu X @ a -> X' '0 a,0 a,0 a,0 a,0 end'
holds 'n?v -> m?w:(w >= v) -> Skip' 'n?v -> m!(v + 1) -> Skip'
fails 'n?v -> m!v -> Skip' 'n?v -> m!(v mod 2) -> Skip' '0 n 2,0 m 0,0 end'
holds 'n?v -> m!v -> Skip' 'n?v -> m!(v mod 5) -> Skip'
expect_match out 'numbers in 0\.\.2'
fails 'n?v -> m!v -> Skip' 'n?v -> m!(v mod 5) -> Skip' '0 n 5,0 m 0,0 end' --data 0..9
fails 's?v:(#v < 2) -> Skip' 's?v -> Skip' '0 s <false,false>,0 end'

# Bounds are inclusive, and time alone can tell two models apart.
holds '(a -> Skip) startby 4ms' 'wait 4ms ; (a -> Skip) startby 0'
fails '(a -> Skip) startby 4ms' '(a -> Skip) startby 6ms' '5ms end'
fails 'wait 4ms ; a -> Skip' 'wait 2ms..6ms ; a -> Skip' '2ms a,2ms end'
holds 'mu X @ ((a -> Skip) startby 3ms ||| wait 10ms) ; X' \
    'mu X @ ((wait 1ms ; (a -> Skip) startby 1ms) ||| wait 10ms) ; X'
fails 'mu X @ ((a -> Skip) startby 4ms ||| wait 10ms) ; X' \
    'mu X @ ((a -> Skip) startby 0 ||| wait 12ms) ; X' '0 a,12ms a,24ms a,35ms end'
holds 'wait 0..4ms ; (a -> Skip) startby 0' 'wait 0..2ms ; wait 0..2ms ; (a -> Skip) startby 0'

# Between two alternatives lies a hole that no whole millisecond shows.
fails '(a -> Skip) startby 1ms |~| (wait 2ms ; (a -> Skip) startby 1ms)' \
    '(a -> Skip) startby 3ms' '1.5ms a,1.5ms end'

# Two waits that an unseen instant ties together stay tied.
tied='wait 0..4ms ; ((wait 2ms ; (a -> Skip) startby 0) ||| (wait 6ms ; (b -> Skip) startby 0))'
holds "$tied" 'wait 2ms..6ms ; (a -> wait 4ms ; (b -> Skip) startby 0) startby 0'
fails "$tied" 'wait 2ms..6ms ; (a -> wait 4ms..6ms ; (b -> Skip) startby 0) startby 0' \
    '2ms a,7ms end'

# A length that is computed makes the grid finer.
fails 'n?v -> (a -> Skip) startby 6ms' 'n?v -> (a -> Skip) startby (6ms + 6ms / v)' \
    '0 n 3,7ms end' --data 3..3

# Hidden events are urgent, and internal in both models. Unobserved ones may wait.
holds '(a -> Skip) startby 0' '(h -> (a -> Skip) startby 0) \ {| h |}'
holds '(h -> a -> Skip) \ {| h |}' 'h -> h -> a -> Skip'
expect_match out '^Compared: a\.'
fails '(h -> wait 2ms ; a -> Skip) \ {| h |}' '(h -> a -> Skip) \ {| h |}' '0 h,0 a,0 end'
models '(a -> Skip) startby 2ms' 'h -> (a -> Skip) startby 0'
echo '{model: c.circus, unobserved: [h]}' >c.yaml
refuted a.circus c.yaml
expect_equal "$(events trace)" '3ms end'

# The counterexample is one that check rejects, although it allows latency and reordering.
fails 'b -> a -> Skip' 'a -> Skip ||| b -> Skip' '0 a,0 end'
models 'wait 2ms ; (a -> Skip) startby 0' 'wait 2ms ; (a -> Skip) startby 8ms'
echo '{model: a.circus, latency: 4ms}' >a.yaml
refuted a.yaml c.circus
expect_equal "$(events trace)" '7ms end'
echo '{model: a.circus, latency: 20ms}' >a.yaml
expect_status 1 scjmon refines a.yaml c.circus
expect_match out 'does not tell the two apart'
expect_equal "$(events out)" '3ms end'

# A refinement that holds for a poor reason says so.
holds 'Stop' '(wait 4ms ; a -> Skip) endby 2ms'
expect_match out 'Warning: .* stuck at 2ms'
holds 'Stop' 'n?v:(v > 7) -> Skip'
expect_match out "Warning: .* none of the values tried on 'n'"

# Limits and bad input.
models 'mu X @ a -> X' 'x := 0 ; mu X @ (x >= 0) & a -> x := x + 1 ; X'
expect_status 3 scjmon refines a.circus c.circus --max-states 1000
expect_match out 'limit of 1000 states'
expect_match out 'No counterexample has fewer than [1-9][0-9]+ visible events'
models 'Stop' '(x := 0 ; mu X @ (x >= 0) & h -> x := x + 1 ; X) \ {| h |}'
expect_status 3 scjmon refines a.circus c.circus
expect_match out 'more than 100000 states at one instant'
models 'n?v -> m?w -> Skip' 'n?v -> m!(4 / v) -> Skip'
expect_status 3 scjmon refines a.circus c.circus
expect_match out 'c.circus:2:.*division by zero'
models 'Stop' 'a -> t!now -> Skip'
expect_status 2 scjmon refines a.circus c.circus
expect_match err '^c.circus:2:[0-9]+: .*time since the start'
echo 'channel a : nat  process P = a?v -> Skip' >c.circus
expect_status 2 scjmon refines a.circus c.circus
expect_match err "^c.circus:1:.*number of fields of 'a'"
for bad in '--data=3' '--data=2..1' '--data=..' '--step=0' '--step=5' '--max-states=0'; do
    expect_status 2 scjmon refines "$bad" a.circus a.circus
    expect_match err "${bad%=*}"
done

# SCJ programs. The framework neither stops time nor ends the mission of its own accord.
cp "$SOURCE"/specs/medium/{medium,selective}.circus .
cat >reader.circus <<'END'
channel input : nat
channel output : bool
channel setBuffer, getBuffer : seq nat
process Reads = mu X @ ((input?x -> Skip) startby 60ms ||| wait 300ms) ; X
process System = Reads ||| (mu X @ output?b -> X)
END
echo '{model: reader.circus, unobserved: [setBuffer, getBuffer]}' >reader.yaml
for program in medium selective; do
    expect_status 0 scjmon refines reader.yaml $program.circus --data 0..1 --step 10ms
    expect_no_match out Warning
done
scjmon translate medium.circus >translated.circus
expect_status 0 scjmon refines medium.circus translated.circus --data 0..0 --step 10ms
expect_no_match out Warning
for mistake in 'P: 310ms' 'ID: 70ms' 'OD: 50ms'; do
    echo "{model: medium.circus, constants: {$mistake}}" >mistaken.yaml
    refuted medium.circus mistaken.yaml --data 0..0
done
sed 's/== 3 and/>= 2 and/' medium.circus >mistaken.circus
refuted medium.circus mistaken.circus --data 0..0 --step 10ms
expect_match trace "cannot do 'output true' at 300ms"

# A mission ends if the application asks, and the next one begins.
cat >twice.circus <<'END'
channel tick : nat
safelet S = begin getSequencer = return := Q end
sequencer Q = begin
  state [left : seq ID]
  initial = left := <First, Second>
  getNextMission = if left == <> then return := null else return := head(left) ; left := tail(left) fi
end
mission First = begin initialize = register(A) end
mission Second = begin initialize = register(B) end
periodic handler A = begin
  start 2ms period 10ms
  handleAsyncEvent = (tick!1 -> Skip) startby 0 ; requestTermination()
end
periodic handler B = begin
  start 4ms period 10ms
  handleAsyncEvent = (tick!2 -> Skip) startby 0
end
END
cat >ticks.circus <<'END'
channel tick : nat
process P = wait 2ms ; (tick!1 -> Skip) startby 0 ; wait 4ms ;
  mu X @ (tick!2 -> Skip) startby 0 ; wait 10ms ; X
END
expect_status 0 scjmon refines ticks.circus twice.circus
expect_status 0 scjmon refines twice.circus ticks.circus

# A release that finds its handler running is kept, and its run begins when that one ends.
cat >queued.circus <<'END'
channel tick : nat
periodic handler A = begin
  start 0 period 20ms
  handleAsyncEvent = B.release() ; wait 2ms ; B.release()
end
aperiodic handler B = begin
  handleAsyncEvent = ((tick!1 -> Skip) startby 0 ; wait 6ms) endby 12ms
end
END
cat >ticks.circus <<'END'
channel tick : nat
process P = mu X @ (tick!1 -> Skip) startby 0 ; wait 6ms ; (tick!1 -> Skip) startby 0 ; wait 14ms ; X
END
expect_status 0 scjmon refines ticks.circus queued.circus
expect_status 0 scjmon refines queued.circus ticks.circus
