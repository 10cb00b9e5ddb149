#!/bin/bash
# Recordings that really lack events: no false alarm, and no pass.
# shellcheck source=lttng.sh
source "$(dirname "$0")/lttng.sh"
start_session_daemon

tiny=(--subbuf-size 4096 --num-subbuf 2)

# Buffers that overflow discard events or, in overwrite mode, whole packets.
for mode in discard overwrite; do
    lttng create $mode --output "$PWD/$mode"
    channel "${tiny[@]}" --$mode --read-timer 100000
    lttng start
    ticker Tick $PERIOD jobs 1 noisy 5000 noisy 5000 jobs 3
    lttng destroy
    verdict inconclusive tick.yaml $mode
    expect_json out '(.gaps | length) > 0 and .events < 10000'
done

# Stopped while the program runs, started again, and stopped for good before it ends.
lttng create paused --output "$PWD/paused"
channel
lttng start
ticker Tick $PERIOD foreign 1 jobs 2 touch a jobs 4 touch b jobs 4 touch c until finish &
wait_until test -e a
lttng stop
wait_until test -e b
lttng start
wait_until test -e c
lttng destroy
touch finish
wait $!
for spec in tick.yaml bound.yaml; do
    verdict inconclusive $spec paused
    expect_json out "(.gaps | length) == 1 and .gaps[0].to_ns - .gaps[0].from_ns > ${PERIOD}e6"
done

# A snapshot lacks its beginning, and its streams begin at different times. A later fault is found.
lttng create snapshot --snapshot --output "$PWD/snapshots"
channel "${tiny[@]}"
lttng start
ticker Tick $PERIOD noisy 5000 jobs 2
lttng snapshot record --name healthy
ticker Tick $PERIOD noisy 5000 jobs 2 slow $((PERIOD + 100)) >/dev/null
lttng snapshot record --name faulty
lttng destroy
verdict inconclusive tick.yaml snapshots/healthy*
expect_json out '.gaps[0].from_ns == 0'
verdict fail tick.yaml snapshots/faulty*
expect_json out '[.findings[].kind] == ["deadline"]'

# A copy that was cut off: what is whole is checked, and the files stay as they are.
lttng create whole --output "$PWD/whole"
channel --subbuf-size 4096 --num-subbuf 64
lttng start
taskset --cpu-list "$(taskset --cpu-list --pid $$ | grep -oE '[0-9]+$')" \
    ticker Tick $PERIOD jobs 1 noisy 1000 jobs 2
lttng destroy
expect_format whole "$TRACE_FORMAT"
verdict pass tick.yaml whole
events=$(jq .events out)
stream=$(find whole -name 'events_*' -size +16k -printf '%P')
size=$(stat -c %s "whole/$stream")

for length in $((size - 100)) $((size - 4096)) $((size - 4096 + 9)) 100 0; do
    rm -rf cut
    cp -r whole cut
    truncate -s $length "cut/$stream"
    before=$(find cut -type f -exec sha256sum {} +)
    verdict inconclusive tick.yaml cut
    expect_match out "${stream##*/} is truncated"
    ((length < 4096)) || expect_json out ".events > $events - 200 and .events < $events"
    expect_equal "$(find cut -type f -exec sha256sum {} +)" "$before" "the files"
    expect_tidy
done

# Rubbish in the middle of a stream, or the zeros that a power cut leaves, end that stream only.
packet_header=84
for byte in '\376' '\0'; do
    rm -rf rotten
    cp -r whole rotten
    head -c 3000 /dev/zero | tr '\0' $byte |
        dd of="rotten/$stream" bs=1 seek=$((4096 * 3 + packet_header)) conv=notrunc status=none
    verdict inconclusive tick.yaml rotten
    expect_json out ".events > 100 and .events < $events"
done

# What cannot be read at all is an error that names the cause.
refused() {
    expect_status 2 scjmon check tick.yaml "$1"
    expect_match err "$2"
}
mkdir nothing two broken aborting
refused nothing 'there is no CTF trace here'
printf '\036{"type": "preamble", "version": 2}\n\036{"type": ' >two/metadata
if reads_ctf2; then
    refused two 'its metadata is damaged'
else
    refused two 'CTF 2.*babeltrace2 2.1 or later.*--trace-format=ctf-1.8'
fi
echo '/* CTF 1.8 */ trace {' >broken/metadata
refused broken 'its metadata is damaged'
metadata=$(find cut -name metadata)
truncate -s 1000 "$metadata"
# Older versions of LTTng write it in packets, whose lengths tell what has happened.
if (($(od -An -N4 -tu4 "$metadata") == 0x75D11D57)); then
    refused cut 'metadata: this file is truncated'
else
    refused cut 'its metadata is damaged'
fi
rm "$metadata"
refused cut "has lost its file 'metadata'"

# libbabeltrace2 aborts on a range that ends before it begins.
cat >aborting/metadata <<'END'
/* CTF 1.8 */
trace { major = 1; minor = 8; byte_order = be; };
event { name = a; fields := struct { enum : integer { size = 8; } { backwards = 3 ... 1 } x; }; };
END
refused aborting 'libbabeltrace2 crashed on this trace.*a newer babeltrace2'
