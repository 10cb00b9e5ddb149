#!/usr/bin/env bash
# Each fault of scj-medium is reported from a real recording as the right kind, and no other run is.
# shellcheck source=../record/common.sh
source "$(dirname "$0")/../record/common.sh"

# All times are doubled. The host may stall for even longer, and the monitor is then right to say
# so; therefore a run gets three tries.
slow=2
for file in "$SOURCE"/specs/medium/*; do
    python3 -c 'import re, sys
print(re.sub(r"(\d+)ms", lambda m: f"{int(m[1]) * int(sys.argv[1])}ms", sys.stdin.read()))' \
        $slow <"$file" >"${file##*/}"
done

# expect_first SPEC FAULT 'KIND SUBJECT' [OPTION...]: in the background.
expect_first() {
    local name=$1-$2 got
    for _ in 1 2 3; do
        scjmon run "$1" --format json --report "$name.json" -- \
            scj-medium --slow $slow --cycles 5 --at 2 --fault "$2" "${@:4}" 2>"$name.err" || true
        got=$(jq -r 'if .findings == [] then .verdict else .findings[0] | "\(.kind) \(.subject)" end' \
            "$name.json")
        [[ $got != "$3" ]] || return 0
    done
    echo "$name: '$got', not '$3': $(jq .findings[].message "$name.json") $(<"$name.err")" >>wrong
}

: >wrong
while read -r spec fault kind subject options; do
    (($(jobs -rp | wc -l) < 6)) || wait -n
    # shellcheck disable=SC2086
    expect_first "$spec" "$fault" "$kind${subject:+ $subject}" $options </dev/null &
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
wait
[[ ! -s wrong ]] || fail "$(<wrong)"
expect_json medium.yaml-none.json '.handlers.Reader.jobs == 5 and .handlers.Checker.jobs >= 4'
expect_json medium.yaml-overrun.json '.findings[0] | .job == 2 and .causes[0].kind == "own-span"'
expect_tidy
