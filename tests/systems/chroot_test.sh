#!/bin/bash
# What ./dev distro refuses, and how it copes with a bootstrap that fails. Nothing is downloaded.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
export SCJMON_BUILD=$SCRATCH/build

expect_status 2 "$SOURCE/dev" distro
expect_match err 'trixie or forky'
expect_status 2 "$SOURCE/dev" distro ../elsewhere
expect_match err 'trixie or forky'
if ((EUID != 0)); then
    expect_status 2 "$SOURCE/dev" distro trixie -R name
    expect_match err 'only root .*: sudo ./dev distro trixie -R name'
    [[ ! -e build ]] || fail "something was made"
    left_out "making a chroot: that needs root and a mount namespace"
    exit
fi
if ! unshare --mount true; then
    expect_status 2 "$SOURCE/tests/systems/distro" build trixie
    expect_match err 'cannot make a mount namespace'
    left_out "making a chroot: that needs root and a mount namespace"
    exit
fi

# Like the real one, it mounts something in the system, and leaves that behind when it is cut short.
mkdir bin
cat >bin/debootstrap <<'END'
#!/bin/bash
root=${*: -3:1}
[[ ! -e $root ]] || exit 9
mkdir -p "$root/proc" && mount -t tmpfs none "$root/proc"
echo "E: no answer from ${*: -2:1}"
exit 1
END
chmod +x bin/debootstrap
export PATH=$SCRATCH/bin:$PATH SCJMON_MIRROR=file://$SCRATCH/mirror/
for _ in first second; do
    expect_status 2 "$SOURCE/tests/systems/distro" build forky
    expect_match err "^E: no answer from file://$SCRATCH/mirror$"
    [[ ! -e build/chroots/forky ]] || fail "half a system passes for a whole one"
    expect_no_match /proc/self/mounts "$SCRATCH"
done

expect_status 2 flock build/chroots/forky.lock "$SOURCE/tests/systems/distro" build forky
expect_match err 'another command is using'
