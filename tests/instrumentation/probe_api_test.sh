#!/bin/bash
# What the probes write, as babeltrace2 reads it from real recordings.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

user=$BUILD/tests/instrumentation/probe_user

# Prints a recording's events without their stamps and contexts.
payloads() {
    babeltrace2 "$1" | sed -E 's/^.* scj_v1:([a-z]+): .*\{ /\1 /; s/ \}$//; s/\[[0-9]+\] = //g'
}

expect_line() {
    grep -qxF -- "$1" events || fail "no such event: $1"
}

expect_status 0 scjmon record -o values -- "$user" values
payloads values >events
expect_line 'event channel = "every", by = "Sender", types = "ibdnsnsn", _numbers_length = 7, numbers = [ -9223372036854775808, 1, 1500000, 2, 7, -8, 0 ], names = "Left\tnull\ta b\t"'
expect_line 'event channel = "unfit", by = "Sender", types = "___i", _numbers_length = 1, numbers = [ 4 ], names = ""'
expect_match events '"full", .* types = "s_n_i", _numbers_length = 122, .* 5 \], names = "x{500}\\t"$'
expect_line 'event channel = "bare", by = "", types = "", _numbers_length = 0, numbers = [ ], names = ""'
expect_line 'release handler = "Receiver", by = "Sender", locked = 0, origin = -1'
expect_line 'call handler = "Receiver", job = 1, release = -1, open_ended = 1'
expect_line 'return handler = "Sender", job = 1, open_ended = 0'
expect_match events '^step channel = "done_handler", .* names = "Sender\\t"$'
expect_no_match events '^declare'

# A child is traced, as a process of its own, whoever tells LTTng of the fork.
for preload in "" liblttng-ust-fork.so.1; do
    rm -rf forked
    expect_status 0 scjmon record -o forked -- timeout 60 env LD_PRELOAD="$preload" "$user" fork
    babeltrace2 forked | sed -nE 's/.*scj_v1:call:.*vpid = ([0-9]+).*handler = "(\w+)".*/\2 \1/p' |
        sort | uniq -c >calls
    expect_equal "$(awk '{ printf "%s %s ", $1, $2 }' calls)" "3 Child 3 Parent " "the calls"
    expect_equal "$(awk '{ print $3 }' calls | sort -u | wc -l)" 2 "the number of processes"
done

# A recording that starts late is told of the grid, then and every 256 jobs, but of no start.
export LTTNG_HOME=$SCRATCH
if ! lttng --no-sessiond list >/dev/null 2>&1; then
    lttng-sessiond --no-kernel --quiet &
    at_exit "kill $!; wait $!"
    wait_until lttng --no-sessiond list >/dev/null 2>&1
fi
mkfifo line
exec 3<>line
LTTNG_UST_REGISTER_TIMEOUT=60000 "$user" late <line >said &
program=$!
at_exit "kill $program"
wait_until grep -q waiting said
session=probe-api-$$
expect_status 0 lttng create "$session" --output late
at_exit "lttng destroy $session >/dev/null"
expect_status 0 lttng track --session "$session" --userspace --vpid "$program"
expect_status 0 lttng enable-event --session "$session" --userspace 'scj_v1:*'
expect_status 0 lttng start "$session"
echo >&3
wait "$program"
expect_status 0 lttng stop "$session"
payloads late >events
grid='declare handler = "Late", mission = "", periodic = 1, origin = 1234, start = 0, period = 5678, open_ended = 0'
expect_equal "$(grep -xFA1 -- "$grid" events | grep -o 'job = [0-9]*' | xargs)" \
    "job = 6 job = 256" "what follows the declarations"
expect_no_match events '^start'
