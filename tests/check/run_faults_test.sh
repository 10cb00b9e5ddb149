#!/usr/bin/env bash
# Each fault of scj-medium is reported from a real recording as the right kind, and no other run is.
# shellcheck source=../record/common.sh
source "$(dirname "$0")/../record/common.sh"

# All times are tripled, which makes the narrowest margin 120 ms.
slow=3
for file in "$SOURCE"/specs/medium/*; do
    python3 -c 'import re, sys
print(re.sub(r"(\d+)ms", lambda m: f"{int(m[1]) * int(sys.argv[1])}ms", sys.stdin.read()))' \
        $slow <"$file" >"${file##*/}"
done

# expect_run SPEC FAULT 'KIND SUBJECT' [OPTION...]
expect_run() {
    local report=$1-$2.json
    scjmon run "$1" --format json --report "$report" -- \
        scj-medium --slow $slow --cycles 5 --at 2 --fault "$2" "${@:4}" 2>"$1-$2.err" ||
        (($? == 1)) || fail "$1 gives no verdict on the fault $2: $(<"$1-$2.err")"
    if [[ $2 == overrun ]]; then
        expect_json "$report" 'any(.findings[]; .kind == "deadline" and .job == 2)'
    fi
    expect_first_finding "$report" "$3"
    case $2 in
    none) unless_stalled expect_json "$report" '.handlers | .Reader.jobs == 5 and .Checker.jobs >= 4' ;;
    overrun) unless_stalled expect_json "$report" '.findings[0] | .job == 2 and .causes[0].kind == "own-span"' ;;
    esac
}

while read -r spec fault kind subject options; do
    # shellcheck disable=SC2086
    alongside despite_stalls 60 expect_run "$spec" "$fault" "$kind${subject:+ $subject}" $options
done <<'END'
medium.yaml   none                  pass
medium.yaml   overrun               deadline  Reader
medium.yaml   late-start            start-by  Reader
medium.yaml   drift                 start-by  Reader   --cycles 7
medium.yaml   early-call            period    Reader
medium.yaml   out-of-order          order     Checker
medium.yaml   forbidden-allocation  memory    MediumMission
medium.yaml   shifted-grid          deadline  Reader
medium.yaml   extra-run             order     Reader
medium.yaml   early-cleanup         order     MediumMission
overlap.yaml  lost-release          start-by  Checker  --pattern overlap
medium.circus none                  pass
medium.circus late-input            start-by  Reader
medium.circus late-output           start-by  Checker
medium.circus reader-budget         budget    Reader
medium.circus checker-budget        budget    Checker
medium.circus reader-deadline       deadline  Reader
medium.circus checker-deadline      deadline  Checker
medium.circus wrong-output          value     Checker
END
expect_all_passed
expect_tidy
