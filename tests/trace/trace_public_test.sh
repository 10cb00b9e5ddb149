#!/bin/bash
# Other people's recordings, from the folder that SCJMON_SHARED names.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=format.sh
source "$SOURCE/tests/trace/format.sh"
[[ -d ${SCJMON_SHARED:-}/traces ]] || skip "SCJMON_SHARED does not name the public traces"
traces=$SCJMON_SHARED/traces

# None holds this handler, so none may pass.
echo 'handlers: {Control: {period: 10ms}}' >absent.yaml
has_events() {
    expect_status 3 timeout 60 scjmon check --format json absent.yaml "$traces/$1"
    expect_json out ".events == $2"
}
refused() {
    expect_status 2 timeout 60 scjmon check absent.yaml "$traces/$1"
    expect_match err "$2"
}
while read -r name events; do
    has_events "$name" "$events"
done <<'END'
babeltrace/2packets 2
babeltrace/7-lost-between-2-with-index 2
babeltrace/barectf-event-before-packet 2
babeltrace/crlf-metadata 5
babeltrace/lttng-crash 400
babeltrace/multi-domains 4272
babeltrace/session-rotation 266
babeltrace/succeed4 0
babeltrace/trace-with-index 4000
babeltrace/wk-heartbeat-u 20
caret-demo 2880
END
refused babeltrace/ev-disc-no-ts-begin-end 'no timestamps'
refused babeltrace/smalltrace 'no timestamps'
if reads_ctf2; then
    has_events babeltrace/ctf2-2packets 2
    has_events babeltrace/meta-ctx-sequence 0
    expect_status 1 scjmon check --format json "$SOURCE/specs/medium/medium.yaml" \
        "$traces/lttng-2.16-medium"
    expect_json out '.findings[0] | [.kind, .subject, .job] == ["deadline", "Reader", 3]'
else
    refused babeltrace/ctf2-2packets 'CTF 2'
    refused babeltrace/meta-ctx-sequence 'libbabeltrace2 crashed'
    refused lttng-2.16-medium 'CTF 2'
fi

# Three timers of a ROS 2 application.
while read -r callback status least most late; do
    cat >timer.yaml <<END
handlers:
  Timer:
    period: 100ms
    start_by: 1ms
    events:
      call: {name: "ros2:callback_start", where: {callback: $callback}}
      return: {name: "ros2:callback_end", where: {callback: $callback}}
END
    expect_status "$status" scjmon check --format json timer.yaml "$traces/caret-demo"
    expect_json out ".handlers.Timer | [.jobs, .duration_ns.min, .duration_ns.max] == [49, $least, $most]"
    expect_json out "(.findings | length) == $late and .gaps == []"
done <<'END'
0x55E2A348F890 1 20133320 45203701 6
0x55E2A34EAA50 0 20130534 50160774 0
0x55E2A350F4E0 0 20129840 50196382 0
END
