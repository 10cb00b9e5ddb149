#!/usr/bin/env bash
# Recording as an ordinary user, and as root without CAP_SYS_ADMIN, as in a container.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
((EUID == 0)) || skip "only root can switch users, and the other tests have run as this one"

# The build may be out of an ordinary user's reach.
mkdir bin lib
cp "$BUILD/bin/scjmon" "$BUILD/tests/record/record_subject" bin
cp -P "$BUILD"/lib/libscj-probe.so* lib
chmod -R a+rX .
export PATH=$SCRATCH/bin:$PATH LD_LIBRARY_PATH=$SCRATCH/lib
install -d -o nobody nobody

# expect_recording FOLDER OWNER COMMAND...: the command starts scjmon.
expect_recording() {
    expect_status 0 "${@:3}" scjmon record -o "$1" -- record_subject A jobs 3
    expect_equal "$(calls "$1")" A=3
    expect_equal "$(find "$1" ! -user "$2")" "" "what is not $2's"
    expect_tidy
}

as_nobody=(setpriv --reuid nobody --regid nogroup)
expect_recording nobody/plain nobody "${as_nobody[@]}" --clear-groups

echo "a member of the tracing group does not go to the system's daemon"
expect_recording nobody/member nobody "${as_nobody[@]}" --groups tracing

echo "a folder that the user cannot write"
expect_status 2 "${as_nobody[@]}" --clear-groups scjmon record -o forbidden -- true
expect_match err 'forbidden: cannot record here: Permission denied'

if unshare --mount true; then
    echo "a full disk is an error"
    mkdir small
    expect_status 2 unshare --mount sh -c 'mount -t tmpfs -o size=1M none small &&
        exec scjmon record -o small/trace -- record_subject A jobs 50000'
    expect_match err 'the disk is full'
    expect_tidy
else
    left_out "a full disk: no mount namespace is permitted"
fi

echo "root in a container, below a folder that only root may enter"
mkdir -m 700 private
expect_recording private/trace root setpriv --bounding-set -sys_admin
