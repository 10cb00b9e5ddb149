# shellcheck shell=bash
# What benchmarks share, besides e2e.sh, which this file brings in.
# shellcheck source=e2e.sh
source "$(dirname "${BASH_SOURCE[0]}")/e2e.sh"

# measure NAME COMMAND...: adds a sample to NAME.wall, NAME.cpu (seconds) and NAME.memory (MiB).
# A verdict is no error. Take rivals in turn, so that a slow spell of the host hits them alike.
measure() {
    local start=$EPOCHREALTIME status=0
    /usr/bin/time -qo "$SCRATCH/usage" -f '%U %S %M' "${@:2}" >"$SCRATCH/out" 2>"$SCRATCH/err" ||
        status=$?
    calculate "$EPOCHREALTIME - $start" 4 >>"$SCRATCH/$1.wall"
    [[ $status == [013] ]] || fail "exit status $status: ${*:2}"
    awk '{ print $1 + $2 }' "$SCRATCH/usage" >>"$SCRATCH/$1.cpu"
    awk '{ print $3 / 1024 }' "$SCRATCH/usage" >>"$SCRATCH/$1.memory"
}

# median FILE: of the numbers in a scratch file.
median() {
    sort -g "$SCRATCH/$1" | awk '{ sample[NR] = $1 } END { print sample[int((NR + 1) / 2)] }'
}

# calculate EXPRESSION [DECIMALS]
calculate() {
    awk "BEGIN { printf \"%.${2:-2}f\\n\", $1 }"
}

# figure WHAT EXPRESSION UNIT [RELATION TARGET]: a row of results, such as: figure ratio 3/2 x '<=' 2
figure() {
    local value outcome=
    value=$(calculate "$2")
    if (($# > 3)); then
        outcome="target $4 $5: met"
        [[ $(calculate "($value $4 $5)" 0) == 1 ]] || outcome="target $4 $5: MISSED"
    fi
    printf '%-58s %9s %-10s %s\n' "$1" "$value" "$3" "$outcome"
}

export LC_ALL=C
