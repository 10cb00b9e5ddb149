#!/bin/bash
# Handlers on the probes belong to no mission: they outlive it, and are still watched afterwards.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

cat >spec.yaml <<'END'
handlers:
  Watchdog: {period: 200ms}
  Worker:   {kind: aperiodic}
  Logger:   {kind: aperiodic}
END

# Only a stall of the host could break the Watchdog's deadline.
scjmon run spec.yaml --format json -- "$BUILD/tests/instrumentation/mixed" >out || (($? == 1))
expect_json out '.finding_count == .counts.deadline and .doubts == [] and .unknown_events == 0'
expect_json out '.handlers | .Worker.jobs == 4 and .Logger.jobs == 4 and .Watchdog.jobs >= 6'

expect_status 1 scjmon run spec.yaml --format json -- "$BUILD/tests/instrumentation/mixed" dies
expect_json out '[.findings[] | select(.kind != "deadline") | [.kind, .subject]] == [["period", "Watchdog"]]'
