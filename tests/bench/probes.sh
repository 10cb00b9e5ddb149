#!/bin/bash
# What a probe costs, enabled and disabled, beside a bare tracepoint with the same fields.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

cost=$BUILD/tests/instrumentation/probe_cost
"$cost"
expect_status 0 scjmon record -o trace -- "$cost"
grep '^enabled' out || fail "the probes were not enabled"
# A discarded event costs less than a recorded one.
expect_status 0 babeltrace2 trace
expect_no_match err discarded
