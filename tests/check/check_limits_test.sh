#!/usr/bin/env bash
# scjmon check under caps on memory and time, and with nowhere to write.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
PATH=$BUILD/tests/check:$PATH

# capped MIB COMMAND...: with so much heap, and 30 s of CPU. Sanitizers need terabytes of addresses.
capped() (
    sanitized || ulimit -d $(($1 * 1024)) -t 30
    exec "${@:2}"
)

workload spec 8 >spec.yaml
workload late 8 20008 >late.txt
sanitized && events=200008 || events=4000008

echo "memory stays flat when every job misses, and the counts cover everything"
for format in html json; do
    expect_status 1 capped 32 scjmon check spec.yaml - --format $format < <(workload late 8 "$events")
done
expect_json out ".finding_count == ($events - 8) / 2 and .counts.deadline == .finding_count"
expect_json out '[.findings[].due_ns] == [range(1000) * 2000 + 1500]'

echo "and when every event is refused, or there are more gaps than can be listed"
expect_status 1 capped 32 scjmon check spec.yaml - < <(
    echo 0 start_peh Task0000
    seq -f '%.0fns start_peh Task0000' 1 300000
)
expect_status 3 capped 32 scjmon check spec.yaml - --format json < <(
    awk 'BEGIN { for (t = 10; t <= 3000000; t += 10) print t "us lost " t + 1 "us" }'
)
expect_json out '(.gaps | length) == 10000 and .gaps[-1].to_ns == 3000001000'

echo "past a limit, the refusal is clear"
expect_status 2 capped 64 scjmon check spec.yaml - < <(yes 1ms handleAsyncEventCall Task0000)
expect_match err 'more than 65536 events of one process have the timestamp 1ms'
expect_status 2 capped 256 scjmon check spec.yaml - < <(seq -f '0 start_peh Task0000 pid=%.0f' 9999)
expect_match err 'more than 4096 traced processes'
if sanitized; then
    left_out "the caps on memory and time, and all but 200,000 events: sanitizers need more of both"
else
    expect_status 2 capped 16 scjmon check spec.yaml - --max-findings 0 < <(workload late 8 "$events")
    expect_match err 'out of memory'
fi

echo "the latest time that a trace can have overflows nothing"
printf '0 start_peh Task0000\n2305843009213693951ns handleAsyncEventCall Task0000\n' >far.txt
for format in text json junit html trace-event; do
    expect_status 1 capped 32 scjmon check spec.yaml far.txt far.txt far.txt --format $format
done

echo "a full disk or a closed pipe is an error, and an earlier report survives"
for format in text json junit html trace-event; do
    expect_status 2 sh -c "exec scjmon check spec.yaml late.txt --format $format >/dev/full"
    expect_match err 'cannot write: No space left on device'
    expect_status 2 bash -o pipefail -c "scjmon check spec.yaml late.txt --format $format | true"
    expect_match err 'cannot write: Broken pipe'
    echo earlier >report
    expect_status 2 bash -c "ulimit -f 4; exec scjmon check spec.yaml late.txt --format $format --report report"
    expect_match err 'report: cannot write: File too large'
    expect_equal "$(<report)" earlier
done
expect_equal "$(find . -name '*.tmp')" "" "what is left of unfinished reports"
