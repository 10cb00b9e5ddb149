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

# expect_run pass|'KIND SUBJECT' [ARGUMENT]
expect_run() {
    scjmon run spec.yaml --format json -- "$BUILD/tests/instrumentation/mixed" "${@:2}" >out || (($? == 1))
    expect_json out '.doubts == [] and .unknown_events == 0'
    expect_json out 'all(.findings[]; .subject == "Watchdog")'
    expect_first_finding out "$1"
    unless_stalled expect_json out '.finding_count <= 1'
}

despite_stalls 100 expect_run pass
expect_json out '.handlers | .Worker.jobs == 4 and .Logger.jobs == 4 and .Watchdog.jobs >= 6'
despite_stalls 100 expect_run 'period Watchdog' dies
