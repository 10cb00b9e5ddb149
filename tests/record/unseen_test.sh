#!/usr/bin/env bash
# What the commands say of all that a trace does not show, given the recorder's facts as text.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

# thread NAME TID POLICY PRIORITY CPU-TIME [LIFETIME]
thread() {
    echo "#! recorded thread \"$1\" 1 $2 SCHED_$3 $4 $5 ${6:-1s}"
}

# jobs_of HANDLER TID FIRST-MS COUNT [LAST-RETURN-MS]: one every 10 ms, as the shim logs them.
jobs_of() {
    local i at where="open_ended=true pid=1 tid=$2"
    for ((i = 0; i < $4; i++)); do
        at=$(($3 + 10 * i))
        echo "$at.1ms handleAsyncEventCall $1 release=${at}ms $where"
        ((i < $4 - 1)) || at=${5:-$at}
        echo "$at.5ms handleAsyncEventRet $1 $where"
    done
}

# trace: puts the lines on stdin in order, with a loop that the spec lists.
trace() {
    { cat && thread main 1 FIFO 80 40ms && jobs_of Main 1 0 100 && echo '999.9ms end'; } |
        sort -s -n >trace.txt
}

# expect_notes NOTE...: the trace passes, with just these.
expect_notes() {
    expect_status 0 scjmon check app.yaml trace.txt --format json
    expect_equal "$(jq -r '.notes[]' out)" "$(printf '%s\n' "$@")" "the notes"
}

echo 'handlers: {Main: {period: 10ms}}' >app.yaml

echo "idle threads, short-lived ones and those with a listed loop are not named"
{
    thread idle 2 OTHER 0 60ms && thread brief 3 FIFO 5 1ms 20ms && thread start 4 OTHER 0 30ms 40ms
    thread logger 5 OTHER 0 1ms && jobs_of Logger 5 0 90 && jobs_of Inner 1 2 90
} | trace
expect_notes

echo "nor is the thread of an SCJ handler that is never released"
{ thread AlarmThatStaysO 2 FIFO 9 1ms && echo '0ms register AlarmThatStaysOff Mission pid=1'; } | trace
expect_notes

echo "set-up waits, a short burst and an endless job are no loop"
{
    thread spin 2 OTHER 0 990ms && jobs_of Once 2 1 1 990
    thread device 3 RR 9 2ms && jobs_of SetUp 3 1 6 990
    thread burst 4 OTHER 0 500ms && jobs_of Burst 4 1 11
    thread silent 5 DEADLINE 0 10ms
    thread twice 6 OTHER 0 100ms && jobs_of Twice 6 1 2
    echo '991ms done_handler SetUp pid=1 tid=3'
} | trace
expect_notes "no loop was seen in threads silent (tid 5, SCHED_DEADLINE, 1% CPU), \
device (tid 3, SCHED_RR 9, 0% CPU, jobs in only 5% of its life), spin (tid 2, 99% CPU, only 1 job), \
burst (tid 4, 50% CPU, jobs in only 10% of its life), twice (tid 6, 10% CPU, only 2 jobs)"

echo "a loop that the spec does not list is named, also while it waits for more work"
{ thread mixer 2 FIFO 70 5ms && jobs_of Mixer 2 1 5; } | trace
expect_notes "the spec lists no handler for the loop of thread mixer (tid 2, SCHED_FIFO 70, 0% CPU, runs Mixer)"

echo "the note is bounded"
for i in {2..1001}; do thread worker "$i" FIFO 1 0; done | trace
expect_status 0 scjmon check app.yaml trace.txt --format json
expect_json out '.notes | length == 1 and (.[0] | length < 300 and endswith(" and 995 more"))'

echo "facts survive events; unknown ones are passed over, and bad ones refused"
{
    echo '#! recorded command "app \"a b\"" 1.5s signal 9 auto go'
    thread 'odd # name\x1B' 2 BATCH 0 1ms
} >facts.txt
expect_status 0 scjmon events facts.txt
expect_equal "$(tail -n +2 out | head -n 2)" "$(cat facts.txt)"
printf '#! recorded later 1\n#! recorded kernel "k" newer\n' | expect_status 0 scjmon events -
expect_match out '^#! recorded kernel "k"$'
echo '#! recorded thread "a" 1 -2 SCHED_RR 1 0 0' | expect_status 2 scjmon events -
expect_match err '^<stdin>:1:26: expected a thread ID'

echo "a handler that never appears is set beside those that do"
for i in {1..12}; do jobs_of "Stage$i" 2 1 "$i"; done | trace
echo 'handlers: {Mian: {period: 10ms}, Other: {period: 1s}}' >wrong.yaml
expect_status 3 scjmon check wrong.yaml trace.txt
expect_match out '^doubt: Mian never appears in the trace, which has Main, Stage12, .*Stage6 and 5 more; did you mean Main\?$'
expect_match out '^doubt: Other never appears in the trace$'

echo "a listed handler's releases and the shim's remarks are no unknown events, nor a sign of work"
printf '%s\n' '0ms scj:names a b' '0ms release Main true' '1ms release Other true' >few.txt
trace <few.txt
expect_status 0 scjmon check app.yaml trace.txt --format json
expect_json out '.events == 203 and .unknown_events == 1'
expect_status 3 scjmon check app.yaml few.txt

echo "the causes of a trace without jobs follow the evidence"
# expect_cause FACTS PATTERN
expect_cause() {
    printf '%s\n' "$1" '1s end' >empty.txt
    expect_status 3 scjmon check app.yaml empty.txt
    expect_match out "^note: the trace has no job: $2"
    expect_status 0 scjmon stats empty.txt
    expect_match out "^note: the trace has no job: $2"
    expect_status 2 scjmon infer empty.txt
    expect_match err "the trace has no job: $2"
}
run='#! recorded command "app"'
expect_cause '' 'an unmodified program must be recorded with --auto; if it is static, Go or setuid'
expect_cause "$run 1s status 0" 'no probe marked one.*--auto$'
expect_cause "$run 1s status 0 auto go" '.*written in Go'
expect_cause "$run 1s status 0 auto privileged" '.*setuid'
expect_cause "$run 1s signal 11 auto" 'the command failed after 1s, with signal 11'
expect_cause "$run 20ms status 0 auto" 'the command ended after 20ms.*--follow'
expect_cause "$run 1s signal 2 auto interrupted" '--auto sees none in a thread that spins, or waits on a device'
expect_cause '0 app:tick' "its other tracepoints .*'events' key"
expect_status 2 scjmon infer trace.txt trace.txt
expect_no_match err 'no loop|no job'

echo "stats judges nothing, tells of losses, and reads a pipe"
{ jobs_of Late 2 0 50 && jobs_of Late 2 500 1 530 && jobs_of Late 2 540 40 && echo '700ms lost 701ms'; } | trace
expect_status 0 scjmon stats - <trace.txt
expect_match out '^Main +10\.000 +100 +0\.100 +0\.100 +0\.100 +0\.500 +0\.500 +0\.500$'
expect_match out '^Late +10\.000 +91 .* 30\.500$'
expect_match out '^gap: events may have been lost between 700ms and 701ms'
expect_no_match out 'FAIL|finding'
expect_status 0 scjmon stats trace.txt --format json --report stats.json
expect_json stats.json '(.gaps | length) == 1 and .handlers.Late.response_ns.max == 30500000'

echo "one who has no spec is sent to stats"
for words in 'check trace.txt' 'check . trace.txt' 'run -- true'; do
    read -ra arguments <<<"$words"
    expect_status 2 scjmon "${arguments[@]}"
    expect_match err 'needs SPEC.*scjmon stats'
done
expect_status 2 scjmon check app.yaml
expect_match err 'check needs TRACE'
for words in '' '--' 'trace.txt -- true' 'trace.txt --auto' 'trace.txt --format html' absent; do
    read -ra arguments <<<"$words"
    expect_status 2 scjmon stats "${arguments[@]}"
done
