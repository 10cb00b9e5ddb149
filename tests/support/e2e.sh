# shellcheck shell=bash
# What end-to-end tests and benchmarks share. A script takes the build folder as $1 and begins:
#
#   # shellcheck source=../support/e2e.sh
#   source "$(dirname "$0")/../support/e2e.sh"
#
# It then runs in a scratch folder that is removed at its end (KEEP_SCRATCH=1 keeps it), with
# $SOURCE and $BUILD set and the build's programs first on PATH.
set -euo pipefail

SOURCE=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$(cd "${1:?usage: $0 BUILD-FOLDER}" && pwd)
SCRATCH=$(mktemp -d "${TMPDIR:-/tmp}/scjmon-test.XXXXXX")
export SOURCE BUILD SCRATCH PATH="$BUILD/bin:$PATH"

# A sanitizer's report must not pass for a verdict, and the preload shim is loaded before ASan.
export ASAN_OPTIONS="exitcode=99:verify_asan_link_order=0${ASAN_OPTIONS:+:$ASAN_OPTIONS}"
export UBSAN_OPTIONS="exitcode=99:print_stacktrace=1${UBSAN_OPTIONS:+:$UBSAN_OPTIONS}"

# shellcheck source=stalls.sh
source "$SOURCE/tests/support/stalls.sh"

e2e_cleanups=()

# at_exit COMMAND: a shell line to run when the test ends, the last one given first.
at_exit() {
    e2e_cleanups=("$1" "${e2e_cleanups[@]}")
}

e2e_finish() {
    local cleanup
    for cleanup in "${e2e_cleanups[@]}"; do
        eval "$cleanup" 2>/dev/null || true
    done
    cd /
    if [[ ${KEEP_SCRATCH:-} ]]; then echo "kept $SCRATCH"; else rm -rf "$SCRATCH"; fi
}
trap e2e_finish EXIT
trap 'exit 130' INT TERM
cd "$SCRATCH"

# Ends the test with the script's line and the output of the last `expect_status`.
fail() {
    local file
    echo "${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: FAILED: $*" >&2
    for file in out err; do
        if [[ -s $SCRATCH/$file ]]; then
            echo "--- $file" >&2
            head -n 80 "$SCRATCH/$file" >&2
        fi
    done
    exit 1
}

# skip REASON ends a test that cannot run here, and left_out 'PART: REASON' tells of a part that
# cannot. CI lists both, so their output must not be redirected.
skip() {
    echo "SKIPPED: $*"
    exit 77
}

left_out() {
    echo "LEFT OUT: $*"
}

# sanitized: whether the build has sanitizers.
sanitized() {
    grep -q '^SCJMON_SANITIZE:STRING=.' "$BUILD/CMakeCache.txt"
}

# expect_status STATUS COMMAND...: leaves the command's output in the scratch files out and err.
expect_status() {
    local want=$1 got=0
    shift
    "$@" >"$SCRATCH/out" 2>"$SCRATCH/err" || got=$?
    [[ $got == "$want" ]] || fail "exit status $got, not $want: $*"
}

# expect_match FILE REGEX, expect_no_match FILE REGEX: extended expressions, line by line.
expect_match() {
    grep -Eq -- "$2" "$1" || fail "nothing in $1 matches: $2"
}

expect_no_match() {
    [[ -f $1 ]] || fail "$1 does not exist"
    if grep -E -- "$2" "$1" >&2; then fail "$1 must not match: $2"; fi
}

# expect_equal GOT WANT [WHAT]
expect_equal() {
    [[ $1 == "$2" ]] || fail "${3:-value} is '$1', not '$2'"
}

# expect_json FILE FILTER: the jq filter gives true.
expect_json() {
    [[ $(jq "$2" "$1") == true ]] || fail "not true of $1: $2"
}

# alongside COMMAND...: in the background, ten at most at a time. End with expect_all_passed.
e2e_alongside=()
alongside() {
    ((${#e2e_alongside[@]} < 10)) || expect_all_passed
    "$@" </dev/null &
    e2e_alongside+=($!)
}

expect_all_passed() {
    local process failures=0
    for process in "${e2e_alongside[@]}"; do
        wait "$process" || failures=$((failures + 1))
    done
    e2e_alongside=()
    ((failures == 0)) || fail "$failures of the commands in the background failed"
}

# wait_until COMMAND...: polls for up to a minute.
wait_until() {
    local deadline=$((SECONDS + 60))
    until "$@"; do
        ((SECONDS < deadline)) || fail "timed out waiting for: $*"
        sleep 0.05
    done
}
