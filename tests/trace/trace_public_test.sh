#!/bin/bash
# Other people's recordings, from the folder that SCJMON_SHARED names.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
[[ -d ${SCJMON_SHARED:-}/traces ]] || skip "SCJMON_SHARED does not name the public traces"
traces=$SCJMON_SHARED/traces

# None holds this handler, so none may pass.
echo 'handlers: {Control: {period: 10ms}}' >absent.yaml
while read -r name events; do
    expect_status 3 timeout 60 scjmon check --format json absent.yaml "$traces/$name"
    expect_json out ".events == $events"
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
while read -r name cause; do
    expect_status 2 timeout 60 scjmon check absent.yaml "$traces/babeltrace/$name"
    expect_match err "$cause"
done <<'END'
ctf2-2packets CTF 2
ev-disc-no-ts-begin-end no timestamps
meta-ctx-sequence libbabeltrace2 crashed
smalltrace no timestamps
END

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
