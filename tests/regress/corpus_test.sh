#!/usr/bin/env bash
# The project's own recordings give the verdicts, findings and timing that their manifest expects.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

expect_status 0 scjmon regress "$SOURCE/traces/regress.yaml" -o results
expect_no_match out 'without a baseline'
expect_json results/results.json '.counts.passed >= 20'
