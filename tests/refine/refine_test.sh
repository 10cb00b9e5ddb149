#!/usr/bin/env bash
# scjmon refine: what each phase prints, and what is refused.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

medium=$SOURCE/specs/medium/e-anchor.circus
missions=$SOURCE/tests/refine/two-missions.circus
latched=$SOURCE/tests/refine/latched.circus

# Every phase's output is a spec.
for anchor in "$latched" "$missions" "$medium"; do
    for phase in cf ap fw conv; do
        expect_status 0 scjmon refine --phase $phase "$anchor"
        mv out $phase.circus
        expect_status 0 scjmon translate $phase.circus
    done
done
expect_equal "$(grep -c '^process' cf.circus)" 1 "the number of processes after cf"
expect_match cf.circus 'start_peh!"MediumMission"!"Reader"!0!P'
expect_no_match cf.circus 'handleAsyncEvent'
expect_match ap.circus '^process Reader_App'
expect_no_match ap.circus 'PEHFW'
expect_match fw.circus 'PEHFW\("Reader"\) \|\| Reader_App'
expect_match conv.circus '^periodic handler Reader'
expect_match conv.circus 'Checker.release\(\)'
expect_match conv.circus '^-- scjmon: latency: 50ms'

expect_status 0 scjmon refine --explain "$medium"
expect_equal "$(grep -c '^-- cf, line [0-9]*: Law 1' out)" 4 "the applications of Law 1"
expect_equal "$(grep -c '^-- fw, line [0-9]*: Law 2' out)" 6 "the applications of Law 2"
expect_equal "$(sed '1,/^$/d' out)" "$(cat conv.circus)" "the model under the explanation"
expect_status 0 scjmon refine --explain --phase cf "$medium"
expect_no_match out 'Law 2'

expect_status 0 scjmon refine "$missions"
expect_equal "$(grep -Eo '^(mission|a?periodic handler) \w+' out | awk '{print $NF}' | xargs)" \
    "Calibrate Probe Pace Clock Pulse_1 Pulse_2 Report" "the paragraphs"
expect_match out 'start 3ms period 2 \* P'
expect_match out 'initial = level := 0'
expect_match out 'cleanup = \(parked!true'
expect_match out 'if ok then mission.requestTermination\(\)'
expect_match out 'Pulse_1.release\(\) ; Pulse_2.release\(\) ; Report.release\(\)'

# A YAML spec gives the constants.
printf 'model: %s\nconstants: {P: 1s}\n' "$medium" >slow.yaml
expect_status 0 scjmon refine slow.yaml
expect_match out '^const P = 1s'

# refused ANCHOR SED-SCRIPT REGEX
refused() {
    sed -E "$2" "$1" >bad.circus
    if cmp -s "$1" bad.circus; then fail "the edit changes nothing: $2"; fi
    expect_status 2 scjmon refine bad.circus
    expect_match err "^bad.circus:[0-9]+:[0-9]+: .*$3"
    expect_equal "$(cat out)" "" "the output"
}

# Provisos.
refused "$medium" 's/MArea = var buffer : seq nat @/state [buffer : seq nat] MArea =/
    s/getBuffer\?buffer -> setBuffer/setBuffer/' \
    "Law 1 does not apply to 'Reader'.*both 'Reader' and 'MArea' use the variable 'buffer'"
expect_match err "^bad.circus:$(grep -n 'setBuffer!' bad.circus | cut -d: -f1):"
refused "$medium" 's/\boutput\b/done_handler/g' "Law 1 does not apply.*'done_handler' to be unused"
refused "$medium" 's/\binput\b/initializeRet/g' "Server introduction does not apply.*'initializeRet'"
refused "$missions" 's/\barmed\b/cleanupCall/g; /parked!true/d; s/stop \|\} ;$/stop |}/' \
    "Law 2 does not apply to 'Pace'.*'cleanupCall' to be unused"
refused "$medium" 's/\binput\b/allocate/g' "'allocate' is a channel of the framework"

# Shape.
refused "$medium" 's/@ Application/@ input?x -> Skip/' "not an E-anchor"
refused "$medium" 's/\|\|\| wait P/; wait P/' "'Reader' has time bounds.*neither a periodic handler"
refused "$medium" 's/\| stop, release \|\} \|\] Checker/| stop |} |] Checker/' \
    "must synchronise on it"
refused "$medium" 's/stop, release \|\} \|\]/release, getBuffer |} |]/' \
    "makes 'Reader' and 'Checker' wait for each other at 'getBuffer'"
refused "$medium" 's/stop, release \|\} \|\]/release, input |} |]/' "so 'Reader' would block"
refused "$medium" 's/-> release -> wait/-> wait/; s/stop, release \|\} \|\]/stop |} |]/' \
    "no handler of 'MediumMission' makes the event 'release'"
refused "$medium" 's/\|\] MArea/|] (MArea ; Skip)/' "parallel composition of named actions"
refused "$medium" 's/Application = MediumSafelet/& ; stop -> Skip/' "nothing after its last mission"
refused "$medium" 's/Reader = mu X/Reader = input?y -> Skip ; mu X/' "before its loop"
refused "$missions" 's/wait 2 \* P/wait level * P/' "period must be a constant"
refused "$missions" 's/Calibrate ; Pace/Calibrate ; wait 1ms ; Pace/' "only missions stand in a sequencer"
refused "$missions" 's/ \[\] stop -> Skip//' "'Memory' must offer 'stop -> Skip' too"
refused "$missions" 's/\(armed!true/(put!1/' "'put' is a channel of the memory area"
refused "$missions" 's/Pace = \(armed!true/Pace = (armed?a/; s/\|\] Memory\)$/& ; parked!a -> Skip/' \
    "unknown name 'a'.*set apart"
refused "$latched" 's/\{\| release, run \|\}/{| release |}/' "the latch 'Latch' must give 'run'"
expect_status 2 scjmon refine "$SOURCE/specs/medium/medium.circus"
expect_match err 'medium.circus:[0-9]+:[0-9]+: this is not an E-anchor'
expect_status 2 scjmon refine "$SOURCE/specs/medium/medium.yaml"
expect_status 2 scjmon refine --phase all "$medium"
expect_match err 'cf, ap, fw or conv'

# Replicated missions and handlers, with releases that have indices.
cat >replicated.circus <<'END'
channel go, out : 1..3
channel stop
process P = begin
  Source(k : nat) = mu X @ (go!k -> Skip ||| wait 10ms) ; X [] stop -> Skip
  Sink(k : nat) = mu X @ go!k -> out!k -> X [] stop -> Skip
  Mission(k : nat) = (Source(k) [| {| go.k, stop |} |] Sink(k)) \ {| go |}
  @ ; k : 1..3 @ Mission(k)
end
END
expect_status 0 scjmon refine replicated.circus
expect_equal "$(grep -Eo 'Sink_[0-9]\.release' out | xargs)" "Sink_1.release Sink_2.release Sink_3.release"
refused replicated.circus 's/1\.\.3 @/1..200 @/' "at most 400 missions, handlers and areas"
refused "$missions" 's/Pulse\(1\) .* Pulse\(2\)/|| k : 1..2 @ Pulse(k)/' "'beat'.*'Pulse_1' would block"
