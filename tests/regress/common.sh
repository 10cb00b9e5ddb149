# shellcheck shell=bash
# What the tests of regress share: a spec, and text traces whose timing they choose.
# shellcheck source=../support/e2e.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/e2e.sh"

echo 'handlers: {Control: {period: 10ms, deadline: 4ms}}' >control.yaml

# write_trace FILE RESPONSE...: one job for each response, in ns, called 100us after its release.
write_trace() {
    local file=$1 release=0 response
    shift
    mkdir -p -- "$(dirname -- "$file")"
    {
        echo "0 start_peh Control"
        for response; do
            echo "$((release + 100000))ns handleAsyncEventCall Control"
            echo "$((release + response))ns handleAsyncEventRet Control"
            release=$((release + 10000000))
        done
    } >"$file"
}

# expect_outcomes FILE "TRACE=OUTCOME ...": of JSON results, in order.
expect_outcomes() {
    expect_equal "$(jq -r '[.cases[] | .trace + "=" + .outcome] | join(" ")' "$1")" "$2"
}

xpath() {
    xmllint --xpath "$2" "$1"
}
