#!/usr/bin/env bash
# The paper's example: every inner bound and value is checked on real recordings, in flat memory.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
model=$SOURCE/specs/medium/medium.circus

# All times are four times as long, so that a stall of the host breaks no bound.
slow=4
{
    echo "model: \"$model\""
    echo "latency: $((50 * slow))ms"
    echo constants:
    awk -v slow=$slow '$1 == "const" { print "  " $2 ": " $4 * slow "ms" }' "$model"
} >slow.yaml

faults=(none late-input late-output {reader,checker}-{budget,deadline} wrong-output
    forbidden-allocation)
for fault in "${faults[@]}"; do
    scjmon record -o "$fault" -- scj-medium --slow $slow --cycles 4 --at 3 --fault "$fault" \
        2>"$fault.err" &
done
wait

# finds FAULT 'KIND SUBJECT' TEXT-ON-THE-LINE-THAT-IT-CITES
finds() {
    gives "$2 *" slow.yaml "$1"
    expect_status 1 scjmon check --format json slow.yaml "$1"
    local source
    source=$(jq -r '.findings[0].source' out)
    [[ $(sed -n "${source##*:}p" "$model") == *"$3"* ]] || fail "$1 cites $source"
}
gives pass slow.yaml none
finds late-input 'start-by Reader' 'startby ID'
finds late-output 'start-by Checker' 'startby OD'
finds reader-budget 'budget Reader' 'wait 0..PTB'
finds checker-budget 'budget Checker' 'wait 0..ATB'
finds reader-deadline 'deadline Reader' 'endby PD'
finds checker-deadline 'deadline Checker' 'endby AD'
finds wrong-output 'value Checker' 'output!'
finds forbidden-allocation 'memory MediumMission' 'mission MediumMission'
expect_status 1 scjmon check --format json "${model%.circus}.yaml" \
    "$SOURCE/traces/medium-forbidden-allocation"
expect_json out '.findings[0].source | startswith("framework/MemoryFW.circus:")'

# peak CYCLES: the kilobytes that it takes to check so long a run, whose messages all differ.
peak() {
    {
        begin_program 0 MediumSafelet MediumSequencer
        begin_mission 1 MediumMission Checker Reader
        at 2 "start_aeh Checker"
        at 300 "start_peh Reader"
        awk -v cycles="$1" 'function emit(event) { printf "%.0fus %s\n", ++time, event }
            BEGIN {
                for (k = 0; k < cycles; k++) {
                    time = (k + 1) * 300000; x = int(k / 3)
                    emit("handleAsyncEventCall Reader"); emit("input " x)
                    emit("getBuffer <" buffer ">")
                    if (k > 2) sub(/^[0-9]+,/, "", buffer)
                    buffer = buffer (k ? "," : "") x
                    emit("setBuffer <" buffer ">"); emit("release Checker")
                    emit("handleAsyncEventCall Checker"); emit("getBuffer <" buffer ">")
                    emit("output " (k % 3 == 2 ? "true" : "false"))
                    emit("handleAsyncEventRet Checker"); emit("handleAsyncEventRet Reader")
                }
            }'
    } | /usr/bin/time -f %M -o peak scjmon check "$model" - >out || fail "$1 cycles do not pass"
    cat peak
}
sanitized && exit
short=$(peak 10000)
long=$(peak 100000)
((long < short + 1024)) || fail "memory grows from $short KiB to $long KiB"
