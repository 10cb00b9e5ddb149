#!/usr/bin/env bash
# A run is tried again only for a failure that a stall explains, and only if there was a stall.
# shellcheck source=e2e.sh
source "$(dirname "$0")/e2e.sh"

descendants() {
    local child
    for child in $(pgrep -P "$1"); do
        echo "$child"
        descendants "$child"
    done
}

# Holds up the witness for 300 ms, as a host would.
stall() {
    local witnesses
    mapfile -t witnesses < <(descendants "$(pgrep -P "$tester" -f stall_witness)")
    kill -STOP "${witnesses[@]}"
    sleep 0.3
    kill -CONT "${witnesses[@]}"
}

# attempt STALLS FAILURES CHECK...: so many of the first tries stall, and so many make the check.
attempt() {
    echo >>tries
    (($(wc -l <tries) > $1)) || stall
    (($(wc -l <tries) > $2)) || "${@:3}"
    touch finished
}

# expect_tries STATUS TRIES MILLISECONDS STALLS FAILURES CHECK...
expect_tries() {
    local status
    rm -f tries finished
    set +e
    (
        set -e
        tester=$BASHPID
        despite_stalls "$3" attempt "${@:4}"
    ) 2>said
    status=$?
    set -e
    expect_equal "$status $(wc -l <tries)" "$1 $2" "the status and the tries of '${*:3}' ($(<said))"
    expect_equal "$(grep -c '^RETRIED: the host stalled for [0-9]* ms' said)" $(($2 - 1)) "the notices"
    (($1 == 0)) || [[ ! -e finished ]] || fail "'${*:3}' went on after its failure"
}

short=250 long=600000

echo "a marked check is tried again after a stall, a few times"
expect_tries 0 1 $short 1 0 true
expect_tries 0 3 $short 2 2 unless_stalled expect_equal late punctual
expect_tries 1 5 $short 9 9 unless_stalled expect_equal late punctual
expect_match said 'stalled in each of 5 tries'

echo "but not without a stall, nor after one that is too short"
for stalls in 0 1; do
    expect_tries 1 1 $long $stalls 1 unless_stalled expect_equal late punctual
    expect_match said "is 'late', not 'punctual'"
    expect_match said 'no stall explains that'
done

echo "no stall excuses another check, or a command that fails"
expect_tries 1 1 $short 1 1 expect_equal wrong right
expect_tries 1 1 $short 1 1 false
expect_tries 77 1 $short 1 1 skip "it cannot run here" >/dev/null

echo "of the monitor's answers, a stall excuses only added lateness"
echo 'handlers: {A: {period: 10ms, deadline: 5ms}, B: {kind: aperiodic}}' >spec.yaml
# report NAME FIRST-RETURN [EVENT]: two jobs of A, and then the event.
report() {
    printf '%s\n' '0 start_peh A' '0 start_aeh B' '0 handleAsyncEventCall A' \
        "$2 handleAsyncEventRet A" '10ms handleAsyncEventCall A' '11ms handleAsyncEventRet A' "${3:-}" |
        scjmon check spec.yaml - --format json >"$1" || (($? != 2))
}
report healthy 1ms
report late 7ms
report disordered 1ms '12ms handleAsyncEventRet B'
report late-and-disordered 7ms '12ms handleAsyncEventRet B'
report lossy 1ms '12ms lost 13ms'
: >empty
while read -r status tries report wanted; do
    expect_tries "$status" "$tries" $short 1 1 expect_first_finding "$report" "$wanted"
done <<'END'
0 1 healthy              pass
0 1 late                 deadline A
0 1 disordered           order B
0 2 late                 pass
0 2 late-and-disordered  order B
1 1 healthy              deadline A
1 1 late                 order B
1 1 late                 deadline B
1 1 disordered           pass
1 1 late-and-disordered  pass
1 1 lossy                pass
1 1 empty                pass
END
