# shellcheck shell=bash
# What the plugin's tests share. It comes after support/e2e.sh.
# shellcheck source=../trace/format.sh
source "$SOURCE/tests/trace/format.sh"

# "${babeltrace[@]}" is babeltrace2 with the plugin. A sanitized plugin needs its runtime loaded first.
babeltrace=(env --default-signal=INT "BABELTRACE_PLUGIN_PATH=$BUILD/plugins")
if sanitized; then
    babeltrace+=("LD_PRELOAD=$(ldd "$BUILD"/plugins/*.so | awk '/libasan/ {print $3}')"
        LIBBABELTRACE2_NO_DLCLOSE=1)
fi
babeltrace+=(stdbuf -oL babeltrace2)

babeltrace() {
    "${babeltrace[@]}" "$@"
}

# make_trace FOLDER [OPTION...]: of another tracer, with a handler that app.yaml describes.
make_trace() {
    /usr/bin/python3 "$SOURCE/tests/plugin/make_trace.py" --format "$TRACE_FORMAT" "$@"
}
cat >app.yaml <<'END'
handlers:
  "Task <1>":
    period: 10ms
    deadline: 4ms
    start_by: 1ms
    events:
      call: {name: "app:begin", where: {task: 1}}
      return: {name: "app:end", where: {task: 1}}
END

# expect_cause REGEX: babeltrace2 folds the causes of an error, so their lines are joined first.
expect_cause() {
    sed -n '/^ERROR:/,$p' err | tr -s '\n ' ' ' >causes
    expect_match causes "$1"
}

# A JSON report without what only the command can know.
without_trace_names() {
    jq 'del(.traces, .trace, .command) | del(.findings[].trace, .gaps[].trace)' "$1"
}
