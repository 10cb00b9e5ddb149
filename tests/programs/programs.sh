#!/bin/bash
# Debian's real-time programs, unmodified: each must record, get a sensible draft, pass a fresh run
# with that draft, and fail a run that is stopped for three periods. Prints a table in Markdown.
# usage: programs.sh BUILD [REGEX]     only the programs whose title matches
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

chosen=${2:-}
failures=0
chrt -f 80 true 2>/dev/null || skip "these programs need SCHED_FIFO, so run this as root"
export XDG_RUNTIME_DIR=$SCRATCH JACK_NO_AUDIO_RESERVATION=1 GST_REGISTRY=$SCRATCH/gst-registry

list_family() {
    local child
    echo "$1"
    for child in $(pgrep -P "$1"); do list_family "$child"; done
}

# launch STOP_MS ARGUMENT...: scjmon with those arguments runs $program, which is stopped for that
# long in mid-run, and interrupted after three seconds if it $runs_for_good. Gives scjmon's status.
launch() {
    local family status=0
    rm -f pid
    # shellcheck disable=SC2016 # for the inner shell
    scjmon "${@:2}" -- sh -c 'echo $$ >pid; exec "$@"' sh "${program[@]}" >out 2>err </dev/null &
    local recorder=$!
    wait_until test -s pid
    sleep 1.5
    if (($1)); then
        mapfile -t family < <(list_family "$(cat pid)")
        kill -STOP "${family[@]}"
        sleep "$1e-3"
        kill -CONT "${family[@]}"
    fi
    if $runs_for_good; then
        sleep 1.5
        kill -TERM "$(cat pid)"
    fi
    wait $recorder || status=$?
    return $status
}

# Each handler of draft.yaml, as `NAME` and its period or "aperiodic".
describe_draft() {
    awk '/^  [A-Za-z]/ { sub(":", "", $1); name = $1 }
        /^    (period|kind):/ { printf "%s`%s` %s", (count++ ? ", " : ""), name, $2 }' draft.yaml
}

draft_and_run_afresh() {
    rm -rf trace
    launch 0 record --auto -o trace || fail "it was not recorded"
    expect_status 0 scjmon infer trace
    cp out draft.yaml
    describe_draft >described
    local wanted
    for wanted; do
        unless_stalled expect_match described "$wanted"
    done
    unless_stalled expect_status 0 scjmon check draft.yaml trace
    launch 0 run --auto draft.yaml || unless_stalled fail "a fresh run does not pass"
}

expect_stop_to_fail() {
    local status=0
    launch $((3 * $1)) run --auto draft.yaml --format json --report stop.json || status=$?
    expect_equal $status 1 "the exit status of the run that was stopped"
}

# try TITLE PERIOD_MS 'REGEX;...' COMMAND...: each expression must match the draft's description.
try() {
    [[ $1 =~ $chosen ]] || return 0
    local wanted status fresh=pass stopped=fail
    program=("${@:4}")
    IFS=';' read -ra wanted <<<"$3"
    : >described
    set +e
    (set -e && despite_stalls $(($2 / 2)) draft_and_run_afresh "${wanted[@]}")
    status=$?
    ((status == 0)) || fresh=WRONG failures=$((failures + 1))
    (set -e && expect_stop_to_fail "$2")
    status=$?
    ((status == 0)) || stopped=WRONG failures=$((failures + 1))
    set -e
    echo "| $1 | $(cat described) | $fresh | $stopped |"
}

# rt_app NAME TASKS
rt_app() {
    echo "{\"tasks\": {$2}, \"global\": {\"duration\": 3, \"calibration\": 100,
        \"log_size\": \"disable\", \"logdir\": \".\", \"lock_pages\": false}}" >"$1.json"
    echo "$1.json"
}

echo '| Program | Draft | Fresh run | Stopped run |'
echo '|---|---|---|---|'
runs_for_good=false
# shellcheck disable=SC2016 # the backquotes are Markdown
{
    cyclictest=(cyclictest -q -m -p 80 -i 25000 -l 120 --default-system)
    try cyclictest 25 '`cyclictest_1` 25ms' "${cyclictest[@]}"
    try 'cyclictest -x' 25 '_posix_timer1` 25ms' "${cyclictest[@]}" -x
    try 'cyclictest -r' 25 '_1_sleep` aperiodic' "${cyclictest[@]}" -r
    try 'cyclictest -s' 25 '_1_sleep` aperiodic' "${cyclictest[@]}" -s
    # As it ends, it resets the machine's cpusets. So it is shown none.
    try cyclicdeadline 25 '_yield` 25ms' unshare --mount sh -c \
        'mount -t tmpfs none /sys/fs/cgroup && exec cyclicdeadline -q -i 25000 -D 3'
    try ptsematest 25 '_1_sleep` aperiodic' ptsematest -q -p 80 -i 25000 -l 120
    try signaltest 10 '_1_sleep` aperiodic;_2_signal` aperiodic' signaltest -q -p 80 -l 4000
    try pmqtest 25 '_1_sleep` aperiodic;_2_mq` aperiodic' pmqtest -q -p 80 -i 25000 -l 120

    fifo='"policy": "SCHED_FIFO", "priority": 20, "runtime": 500'
    timer='"timer": {"ref": "unique", "period": 25000}'
    try 'rt-app, timer' 25 '`control_1` 25ms' rt-app "$(rt_app timer "\"control\": {$fifo, $timer}")"
    try 'rt-app, sleep' 25 '`control_1_sleep` aperiodic' \
        rt-app "$(rt_app sleep "\"control\": {$fifo, \"sleep\": 25000}")"
    try 'rt-app, yield' 25 '`control_yield` 25ms' rt-app "$(rt_app yield '"control": {
        "policy": "SCHED_DEADLINE", "dl-runtime": 5000, "dl-period": 25000, "dl-deadline": 25000,
        "runtime": 500, "yield": ""}')"
    try 'rt-app, suspend and resume' 25 '`sensor_1` 25ms;`actuator_cond` aperiodic' \
        rt-app "$(rt_app chain "\"sensor\": {$fifo, \"resume\": \"actuator\", $timer},
            \"actuator\": {\"policy\": \"SCHED_FIFO\", \"priority\": 19, \"loop\": 100,
                \"phases\": {\"only\": {\"suspend\": \"actuator\", \"runtime\": 500}}}")"

    try 'stress-ng --cyclic' 25 '_sleep` aperiodic' \
        stress-ng --cyclic 1 --cyclic-policy fifo --cyclic-sleep 25000000 --timeout 3
    pipeline=(videotestsrc is-live=true num-buffers=90 ! fakesink sync=true)
    [[ ! gst-launch-1.0 =~ $chosen ]] || gst-inspect-1.0 fakesink >/dev/null
    try gst-launch-1.0 34 '`videotestsrc0_s_futex_timeout` 30Hz' gst-launch-1.0 -q "${pipeline[@]}"

    runs_for_good=true
    try jackd 22 '_sleep` (1024/48000s|21\.333ms)' jackd --name "scjmon-$$" -d dummy
    try pipewire 22 '_timer[0-9]*` (1024/48000s|21\.333+ms)' \
        pipewire -c "$SOURCE/tests/programs/pipewire.conf"
}
((failures == 0)) || exit 1
