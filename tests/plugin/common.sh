# shellcheck shell=bash
# What the plugin's tests share.
# shellcheck source=../support/e2e.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/e2e.sh"

# babeltrace2 with the plugin. A sanitized plugin needs its runtime loaded first; the leaks of
# babeltrace2 itself are not ours.
babeltrace() {
    local runtime=
    if sanitized; then
        runtime=$(ldd "$BUILD"/plugins/*.so | awk '/libasan/ {print $3}')
    fi
    LD_PRELOAD=$runtime LIBBABELTRACE2_NO_DLCLOSE=1 BABELTRACE_PLUGIN_PATH=$BUILD/plugins \
        LSAN_OPTIONS="suppressions=$SOURCE/tests/plugin/leaks.txt:print_suppressions=0" \
        babeltrace2 "$@"
}

# expect_cause REGEX: babeltrace2 folds the causes of an error, so their lines are joined first.
expect_cause() {
    sed -n '/^ERROR:/,$p' err | tr -s '\n ' ' ' >causes
    expect_match causes "$1"
}

# A JSON report without what only the command can know.
without_trace_names() {
    jq 'del(.traces, .trace, .command) | del(.findings[].trace, .gaps[].trace)' "$1"
}
