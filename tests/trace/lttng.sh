# shellcheck shell=bash
# For tests that drive LTTng themselves, as a user would, through daemons of their own.
# shellcheck source=../record/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../record/common.sh"
# shellcheck source=format.sh
source "$SOURCE/tests/trace/format.sh"
record_in_format
PATH=$BUILD/tests/trace:$PATH

# For root, LTTng insists on the system's daemon. So root's test runs it under a reserved ID.
as_tracer=(env) # or the function lttng would call itself
if ((EUID == 0)); then
    as_tracer=(setpriv --reuid 65533 --regid 65533 --clear-groups)
    chmod 777 "$SCRATCH"
elif id -nG | grep -qw tracing; then
    skip "LTTng would send a member of the group tracing to the system's daemon"
fi

lttng() {
    "${as_tracer[@]}" lttng --no-sessiond "$@" >lttng.log 2>&1 || fail "lttng $*: $(<lttng.log)"
}

daemon_answers() {
    "${as_tracer[@]}" lttng --no-sessiond list >/dev/null 2>&1
}

start_session_daemon() {
    export LTTNG_HOME=$SCRATCH/home HOME=$SCRATCH/home LTTNG_UST_REGISTER_TIMEOUT=30000
    mkdir -m 777 "$LTTNG_HOME"
    LTTNG_SESSIOND_DEFAULT_TRACE_FORMAT=$TRACE_FORMAT "${as_tracer[@]}" \
        lttng-sessiond --no-kernel --load "$LTTNG_HOME" >sessiond.log 2>&1 &
    at_exit "kill $!; wait $!"
    wait_until daemon_answers
}

# channel [OPTION...]: gives the current session a channel for our events and for tracef's.
# shellcheck disable=SC2120
channel() {
    lttng enable-channel --userspace "$@" events
    lttng add-context --userspace --type vpid --type vtid
    lttng enable-event --userspace --channel events 'scj_v1:*,lttng_ust_tracef:*'
}

# So long that a stalling host breaks no bound.
PERIOD=300
echo "handlers: {Tick: {period: ${PERIOD}ms}}" >tick.yaml
cat >bound.yaml <<END
handlers:
  Bound:
    period: ${PERIOD}ms
    events:
      call: {name: "lttng_ust_tracef:event", where: {msg: begin}}
      return: {name: "lttng_ust_tracef:event", where: {msg: end}}
END

# Nothing lasts as long as its period, so that the deadline is the only bound that breaks.
echo "handlers: {Tick: {period: 2s, deadline: 50ms}}" >hurried.yaml

# verdict pass|fail|inconclusive SPEC TRACE: leaves the JSON report in `out`. Checking the trace's
# text must give the same.
verdict() {
    local -A status=([pass]=0 [fail]=1 [inconclusive]=3)
    local essence='{verdict, events, origin, gaps, handlers, findings: [.findings[] | del(.trace)]}'
    expect_status 0 scjmon events "$3"
    mv out trace.txt
    expect_status "${status[$1]}" scjmon check --format json "$2" trace.txt
    jq "$essence" out >from-text.json
    expect_status "${status[$1]}" scjmon check --format json "$2" "$3"
    jq "$essence" out | diff - from-text.json || fail "the text of $3 gives another result"
}

relay_answers() {
    scjmon watch tick.yaml "$host/none" 2>err || true
    grep -q 'no such live session' err
}

# Leaves its process in $relay, and in $host the URL under which its sessions are.
start_relay_daemon() {
    read -r control data live < <(/usr/bin/python3 -c '
import socket
free = [socket.create_server(("127.0.0.1", 0)) for _ in range(3)]
print(*(port.getsockname()[1] for port in free), flush=True)' | tac)
    "${as_tracer[@]}" lttng-relayd --output "$PWD/relay" --control-port "tcp://127.0.0.1:$control" \
        --data-port "tcp://127.0.0.1:$data" --live-port "tcp://127.0.0.1:$live" >relay.log 2>&1 &
    relay=$!
    at_exit "kill -KILL $relay"
    host=net://127.0.0.1:$live/host/$HOSTNAME
    wait_until relay_answers
}

# session NAME: starts a live session on that relay, and has a program make its buffers. On a busy
# host, libbabeltrace2 can abort if it meets those before their metadata.
session() {
    lttng create "$1" --live=10000 --set-url "net://127.0.0.1:$control:$data"
    channel --read-timer 2500
    lttng start
    ticker >/dev/null 2>&1 || true
}
