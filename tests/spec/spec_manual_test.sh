#!/usr/bin/env bash
# The examples in docs/specs.md and the specs that ship load, and so do their translations.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

cp "$SOURCE/specs/medium/medium.circus" .
awk '/^```(yaml|circus)$/ { file = "example" ++n "." substr($0, 4); next }
     /^```/ { file = "" }
     file { print > file }' "$SOURCE/docs/specs.md"
examples=(example*)
((${#examples[@]} >= 6)) || fail "only ${#examples[@]} examples"

for spec in "${examples[@]}"; do
    expect_status 0 scjmon lint "$spec"
done

for spec in "${examples[@]}" "$SOURCE"/specs/*/*.{yaml,circus}; do
    [[ $spec != */framework/* ]] || continue
    expect_status 0 scjmon translate "$spec"
    mv out translated.circus
    expect_no_match translated.circus '^(safelet|sequencer|mission|a?periodic) '
    expect_status 0 scjmon translate translated.circus
    cmp out translated.circus || fail "the translation of $spec does not translate to itself"
done

# A translation needs no values.
sed -E 's/^(const [A-Z]+) = .*/\1 : time/' medium.circus >open.circus
expect_status 0 scjmon translate open.circus
expect_match out '^const PTB : time$'
expect_status 2 scjmon lint open.circus

# As an editor on Windows saves it.
expect_status 0 scjmon translate medium.circus
mv out plain
sed 's/$/ \r/' medium.circus | iconv -t UTF-16 >"saved é.circus"
printf '\xEF\xBB\xBFmodel: "saved é.circus"\r\n\r\nconstants:\r\n\tP: 300 MS' >saved.yaml
expect_status 0 scjmon translate saved.yaml
cmp out plain || fail "the same spec, saved otherwise, has another meaning"

# Past a limit, the refusal needs little time and memory.
sanitized && left_out "the caps on memory and time: sanitizers need more of both"
refused() {
    if sanitized; then
        expect_status 2 scjmon lint "$1"
    else
        expect_status 2 bash -c "ulimit -t 20 -v 600000 && exec scjmon lint $1"
    fi
    expect_match err "$2"
}
head -c 20M /dev/zero | tr '\0' '\n' >large.yaml
refused large.yaml 'too large'
refused /dev/zero 'not text'
refused . 'Is a directory'
{ echo handlers: && seq -f '  H%.0f: {period: 1s}' 20001; } >many.yaml
refused many.yaml 'too many handlers'
{ echo 'mission M = begin initialize = Skip' && seq -f '; wait %.0fms' 30000 && echo end; } >long.circus
refused long.circus 'M is too large'
{ echo 'mission M = begin' && seq -f 'A%.0f = Skip' 1001 && echo end; } >methods.circus
refused methods.circus 'too many methods'
