#!/usr/bin/env bash
# The tutorial works as it is written, on an installation, and for an ordinary user.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
sanitized && skip "the tutorial's program would need the sanitizers too"
tutorial=$SOURCE/docs/tutorial.md

expect_status 0 cmake --install "$BUILD" --component Unspecified --prefix "$SCRATCH/prefix"
PATH=$SCRATCH/prefix/bin:${PATH#*:}
chmod -R a+rX .

user=()
((EUID != 0)) || user=(setpriv --reuid nobody --regid nogroup --clear-groups)
statuses=(0 0 0 0 1 1 0 0 0 1)
mapfile -t commands < <(sed -n 's/^\$ //p' "$tutorial")
expect_equal ${#commands[@]} ${#statuses[@]} "the number of commands"

blur() {
    sed -E 's/[0-9.]+([mun]?s)?/N/g; s/\(.?s\)//g; s/[ -]+/ /g'
}

follow() {
    rm -rf home printed
    mkdir -m 777 home
    cd home
    # Each block of C or YAML goes to the file that the text has last named with "as `FILE`".
    awk -F '`' '/^```/ { saving = /^```(c|yaml)$/; next }
        saving { print >file; next }
        $1 ~ / as $/ { file = $2 }' "$tutorial"
    chmod a+r ./*

    for i in "${!commands[@]}"; do
        status=0
        "${user[@]}" env HOME="$PWD" bash -c "${commands[i]}" >../out 2>../err || status=$?
        # A stall can turn a pass into a finding, and nothing else.
        [[ ${statuses[i]}$status != 01 ]] || unless_stalled fail "a finding from: ${commands[i]}"
        expect_equal $status "${statuses[i]}" "the exit status of '${commands[i]}'"
        cat ../out ../err >>../printed
    done
    expect_match overrun.html 'job 4'
    expect_match nights/2/results.html Trends

    # What the page shows was printed, but for figures and the layout that depends on them.
    blur <../printed >../blurred
    # shellcheck disable=SC2016 # the backquotes are Markdown
    while IFS= read -r line; do
        grep -qxF -- "$line" ../blurred || unless_stalled fail "never printed: $line"
    done < <(sed -n '/^```console/,/^```$/{/^\(```\|\$ \|\.\.\.$\)/!p}' "$tutorial" | blur)
}
despite_stalls 25 follow
