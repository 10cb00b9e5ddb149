#!/bin/bash
# run --live, on the real daemons.
# shellcheck source=lttng.sh
source "$(dirname "$0")/lttng.sh"

findings() {
    jq -c 'select(.findings) | [.findings[] | [.kind, .subject, .due_ns, .at_ns]]' "$1"
}

# It sees a program from its first event, and agrees with a check of the recording that it keeps.
expect_status 0 scjmon run tick.yaml --live --format json -o healthy -- ticker Tick $PERIOD jobs 2
expect_json out '.verdict == "pass" and .events == 6 and .gaps == []'
expect_status 1 scjmon run tick.yaml --live --format json -o faulty -- \
    ticker Tick $PERIOD jobs 1 slow $((PERIOD + 100))
mv out live.json
expect_equal "$(jq -r .type live.json | xargs)" "finding report" "the lines"
verdict fail tick.yaml faulty
expect_equal "$(findings live.json)" "$(findings out)" "the findings"

# A hung handler is reported while it hangs. The name reaches the command as data, not as code.
name="T\$(touch pwned)'"
printf 'handlers: {"%s": {period: 2s, deadline: 50ms}}\n' "$name" >odd.yaml
# shellcheck disable=SC2016
start scjmon run odd.yaml --live -o hung --on-finding \
    'echo "$SCJMON_KIND $SCJMON_SUBJECT" >told.part; echo spoken; mv told.part told; echo $$ >hook; exec sleep 100' \
    -- ticker "$name" 2000 slow 100000
wait_until test -s hook
at_exit "kill $(<hook)"
expect_equal "$(<told)" "deadline $name"
expect_match out deadline
[[ ! -e pwned ]] || fail "the name was run"

# Ctrl-C gives the report, without waiting for that command.
kill -TERM "$started"
expect_end 1
expect_match out 'Final report'
expect_match err spoken
kill -0 "$(<hook)" || fail "the command was ended"

# Nor does an interrupt turn into a finding.
start scjmon run tick.yaml --live --format json -o cut -- ticker Tick $PERIOD jobs 2 touch a until never
wait_until test -e a
kill -TERM "$started"
expect_end 0

expect_status 1 scjmon run hurried.yaml --live --fail-fast --format json -o fast -- \
    ticker Tick 2000 slow 100000
expect_equal "$(jq -r .type out | xargs)" "finding report" "the lines"

# A terminal also gets the table of handlers, drawn over and over.
TERM=xterm script --quiet --command \
    "scjmon run tick.yaml --live -o shown -- ticker Tick $PERIOD jobs 5" screen >/dev/null </dev/null
(($(grep -c 'watching: ' screen) >= 2)) || fail "the table was not refreshed: $(<screen)"

# When the relay dies nothing more is recorded, so the run ends, and not with a pass.
start scjmon run tick.yaml --live -o lost -- ticker Tick $PERIOD jobs 2 touch b until never
wait_until test -e b
kill -KILL "$(own_processes lttng-relayd)"
expect_end 3
expect_match err 'the relay daemon has gone away'

# The library may crash on that, which must not be taken for a stream that it cannot decode.
start scjmon run tick.yaml --live -o crashed -- ticker Tick $PERIOD jobs 2 touch c until never
wait_until test -e c
reader=$(pgrep --newest --parent "$started" -x scjmon)
kill -STOP "$reader"
kill -KILL "$(own_processes lttng-relayd)"
kill -KILL "$reader"
expect_end 3
expect_match err 'the relay daemon has gone away'

# While the relay is well, the command goes on and its recording is checked.
start scjmon run tick.yaml --live -o unread -- ticker Tick $PERIOD jobs 2 touch d until enough
wait_until test -e d
kill -KILL "$(pgrep --newest --parent "$started" -x scjmon)"
wait_until grep -q 'the recording goes on' err
touch enough
expect_end 0

expect_status 2 scjmon run tick.yaml --live -- true
expect_match err 'nothing was recorded'
expect_status 2 scjmon run tick.yaml --live -- ./no-such-program
expect_match err 'cannot run'
expect_status 2 scjmon run tick.yaml --fail-fast -- true
expect_match err 'goes with --live'
expect_tidy
