# shellcheck shell=bash
# Makes a Debian system in a folder, and runs commands in it. Source this file, as root:
#
#   chroot_make SUITE ROOT       makes the system, unless ROOT has it already
#   chroot_run ROOT COMMAND...   runs the command in /project/source, the source tree, read-only
#
# Everything is mounted in a private mount namespace, so no mount outlives a command, and removing
# ROOT can never reach the host's files.

chroot_source=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")

chroot_fail() {
    echo "${0##*/}: $*" >&2
    exit 2
}

chroot_need_root() {
    ((EUID == 0)) || chroot_fail "only root can make or enter a chroot; run this with sudo"
    unshare --mount true ||
        chroot_fail "cannot make a mount namespace; a container needs CAP_SYS_ADMIN for that"
}

# The label tells Debian's main archive from its security archive and from other vendors'.
chroot_listed_mirror() {
    # shellcheck disable=SC2016 # apt expands it
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

chroot_mirror() {
    local mirror=${SCJMON_MIRROR:-$(chroot_listed_mirror)}
    if [[ -z $mirror ]]; then
        apt-get -qq update >&2 || true
        mirror=$(chroot_listed_mirror)
    fi
    # Debian's cloud images name a file that lists mirrors.
    if [[ $mirror == mirror+file:* ]]; then
        mirror=${mirror#mirror+file:}
        mirror=$(awk '/^[a-z]/ { print $1; exit }' "${mirror%/}")
    fi
    [[ -n $mirror ]] || chroot_fail "apt has no Debian mirror here; name one in SCJMON_MIRROR"
    echo "${mirror%/}"
}

chroot_bootstrap() {
    local suite=$1 root=$2 mirror script=$1 proxy=''
    mirror=$(chroot_mirror) || exit
    # An older debootstrap does not know a newer suite, and all recent ones share a script.
    [[ -e /usr/share/debootstrap/scripts/$suite ]] || script=sid
    # lttng-tools makes its group `tracing` only if adduser is there, as it is on a usual system.
    local options=(--variant=minbase '--include=adduser,ca-certificates')
    eval "$(apt-config shell proxy "Acquire::${mirror%%:*}::Proxy")"
    echo "${0##*/}: making $suite in $root from $mirror" >&2
    # ROOT gets its name last, so an interrupted attempt is never taken for a system.
    rm -rf --one-file-system "$root.partial"
    env ${proxy:+"${mirror%%:*}_proxy=$proxy"} unshare --mount \
        debootstrap "${options[@]}" "$suite" "$root.partial" "$mirror" "$script" >"$root.log" 2>&1 ||
        chroot_fail "debootstrap failed; $root.log ends:"$'\n'"$(tail -n 5 "$root.log")"
    # Installing a package must not start its daemons.
    printf '#!/bin/sh\nexit 101\n' >"$root.partial/usr/sbin/policy-rc.d"
    chmod +x "$root.partial/usr/sbin/policy-rc.d"
    echo force-unsafe-io >"$root.partial/etc/dpkg/dpkg.cfg.d/no-sync"
    mv -T "$root.partial" "$root"
}

# Holds a lock until the calling script ends, since two runs would share one build folder.
chroot_make() {
    local suite=$1 root=$2
    chroot_need_root
    mkdir -p "$(dirname "$root")"
    exec {chroot_lock}>"$root.lock"
    flock --nonblock "$chroot_lock" || chroot_fail "another command is using $root"
    [[ -d $root ]] || chroot_bootstrap "$suite" "$root"
    # The way to the mirror may have changed since the system was made.
    cp --dereference --remove-destination /etc/hosts /etc/resolv.conf "$root/etc"
    apt-config dump Acquire::http Acquire::https Acquire::Check-Date Acquire::Check-Valid-Until \
        >"$root/etc/apt/apt.conf.d/host"
    # An earlier run may have been interrupted while it installed packages.
    chroot_run "$root" dpkg --configure --pending >/dev/null
}

# Runs in the new namespace. Unlike chroot(2), pivot_root leaves / a mount point and the root of
# its namespace, which `scjmon record` and browsers need to make namespaces of their own.
chroot_enter() {
    set -eu
    local source=$1 root=$2 variables=(HOME=/root LANG=C.UTF-8 "TERM=${TERM:-dumb}"
        PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive)
    local name
    for name in http_proxy https_proxy no_proxy; do
        [[ ! -v $name ]] || variables+=("$name=${!name}")
    done
    mount --bind "$root" "$root"
    mkdir -p "$root/project/source" "$root/project/shared"
    mount --bind -o ro "$source" "$root/project/source"
    mount -t proc proc "$root/proc"
    mount --rbind /sys "$root/sys"
    mount --rbind /dev "$root/dev"
    # LTTng's daemons and programs meet in these two, and must not meet the host's.
    mount -t tmpfs tmpfs "$root/dev/shm"
    mount -t tmpfs -o mode=755 tmpfs "$root/run"
    if [[ -n ${SCJMON_SHARED:-} ]]; then
        mount --bind -o ro "$SCJMON_SHARED" "$root/project/shared"
        variables+=(SCJMON_SHARED=/project/shared)
    fi
    cd "$root"
    pivot_root . mnt
    hash -r
    umount --lazy /mnt
    cd /project/source
    exec env -i "${variables[@]}" "${@:3}"
}

# The command gets a fresh environment, without the lock, and sees SCJMON_SHARED if that is set.
chroot_run() (
    [[ ! -v chroot_lock ]] || exec {chroot_lock}>&-
    exec unshare --mount bash -c "$(declare -f chroot_enter); chroot_enter \"\$@\"" chroot \
        "$chroot_source" "$(realpath "$1")" "${@:2}"
)
