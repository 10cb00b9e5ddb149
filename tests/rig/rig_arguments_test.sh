#!/bin/bash
# The rig refuses a mistake before it boots, and its recordings are those of its list.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

[[ $(uname -m) == x86_64 ]] || skip "the rig needs x86-64"

# refuses MESSAGE ARGUMENT...
refuses() {
    expect_status 2 "$SOURCE/targets/rig/rig" "$SCRATCH" "${@:2}"
    expect_match err "$1"
}

refuses "no recording 'medium'" medium
refuses 'no option --fast' --fast
refuses '-o needs a value' -o
refuses 'cannot read missing' --list missing
printf '# a comment\r\n\r\ngood -- true\r\n../up -- true' >list
refuses 'list:4: expected NAME' --list list
printf 'twice -- true\ntwice -- false\n' >list
refuses "list:2: there is already a recording 'twice'" --list list
mkdir -p mine/medium-lockstep
refuses 'in the way, and is not a recording' -o mine medium-lockstep

cd "$SOURCE/traces"
expect_equal "$(dirname ./*/metadata | cut -c3- | sort)" \
    "$(grep -o '^[a-z][^ ]*' recordings.list | sort)" "the recordings"
expect_equal "$(grep -ah 'hostname =' ./*/metadata | sort -u | xargs)" "hostname = rig;" "the host"
for target in medium pacemaker autopilot; do
    for fault in $("scj-$target" --help | sed '1,/^  none/d' | awk '{ print $1 }'); do
        [[ -d $target-$fault ]] || fail "there is no recording of $target's fault $fault"
    done
done
