#!/usr/bin/env bash
# What cannot be made transparent, or is not recorded, is said.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
PATH=$BUILD/tests/trace:$PATH

record() {
    rm -rf trace
    expect_status "$1" "${wrapper[@]}" scjmon record -o trace "${@:2}"
}
wrapper=()

echo "a program that is recorded whole gets no warning"
record 0 --auto -- bash -c 'sleep 1; sleep 1 & wait'
expect_no_match err warning

echo "a child without the settings is named"
record 0 --auto -- bash -c 'env -i /bin/sleep 2 & env -u LTTNG_HOME tail -f /dev/null --pid $!'
expect_match err '^scjmon: warning: process [0-9]+ \(sleep\) was not recorded: it lacks the shim'
expect_match err '^scjmon: warning: process [0-9]+ \(tail\) was not recorded: it could not reach'
if ((EUID == 0)); then
    record 0 -- "${named[@]}" chroot habits_probes
    expect_match err 'warning: process [0-9]+ \(habits_probes\) was not recorded: .* in a chroot'
    if ! sanitized; then
        start scjmon record -o endless -- "${named[@]}" chroot_ends habits_probes
        wait_until grep -q 'warning: chroot_ends: without /proc, .* keep it alive' err
        kill -KILL "$(pgrep --parent "$started" -x habits_probes)"
        expect_end 0
    fi
else
    left_out "chroot: only root may"
fi

echo "a static program is called so, and no other is"
echo 'int main(void) { return 0; }' >empty.c
cc -static empty.c -o static
record 2 --auto -- ./static
expect_match err 'nothing was recorded: it is statically linked'
echo 'int missing(void) { return 0; }' | cc -shared -x c - -o libgone.so
cc empty.c -Wl,--no-as-needed -L. -lgone -o unloadable
record 2 --auto -- ./unloadable
expect_match err 'nothing was recorded: it ended before LTTng could start'

if unshare --user true 2>/dev/null; then
    record 0 --auto -- unshare --user true
    expect_match err "warning: unshare: LTTng's threads keep it from entering a user"
else
    left_out "unshare: user namespaces are not permitted"
fi

if can_lock; then
    echo "a limit on locked memory is named before the program starts"
    wrapper=("${limited[@]}")
    # shellcheck disable=SC2016
    record 0 --auto -- bash -c 'echo started >&2; exec -a mlockall "$0"' habits_plain
    head -n 1 err >first
    expect_match first 'habits_plain can lock its memory, .* 8192 KiB .* stay unlocked.*ulimit -l'
    for program in true scj-medium; do
        record 0 --auto -- "$program" --help
        expect_no_match err warning
    done

    echo 'int mlockall(int); int main(void) { return mlockall(1) != 0; }' >locker.c
    cc locker.c -Wl,--no-as-needed -llttng-ust -o locker
    record 0 -- ./locker
    expect_match err 'buffers of any size, so mlockall will fail. Raise the limit'
    expect_match err 'exited with status 1'

    # With small stacks and one heap, LTTng's threads fit, and leave 512 KiB for each CPU.
    limit=$(((7168 + 512 * $(getconf _NPROCESSORS_CONF)) << 10))
    wrapper=(env MALLOC_ARENA_MAX=1 prlimit --memlock="$limit" --stack=262144: "${limited[@]:2}")
    if "${wrapper[@]}" true 2>/dev/null; then
        record 0 -- ./locker
        expect_no_match err warning
        expect_match err 'exited with status 0'
        record 0 --buffer 16M -- ./locker
        expect_match err 'mlockall will fail. Give a smaller --buffer'
        expect_match err 'exited with status 1'
    else
        left_out "a buffer that fits: the limit on locked memory cannot be raised"
    fi
    wrapper=()
fi

echo "a daemon that misses a deadline late in its life is followed, or gets no pass"
echo 'handlers: {Tick: {period: 2s, deadline: 500ms}}' >daemon.yaml
cat >daemon <<'END'
ticker Tick 2000 daemon 1 jobs 1 touch up until go slow 900 idle 100 touch over
until [ -e up ]; do sleep 0.01; done
END
expect_status 3 scjmon run daemon.yaml -- bash daemon
expect_match err 'warning: process [0-9]+ \(ticker\) goes on, unrecorded; --follow'
touch go
wait_until test -e over
for option in --buffer=1M --live; do
    rm up
    expect_status 1 scjmon run daemon.yaml --follow "$option" --format json --report run.json -- \
        bash daemon
    expect_json run.json '.doubts == [] and any(.findings[]; .kind == "deadline")'
    expect_no_match err warning
done

echo "so is one whose loop has not begun; a child without a tracer does not count"
echo 'handlers: {Tick: {period: 2s}}' >early.yaml
expect_status 3 scjmon run early.yaml --auto -- bash -c 'ticker Tick 2000 jobs 1; sleep 3 &'
expect_match out 'process [0-9]+ outlived the recording'
expect_status 0 scjmon run early.yaml -- bash -c 'ticker Tick 2000 jobs 1; sleep 3 &'
expect_no_match err warning

echo "another recording's daemon is not taken for ours"
scjmon record -o ours -- bash -c 'touch begun; until [ -e theirs_up ]; do sleep 0.01; done
    exec ticker Tick 2000 jobs 1' 2>ours.err &
wait_until test -e begun
scjmon record --follow -o theirs -- ticker Tick 100 daemon 1 touch theirs_up until release 2>err &
wait_until test -e ours/scjmon-processes
touch release
wait
expect_no_match ours.err warning
expect_status 0 scjmon check early.yaml ours

echo "an interrupt ends the following, and leaves the daemon alone"
rm up go over
at_exit 'touch go'
start scjmon run daemon.yaml --follow -- bash -c 'bash daemon; echo $$ >shell.pid'
wait_until test -s shell.pid
wait_until test ! -e "/proc/$(<shell.pid)"
kill "$started"
expect_end 3
touch go
wait_until test -e over
