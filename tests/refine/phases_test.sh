#!/usr/bin/env bash
# Each phase's model refines the one before, in all four patterns, and seeded mistakes do not.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

cp "$SOURCE"/specs/medium/{e-anchor,medium}.circus "$SOURCE"/tests/refine/*.circus .

# edit FROM TO SED-SCRIPT
edit() {
    sed -E "$3" "$1" >"$2"
    if cmp -s "$1" "$2"; then fail "the edit changes nothing: $3"; fi
}

# derive ANCHOR PATTERN [OPTION...]: leaves the S-anchor in conv.circus.
derive() {
    local before=$1 phase
    for phase in cf ap fw conv; do
        scjmon refine --phase $phase "$1" >$phase.circus
        expect_status 0 scjmon refines "${@:3}" "$before" $phase.circus
        before=$phase.circus
    done
    expect_status 0 scjmon refines "${@:3}" "$1" conv.circus
    scjmon lint conv.circus >lint.txt || true
    expect_match lint.txt "pattern $2 of 4"
}

coarse=(--data 0..1 --step 10ms)
edit e-anchor.circus selective.circus 's/release -> wait/if x == 0 then release -> Skip fi ; wait/'
edit latched.circus latched-always.circus 's/if wanted then (.*) fi/\1/'
derive two-missions.circus 1
derive latched.circus 4 --step 1ms
derive latched-always.circus 3 --step 1ms
derive selective.circus 2 "${coarse[@]}"
derive e-anchor.circus 1 "${coarse[@]}"

# Each mistake has a counterexample that the mistaken program accepts. The derived program and the
# E-anchor both reject it, and for that mistake.
sed -i '/scjmon: latency/d' conv.circus
while read -r kind mistake; do
    edit conv.circus mistaken.circus "$mistake"
    expect_status 1 scjmon refines "${coarse[@]}" e-anchor.circus mistaken.circus
    mv out counterexample.txt
    expect_status 0 scjmon check mistaken.circus counterexample.txt
    expect_status 1 scjmon check conv.circus counterexample.txt
    expect_status 1 scjmon check e-anchor.circus counterexample.txt --format json
    expect_json out "[.findings[].kind] == [\"$kind\"]"
done <<'END'
start-by s/P = 300ms/P = 310ms/
start-by s/ID = 60ms/ID = 70ms/
start-by s/OD = 40ms/OD = 50ms/
value    s/if theSame/if not theSame/
END

# The paper's printed S-anchor works after its output: it refines the E-anchor, but not conversely.
expect_status 0 scjmon refines "${coarse[@]}" e-anchor.circus medium.circus
expect_status 1 scjmon refines "${coarse[@]}" medium.circus e-anchor.circus
