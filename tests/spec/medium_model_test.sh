#!/usr/bin/env bash
# The paper's example: every inner bound and value is checked on real recordings, in flat memory.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
model=$SOURCE/specs/medium/medium.circus

# All times are four times as long, which makes the narrowest margin 160 ms.
slow=4
{
    echo "model: \"$model\""
    echo "latency: $((50 * slow))ms"
    echo constants:
    awk -v slow=$slow '$1 == "const" { print "  " $2 ": " $4 * slow "ms" }' "$model"
} >slow.yaml

# record FAULT pass|'KIND SUBJECT' [TEXT-ON-THE-LINE-THAT-IT-CITES]
record() {
    rm -rf "$1"
    scjmon record -o "$1" -- scj-medium --slow $slow --cycles 4 --at 3 --fault "$1" 2>"$1.err" ||
        fail "the fault $1 was not recorded: $(<"$1.err")"
    scjmon check --format json slow.yaml "$1" >"$1.json" || (($? == 1))
    if [[ $2 == pass ]]; then
        expect_first_finding "$1.json" pass
        return
    fi
    local lines cites
    lines=$(grep -nF -- "$3" "$model" | cut -d: -f1 | paste -sd'|')
    cites=".source | test(\"medium.circus:($lines)$\")"
    expect_json "$1.json" "any(.findings[]; $cites)"
    expect_first_finding "$1.json" "$2"
    unless_stalled expect_json "$1.json" ".findings[0] | $cites"
}

cat >faults <<'END'
none|pass
late-input|start-by Reader|startby ID
late-output|start-by Checker|startby OD
reader-budget|budget Reader|wait 0..PTB
checker-budget|budget Checker|wait 0..ATB
reader-deadline|deadline Reader|endby PD
checker-deadline|deadline Checker|endby AD
wrong-output|value Checker|output!
forbidden-allocation|memory MediumMission|mission MediumMission
END
while IFS='|' read -r fault finding text; do
    alongside despite_stalls 80 record "$fault" "$finding" "$text"
done <faults
expect_all_passed
while IFS='|' read -r fault finding _; do
    gives "$finding*" slow.yaml "$fault"
done <faults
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
if sanitized; then
    left_out "the measure of memory: sanitizers hold on to what is freed"
    exit
fi
short=$(peak 10000)
long=$(peak 100000)
((long < short + 1024)) || fail "memory grows from $short KiB to $long KiB"
