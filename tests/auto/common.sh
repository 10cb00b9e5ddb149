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
