# shellcheck shell=bash
# What the tests of the shim share, on this architecture and on others.
# shellcheck source=../support/e2e.sh
source "$(dirname "${BASH_SOURCE[0]}")/../support/e2e.sh"

# count CHANNEL: how many such events each handler has in events.txt, as in "A=1 B=2".
count() {
    awk -v channel="$1" '$2 == channel { print $3 }' events.txt | LC_ALL=C sort | uniq -c |
        awk '{ printf "%s%s=%s", (NR > 1 ? " " : ""), $2, $1 }'
}

# The calls of plain.c's loops, without those of the sleeps inside their jobs.
count_outer_calls() {
    count handleAsyncEventCall | sed -E 's/ [^ ]+_delay=[0-9]+//g'
}

PATH=$BUILD/tests/auto:$PATH

# record_auto COMMAND...: leaves the command's text trace in events.txt.
record_auto() {
    rm -rf trace
    expect_status 0 scjmon record --auto --buffer 1M -o trace -- "$@"
    expect_match err 'exited with status 0'
    scjmon events trace >events.txt
}

# The first letter of each of a handler's events: start, release, Call, Return, done.
story() {
    awk -v name="$1" '$3 == name { printf "%s", substr($2, $2 ~ /^handleAsync/ ? 17 : 1, 1) }' events.txt
}
