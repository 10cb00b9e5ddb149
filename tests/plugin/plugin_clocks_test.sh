#!/bin/bash
# With every kind of clock and each version of the message protocol, a muxer takes the findings.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
# shellcheck source=common.sh
source "$SOURCE/tests/plugin/common.sh"

# Between two ticks of the clock.
sed -i 's/deadline: 4ms/deadline: 4000400ns/' app.yaml

# try CLOCK [OPTION]: the option goes to `babeltrace2 run`.
try() {
    local graph=(run "${@:2}" -c in:source.ctf.fs -p "inputs=[\"$1\"]" -c m:filter.utils.muxer)
    local time=7.054003400
    if [[ $1 == anonymous ]] && reads_ctf2; then time=7.054003000; fi
    expect_status 0 babeltrace "${graph[@]}" -c a:filter.scj.annotate -p 'spec="app.yaml"' \
        -c n:filter.utils.muxer -c out:sink.text.pretty -p 'clock-seconds=yes,no-delta=yes' \
        -x in:m -x m:a -x a:n -x n:out
    expect_equal "$(grep -c scjmon:finding out)" 3 "the findings of $*"
    expect_match out "^\[$time\] scjmon:finding: .* due_ns = 54000400,"
    expect_status 0 babeltrace "${graph[@]}" -c out:sink.scj.check -p 'spec="app.yaml",format=json' \
        -x in:m -x m:out
    expect_json out '[.findings[].due_ns] == [54000400, 1054000400, 2054000400]'
}

clocks=(identified epoch anonymous)
[[ $TRACE_FORMAT != ctf-2 ]] || clocks+=(own-origin)
for clock in "${clocks[@]}"; do
    make_trace "$clock" --clock "$clock"
    if ! reads_ctf2; then
        try "$clock"
        continue
    fi
    try "$clock" --allowed-mip-versions=1
    [[ $TRACE_FORMAT == ctf-2 ]] || try "$clock" --allowed-mip-versions=0
done

if reads_ctf2 && [[ $TRACE_FORMAT == ctf-1.8 ]]; then
    echo "An annotated trace can be written in either version"
    for version in 1.8 2; do
        expect_status 0 babeltrace identified -c filter.scj.annotate -p 'spec="app.yaml"' \
            -c sink.ctf.fs -p "path=\"copy-$version\",ctf-version=\"$version\""
        expect_format copy-$version/scjmon-findings ctf-$version
        expect_status 0 babeltrace copy-$version
        expect_equal "$(grep -c scjmon:finding out)" 3 "the findings in CTF $version"
    done
fi
