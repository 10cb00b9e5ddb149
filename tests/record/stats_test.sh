#!/usr/bin/env bash
# The first look at a program: stats, the recorder's facts, and what is said when there is no job.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

spinner='no loop was seen in thread spin \(tid [0-9]+, [0-9]+% CPU, only 1 job\)$'

echo "stats records an unmodified program, and names the thread that slept only once"
expect_status 0 scjmon stats -o both -- record_threads 1500 loop spin
expect_match out '^loop[_0-9]* +(10\.000|10000\.0) +1[0-9][0-9] '
expect_match out "^note: $spinner"
expect_no_match out 'PASS|FAIL|INCONCLUSIVE|margin|-ust'
cp out first
expect_status 0 scjmon stats both
cmp first out || fail "the recording that was kept shows something else"
expect_status 0 scjmon stats both --format json
loop=$(jq -r '.handlers | keys[]' out)
expect_json out "(.handlers[] | .period_ns == 10000000 and .deadline_margin_ns == null) and
    ([has(\"verdict\", \"findings\")] | any | not)"
cp out stats.json

echo "the recording has the command, the kernel and the program's own threads"
scjmon events both >both.txt
expect_match both.txt '^#! recorded command "record_threads 1500 loop spin" [0-9.]+s status 0 auto$'
grep -qxF "#! recorded kernel \"$(uname -srvm)\"" both.txt || fail "the kernel is not there"
expect_equal "$(awk '$3 == "thread" { print $4 }' both.txt | sort -u | xargs)" "loop record_threads spin"
ids=$(awk '$4 == "\"loop\"" { print "pid=" $5 " tid=" $6 }' both.txt)
expect_match both.txt "handleAsyncEventCall $loop .* $ids "

echo "every way to check names the thread, and passes all the same"
echo "handlers: {$loop: {kind: aperiodic, deadline: 10s}}" >loop.yaml
expect_status 0 scjmon check loop.yaml both --format json
cp out check.json
jq -r '.notes[]' out >notes
expect_match notes "^$spinner"
expect_equal "$(jq -c '.handlers[] | keys' stats.json)" "$(jq -c '.handlers[] | keys' check.json)"
for format in text junit html; do
    expect_status 0 scjmon check loop.yaml both --format "$format"
    expect_match out 'no loop was seen in thread spin '
done
expect_status 0 scjmon check loop.yaml both.txt
expect_match out "$spinner"
expect_status 0 scjmon run loop.yaml --auto --live -o live -- record_threads 1500 loop spin
expect_match out "$spinner"
expect_status 0 scjmon infer both
expect_match out '^#.*no loop was seen in thread spin '

echo "without its facts, or with damaged ones, a recording gets the same verdict"
echo '#! recorded thread "cut' >>both/scjmon-facts
expect_status 0 scjmon check loop.yaml both
expect_match out '^note: .*both/scjmon-facts:[0-9]+:[0-9]+: .*not all of the run.s threads are known'
rm both/scjmon-facts
expect_status 0 scjmon check loop.yaml both
expect_no_match out 'thread'

echo "the policy is the one that a thread had for most of its life"
if chrt -f 7 true 2>/dev/null; then
    expect_status 0 scjmon stats -- chrt -f 7 sleep 1
    expect_match out 'no loop was seen in thread sleep \(tid [0-9]+, SCHED_FIFO 7, '
else
    left_out "a real-time thread: no permission for SCHED_FIFO"
fi

echo "a thousand threads are all noted, and endless ones do not hide the busy one"
expect_status 0 scjmon record --auto -o crowd -- record_threads 4000 crowd
expect_equal "$(grep -c '^#! recorded thread "crowd"' crowd/scjmon-facts)" 1001
expect_status 0 scjmon stats -o churn -- record_threads 1500 churn spin
expect_match out 'no loop was seen in threads? .*spin \('

echo "a program with probes gets no shim, and its output stays out of the JSON"
expect_status 0 scjmon stats --format json -o probes -- env scj-medium
expect_json out '(.handlers | keys) == ["Checker", "Reader"] and (.intervals_ns | keys) == ["Checker"]'
expect_json out '.notes | map(select(test("thread"))) == []'
expect_no_match probes/scjmon-facts ' auto$'

echo "Ctrl-C ends the command, and the loops are still shown"
start scjmon stats -o cut -- record_threads 600000 loop
has_run_a_while() {
    local process
    process=$(own_processes record_threads)
    [[ $process ]] && (($(ps -o etimes= -p "$process") >= 2))
}
wait_until has_run_a_while
kill -TERM "$started"
expect_end 0
expect_match out '^loop[_0-9]* +(10\.000|10000\.0) '

echo "a recording without jobs says why"
expect_status 0 scjmon record --auto -o spin -- record_threads 1000 spin
expect_match err 'the trace has no loop: thread spin is busy.*probes'
expect_status 2 scjmon infer spin
expect_match err "$spinner"
expect_status 0 scjmon stats spin
expect_match out "$spinner"
expect_status 0 scjmon record --auto -o failed -- false
expect_match err 'the trace has no job: the command failed after .*, with status 1'
expect_status 3 scjmon check loop.yaml failed
expect_match out '^note: the trace has no job: the command failed'
expect_status 0 scjmon record --auto -o fine -- record_threads 300 loop
expect_no_match err 'no job|no loop'

echo "the threads of a static program are named too"
cc -static -pthread "$SOURCE/tests/record/threads.c" -o static
expect_status 2 scjmon stats -- ./static 1000 spin
expect_match err 'statically linked'
expect_match err 'no loop was seen in thread spin '
expect_status 0 scjmon stats -- sh -c './static 2000 spin; true'
expect_match out 'the trace has no job: --auto did not reach static'
expect_match out 'no loop was seen in thread spin '
expect_tidy
