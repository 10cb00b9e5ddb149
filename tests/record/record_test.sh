#!/usr/bin/env bash
# scjmon record, on the real daemons.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

echo "the command and its children are recorded, and it keeps its input and output"
expect_status 0 scjmon record -o 'deep/my tracé' -- \
    sh -c 'cat; record_subject A jobs 2; record_subject B jobs 3; exit 7' <<<hello
expect_equal "$(<out)" hello
expect_match err 'exited with status 7'
expect_equal "$(calls 'deep/my tracé')" "A=2 B=3"
babeltrace2 deep >events
expect_match events 'vpid = [0-9]+, vtid = [0-9]+ }'
expect_tidy

echo "a recording is never overwritten"
expect_status 2 scjmon record -o 'deep/my tracé' -- touch ran
expect_match err 'not empty'
expect_equal "$(calls deep)" "A=2 B=3"
expect_status 2 scjmon record -o events -- touch ran
expect_match err 'events: cannot record here'
[[ ! -e ran ]] || fail "the command ran"

echo "the channel is safe for real-time threads, and has the size asked for"
start scjmon record --buffer 1M -o channel -- record_subject A touch up await down
wait_until test -e up
daemon=$(own_processes lttng-sessiond | head -n 1)
# Root's daemon is reached from within its mount namespace, or else as its user.
as_daemon=(env LTTNG_HOME="$(echo "$TMPDIR"/scjmon-*)")
if [[ $(stat -c %u "/proc/$daemon") == 0 && $(ps -o ruid= -p "$daemon") -eq 0 ]]; then
    as_daemon+=(nsenter --mount --target "$daemon")
elif ((EUID == 0)); then
    as_daemon+=(setpriv --reuid "$(($(ps -o ruid= -p "$daemon")))")
fi
"${as_daemon[@]}" lttng --no-sessiond --group : --mi xml list scjmon >channel.xml
expect_match channel.xml '<buffer_type>PER_UID<'
expect_match channel.xml '<overwrite_mode>DISCARD<'
expect_match channel.xml '<read_timer_interval>[1-9]'
expect_match channel.xml '<subbuffer_size>16384<'

echo "meanwhile: another recording cannot take that folder, and neither sees other programs"
expect_status 2 scjmon record -o channel -- touch ran
expect_match err 'another recording'
expect_status 0 scjmon record -o beside -- \
    sh -c 'record_subject B jobs 1; env -u LTTNG_HOME record_subject Outsider jobs 1'
record_subject Outsider jobs 1
touch down
expect_end 0
expect_equal "$(calls beside)" B=1
expect_equal "$(calls channel)" ""
expect_tidy

echo "further events and contexts"
expect_status 0 scjmon record -o further --event 'lttng_ust_tracef:*' --event 'scj_v*' \
    --context procname -- record_subject A say hello jobs 1
babeltrace2 further >events
expect_match events 'procname = "record_subject".*msg = "hello"'
expect_equal "$(calls further)" A=1

echo "a command that cannot start, or emits nothing, leaves nothing"
expect_status 2 scjmon record -o none/at/all -- ./absent
expect_match err "cannot run './absent': No such file"
expect_status 2 scjmon record -o none/at/all -- true
expect_match err 'nothing was recorded.*--auto'
expect_status 2 env PATH="$BUILD/bin" scjmon record -o none -- /bin/true
expect_match err 'cannot run lttng-sessiond.*lttng-tools'
[[ ! -e none ]] || fail "the empty folder is still there"
expect_tidy

echo "bad options"
expect_status 2 scjmon record -- true
expect_match err '-o DIR'
for size in 12 1K 5G -1M 99999999999999999999M; do
    expect_status 2 scjmon record -o none --buffer="$size" -- true
    expect_match err '--buffer takes a size'
done
expect_status 2 scjmon record -o none --context pid -- true
expect_match err "no context 'pid'.*vpid"

echo "a crash keeps the events before it"
expect_status 0 scjmon record -o crash -- record_subject A jobs 4 raise 11
expect_match err 'killed by signal 11'
expect_equal "$(calls crash)" A=4
expect_tidy

for signal in INT TERM HUP KILL; do
    echo "SIG$signal ends the command and keeps the recording"
    start env --default-signal scjmon record -o "$signal" -- \
        sh -c "exec record_subject A jobs 2 touch $signal.up await never"
    wait_until test -e "$signal.up"
    kill "-$signal" "$started"
    if [[ $signal == KILL ]]; then
        expect_end 137
        wait_until is_tidy
    else
        expect_end 0
        expect_match err "killed by signal $(kill -l "$signal")"
        expect_tidy
    fi
    expect_equal "$(calls "$signal")" A=2
done

echo "a command that will not end is killed, and so are its children"
start scjmon record -o stubborn -- \
    sh -c 'trap "" TERM; record_subject A ignore 15 touch stubborn.up await never; true'
wait_until test -e stubborn.up
kill "$started"
expect_end 0
expect_match err 'did not end within'
wait_until is_tidy

echo "lost events are told of"
expect_status 0 scjmon record -o lossy --buffer 256K -- record_subject A jobs 300000
expect_match err '[0-9]+ events were lost'

echo "a daemon that dies is an error"
start scjmon record -o orphan -- record_subject A jobs 1 touch orphan.up await orphan.down
wait_until test -e orphan.up
own_processes lttng-sessiond | xargs kill -KILL
touch orphan.down
expect_end 2
expect_match err 'LTTng could not stop the session'
wait_until is_tidy
