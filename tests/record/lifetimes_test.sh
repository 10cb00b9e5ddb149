#!/usr/bin/env bash
# Silence counts while the process lives: run, run --live, check, events and the plugin agree on it.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=../plugin/common.sh
source "$SOURCE/tests/plugin/common.sh"
PATH=$BUILD/tests/trace:$PATH

# Only a freeze of several periods can break these bounds.
period=600 freeze=2
echo "handlers: {Tick: {period: ${period}ms}}" >probes.yaml
echo "handlers: {ticker: {period: ${period}ms}}" >auto.yaml
cat >bound.yaml <<END
handlers:
  Bound:
    period: ${period}ms
    events:
      call:   {name: "lttng_ust_tracef:event", where: {msg: begin}}
      return: {name: "lttng_ust_tracef:event", where: {msg: end}}
END
probes=(ticker Tick "$period" open_ended 1 jobs 2 touch up)
bound=(ticker Tick "$period" foreign 1 jobs 2 touch up)
summary='[.verdict, [.findings[] | .kind, .subject, .due_ns], .doubts]'

# judged STATUS SPEC ARGUMENT...: runs it, leaves the report in out, and asks the other readers.
judged() {
    rm -rf trace up
    expect_status "$1" scjmon run "$2" --format json --report run.json -o trace "${@:3}"
    expect_same "$1" "$2"
}

expect_same() {
    scjmon events trace >trace.txt
    for source in trace.txt trace; do
        expect_status "$1" scjmon check "$2" "$source" --format json
        expect_equal "$(jq -c "$summary" out)" "$(jq -c "$summary" run.json)" "the check of $source"
    done
}

# As `bash -c "$stopped" - SECONDS COMMAND...`: stops the command for so long, and then kills it.
# shellcheck disable=SC2016
stopped='"${@:2}" & until [ -e up ]; do sleep 0.01; done; kill -STOP $!; sleep $1; kill -9 $!; wait'
one_finding='.findings | length == 1 and .[0].kind == "period"'

echo "a loop that froze before it was killed"
judged 1 bound.yaml -- "${bound[@]}" idle "${freeze}000" raise 15
expect_json out "$one_finding"
expect_match trace.txt ' end pid=[0-9]+ process=killed$'
babeltrace2 trace >/dev/null
expect_status 0 babeltrace trace -c sink.scj.check -p 'spec="bound.yaml"'
expect_match out 'period: Bound'
echo 'cases: [{spec: bound.yaml, traces: [trace]}]' >manifest.yaml
expect_status 1 scjmon regress manifest.yaml
judged 1 bound.yaml --live -- bash -c "$stopped" - $freeze "${bound[@]}" until never
expect_json out "$one_finding"
judged 1 probes.yaml -- bash -c "$stopped" - $freeze "${probes[@]}" until never
expect_json out "$one_finding"
judged 1 auto.yaml --auto -- bash -c "$stopped" - $freeze "${probes[@]}" until never
expect_json out "$one_finding"

echo "or before the user lost patience"
rm -rf trace up
start scjmon run bound.yaml --format json --report run.json -o trace -- "${bound[@]}" idle 100000
wait_until test -e up
sleep $freeze
kill "$started"
expect_end 1
expect_same 1 bound.yaml

echo "the time that a program takes to heed the user is not its fault"
rm -rf trace up
start scjmon run bound.yaml --format json --report run.json -o trace -- \
    bash -c 'trap "" TERM; exec "$@"' - "${bound[@]}" idle "${freeze}000" raise 9
wait_until test -e up
kill "$started"
expect_end 0
expect_same 0 bound.yaml

echo "an end in good health is no finding, though a parent keeps the recording going"
after=(bash -c "\"\$@\"; sleep $freeze" -)
judged 0 probes.yaml -- "${after[@]}" "${probes[@]}" killed 0
judged 0 probes.yaml --live -- "${after[@]}" "${probes[@]}" killed 0
judged 0 probes.yaml -- "${after[@]}" "${probes[@]}" exit 0
judged 0 auto.yaml --auto -- "${after[@]}" bash -c "$stopped" - 0 "${probes[@]}" until never

echo "a loop that cannot say that it is done may end long before its process exits"
judged 0 bound.yaml -- "${bound[@]}" idle 3000 exit 0
expect_json out '.notes | any(test("^Bound fell silent at .*, and its process lived for another"))'

echo "a handler that can say that it is done must do so, and a crash excuses nothing"
judged 1 probes.yaml -- "${after[@]}" ticker Tick $period jobs 1 raise 9
expect_json out "$one_finding"
echo 'handlers: {A: {kind: aperiodic, deadline: 50ms}}' >crash.yaml
judged 1 crash.yaml -- record_subject A call raise 11
expect_match trace.txt ' end pid=[0-9]+ process=crashed$'

echo "a daemon outlives the recording"
# The daemons look for the file once a period, and must see it before the folder goes.
at_exit 'touch over; sleep 1'
for option in --buffer=1M --live; do
    judged 3 probes.yaml "$option" -- bash -c \
        "ticker Tick $period daemon 1 jobs 1 touch up until over; until [ -e up ]; do sleep 0.01; done"
    expect_json out '.doubts | length == 1 and (.[0] | test("^process [0-9]+ outlived the recording"))'
done
touch over

echo "a recording without the file is read as it stands, and a damaged file rules out a pass"
mv trace/scjmon-processes kept
expect_status 0 scjmon check probes.yaml trace
while IFS='|' read -r content complaint; do
    printf '%b' "$content" >trace/scjmon-processes
    expect_status 3 scjmon check probes.yaml trace
    expect_match out "scjmon-processes:$complaint"
done <<'END'
| this file is empty
7 1 2 exited\n|1: expected 'scjmon-processes' and the format's version
scjmon-processes 2\n|1: this format is newer
scjmon-processes 1\n7 1 2 exi|2: expected a process ID, two times
scjmon-processes 1\r\n7 1 2 exited\r\n8 1 1 killed\r\n|3: time goes backwards
END
