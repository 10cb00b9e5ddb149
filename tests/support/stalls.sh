# shellcheck shell=bash
# The only way in which anything is tried again. A host that stalls makes a healthy program late,
# and the monitor is right to say so. Such a run is repeated if both of these hold:
#
#   - the check that failed is marked as one that a stall can upset;
#   - a witness, which knows nothing of the monitor, was itself held up during that run.
#
# The script that sources this defines `fail MESSAGE`.

stalls_witness=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)/stall_witness.sh
stalls_tries=5
stalls_upset=75 # the exit status of a marked check that fails

start_witness() {
    coproc witness { exec bash "$stalls_witness"; }
    witness_process=$! witness_input=${witness[1]}
    exec {witness_output}<&"${witness[0]}"
    read -r -u "$witness_output" || fail "the witness of stalls did not start"
}

# Leaves the longest delay in $stall_ms.
stop_witness() {
    exec {witness_input}>&-
    read -r -u "$witness_output" stall_ms || fail "the witness of stalls gave no answer"
    exec {witness_output}<&-
    wait "$witness_process"
}

# despite_stalls MILLISECONDS COMMAND...: the command makes a run and checks it, in a subshell. It
# must cope with the files of an earlier try. A shorter stall than the one given excuses nothing:
# give half of the run's narrowest margin, since a job can be held up more than once.
despite_stalls() {
    local try try_status
    for ((try = 1; ; try++)); do
        start_witness
        # After || or `if`, the shell would ignore the failures inside the command.
        set +e
        (
            set -e
            exec {witness_output}<&-
            "${@:2}"
        )
        try_status=$?
        set -e
        stop_witness

        ((try_status != 0)) || return 0
        ((try_status == stalls_upset)) || exit "$try_status"
        ((stall_ms >= $1)) || fail "no stall explains that: the longest was $stall_ms ms, under $1"
        ((try < stalls_tries)) || fail "the host stalled in each of $try tries"
        echo "RETRIED: the host stalled for $stall_ms ms in try $try of: ${*:2}" >&2
    done
}

# unless_stalled CHECK...: marks one check, such as an expect_json. Make the unmarked ones first.
unless_stalled() {
    ("$@") || exit $stalls_upset
}

# expect_first_finding REPORT pass|'KIND SUBJECT': of a JSON report. A stall can add findings of
# lateness. It does not excuse any other finding, a doubt, or a planted fault that was not found.
expect_first_finding() {
    local outcome
    outcome=$(jq -r --arg wanted "$2" 'select(.verdict) | .verdict as $verdict
        | [.findings[] | "\(.kind) \(.subject)"]
        | if $wanted != "pass" and index([$wanted]) == null then "missed"
          elif (.[0] // $verdict) == $wanted then "right"
          elif .[:index([$wanted])] | length > 0 and all(test("^(deadline|start-by|budget|period) "))
          then "late" else "wrong" end' "$1")
    [[ $outcome != right ]] || return 0
    local said
    said=$(jq -r 'select(.verdict) | .verdict, (.findings[] | "\(.kind): \(.message)"), .doubts[]' "$1")
    [[ $outcome == late ]] || fail "$1 does not give '$2', but: $said"
    unless_stalled fail "$1 has lateness that was not planted: $said"
}
