# shellcheck shell=bash
# What the tests of record, run and watch share.
# shellcheck source=../support/e2e.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/e2e.sh"

PATH=$BUILD/tests/record:$PATH
ulimit -c 0

# All that a recording makes for itself goes here, and its daemons name this folder.
export TMPDIR=$SCRATCH/tmp
mkdir -m 1777 "$TMPDIR"

# own_processes PATTERN: the IDs of the processes so named that this test's recordings have started.
own_processes() {
    local process
    for process in $(pgrep -x "$1"); do
        if grep -qzF "LTTNG_HOME=$TMPDIR/" "/proc/$process/environ" 2>/dev/null; then
            echo "$process"
        fi
    done
}

leftovers() {
    ls -A "$TMPDIR"
    own_processes 'lttng-.*|record_subject'
}

is_tidy() {
    [[ -z $(leftovers) ]]
}

expect_tidy() {
    is_tidy || fail "left behind: $(leftovers)"
}

# start COMMAND...: as expect_status, but in the background, as process $started.
start() {
    : >out
    : >err
    "$@" >out 2>err &
    started=$!
}
at_exit 'jobs -p | xargs -r kill'

# expect_end STATUS
expect_end() {
    local got=0
    wait "$started" || got=$?
    expect_equal "$got" "$1" "the exit status"
}

# calls TRACE: how often each handler was called, as in "A=1 B=2".
calls() {
    babeltrace2 "$1" | sed -n 's/.* scj_v1:call: .* handler = "\([^"]*\)".*/\1/p' | sort | uniq -c |
        awk '{ printf "%s%s=%s", (NR > 1 ? " " : ""), $2, $1 }'
}
