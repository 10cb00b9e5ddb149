# shellcheck shell=bash
# What the tests of models share.
# shellcheck source=../support/e2e.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/e2e.sh"

# outcome SPEC TRACE [OPTION...]: the verdict, or the findings as "KIND SUBJECT DUE-IN-MS; ...".
outcome() {
    scjmon check --format json "$@" >"$SCRATCH/out" 2>"$SCRATCH/err" || true
    jq -r 'if .findings == [] then .verdict
           else [.findings[] | "\(.kind) \(.subject) \(.due_ns / 1e6)"] | join("; ") end' "$SCRATCH/out"
}

# gives PATTERN SPEC TRACE [OPTION...]: the outcome, of the spec and also of its translation.
gives() {
    local got
    got=$(outcome "${@:2}")
    # shellcheck disable=SC2053
    [[ $got == $1 ]] || fail "$2 gives '$got', not '$1'"
    scjmon translate "$2" "${@:4}" >translated.circus
    expect_equal "$(outcome translated.circus "$3")" "$got" "the outcome of the translation"
}

# edited SED-SCRIPT PATTERN: model.circus on trace.txt, edited and put back in order of time.
edited() {
    sed -E "$1" trace.txt | sort -s -g -k1,1 >edited.txt
    ! cmp -s trace.txt edited.txt || fail "the edit changes nothing: $1"
    gives "$2" model.circus edited.txt
}

# at MILLISECONDS EVENT...: lines of a text trace, a microsecond apart.
at() {
    printf '%s\n' "${@:2}" | awk -v time="$1" '{ printf "%.3fms %s\n", time + (NR - 1) / 1000, $0 }'
}

# begin_program MILLISECONDS SAFELET SEQUENCER, end_program MILLISECONDS
begin_program() {
    at "$1" "safeletInitialize"{Call,Ret}" $2" "getSequencerCall $2" "getSequencerRet $2 $2 $3" \
        start_sequencer
}

end_program() {
    at "$1" getNextMissionCall "getNextMissionRet null" done_sequencer end_safelet_app
}

# begin_mission MILLISECONDS MISSION HANDLER...: as far as the end of initialize.
begin_mission() {
    local handlers=("${@:3}")
    handlers=("${handlers[@]/#/register }")
    at "$1" getNextMissionCall "getNextMissionRet $2" "start_mission $2" "initializeCall $2" \
        "${handlers[@]/%/ $2}" "initializeRet $2"
}

# end_mission MILLISECONDS MISSION HANDLER...: from the handlers' end on.
end_mission() {
    local handlers=("${@:3}")
    at "$1" "${handlers[@]/#/done_handler }" "cleanupCall $2" "cleanupRet $2 true" \
        "done_mission $2 true"
}
