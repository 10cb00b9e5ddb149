#!/bin/bash
# While recording, what is called real-time safe allocates, locks, faults and calls nothing.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

sanitized && skip "sanitizers allocate and fault"
expect_status 0 scjmon record -o trace -- "$BUILD/tests/instrumentation/realtime_safety"
grep -q 'status 77' err && skip "seccomp is not available"
expect_match out '^(locked|warmed up): 0 allocations, 0 locks, 0 faults, 0 system calls$'
expect_match out '^control: 1 allocations, 1 locks, [1-9][0-9]* faults, 1 system calls$'
if ! grep -q '^locked' out; then
    expect_match err 'locking memory is not permitted'
    left_out "the first round of probes: memory cannot be locked, so that round warms up"
fi
(($(babeltrace2 trace | grep -c 'channel = "values"') >= 10000)) || fail "the probes were off"

# Nor does the shim, beyond the system calls of the waits themselves.
expect_status 0 scjmon record --auto -o shim -- "$BUILD/tests/instrumentation/realtime_safety" waits
expect_match out '^(locked|warmed up): 0 allocations, 0 locks, 0 faults, 0 system calls$'
scjmon events shim >events.txt
for suffix in _sem _sem_timeout; do
    (($(grep -Ec "handleAsyncEventCall Measure_[0-9]+$suffix " events.txt) >= 5000)) ||
        fail "the waits of $suffix were not logged"
done
