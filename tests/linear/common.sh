# shellcheck shell=bash
# What the test of linear time and its benchmark share. It follows e2e.sh or bench.sh.
PATH=$BUILD/tests/linear:$PATH

# expect_whole_check KIND HANDLERS EVENTS: the JSON report in `out` is the right one. A check that
# gave up early would be quick too.
expect_whole_check() {
    local findings='.verdict == "pass"'
    if [[ $1 == drift-outside* ]]; then
        findings=".finding_count >= $2 and .finding_count <= 3 * $2"
    fi
    expect_json out "$findings and .doubts == [] and .events >= $3"
}
