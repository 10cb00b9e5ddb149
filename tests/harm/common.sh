# shellcheck shell=bash
# shellcheck source=../record/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../record/common.sh"
PATH=$BUILD/tests/harm:$PATH

# Before a command: gives it an ordinary user's limit on locked memory, and no way around it.
limited=(prlimit --memlock=8388608)
((EUID != 0)) || limited+=(setpriv --bounding-set -ipc_lock)

# Whether the habits that lock memory can run.
can_lock() {
    if sanitized; then
        left_out "mlockall: a sanitizer ignores it"
        return 1
    fi
    "${limited[@]}" true 2>/dev/null && return
    left_out "mlockall: the limit on locked memory is below 8 MiB"
    return 1
}

# In `"${named[@]}" HABIT PROGRAM`.
# shellcheck disable=SC2016,SC2034
named=(bash -c 'exec -a "$0" "$1"')
