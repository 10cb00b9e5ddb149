# shellcheck shell=bash
# For tests that run once for each version of CTF, which TRACE_FORMAT names as LTTng does. It comes
# after support/e2e.sh.

reads_ctf2() {
    pkg-config --atleast-version=2.1 babeltrace2
}

TRACE_FORMAT=${TRACE_FORMAT:-ctf-1.8}
[[ $TRACE_FORMAT != ctf-2 ]] || reads_ctf2 || skip "reading CTF 2 needs babeltrace2 2.1"

# For what scjmon records from here on. CTF 1.8 must be its default.
record_in_format() {
    unset LTTNG_SESSIOND_DEFAULT_TRACE_FORMAT
    [[ $TRACE_FORMAT == ctf-2 ]] || return 0
    pkg-config --atleast-version=2.15 lttng-ctl || skip "recording CTF 2 needs LTTng 2.15"
    export LTTNG_SESSIOND_DEFAULT_TRACE_FORMAT=ctf-2
}

# expect_format TRACE FORMAT
expect_format() {
    local metadata found=ctf-1.8
    metadata=$(find "$1" -name metadata -print -quit)
    [[ $metadata ]] || fail "$1 has no metadata"
    if grep -qaF '"preamble"' "$metadata"; then found=ctf-2; fi
    expect_equal $found "$2" "the format of $1"
}
