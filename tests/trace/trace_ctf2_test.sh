#!/bin/bash
# CTF 2 from files, which needs no LTTng that can write it.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
TRACE_FORMAT=ctf-2
# shellcheck source=format.sh
source "$SOURCE/tests/trace/format.sh"
spec=$SOURCE/specs/medium/medium.yaml

# By LTTng 2.16: scjmon record -- scj-medium --fault overrun --cycles 6
echo "A recording, with the recorder's notes"
cp -r "$SOURCE/tests/trace/ctf2-overrun" whole
expect_format whole ctf-2
expect_status 1 scjmon check --format json "$spec" whole
expect_json out '[.findings[] | [.kind, .subject, .job]] == [["deadline", "Reader", 3]]'
expect_json out '.handlers.Reader.jobs == 6 and .gaps == []'
expect_status 0 scjmon events whole
expect_match out ' end pid=[0-9]+ process=exited$'

echo "Cut short"
cp -r whole cut
stream=$(find cut -name 'events_*' ! -name '*.idx' -print -quit)
truncate -s -100 "$stream"
scjmon check --format json "$spec" cut >out && fail "a cut trace passed"
expect_json out '.gaps != []'
expect_match out "${stream##*/} is truncated"
truncate -s 1000 "$(find cut -name metadata)"
expect_status 2 scjmon check "$spec" cut
expect_match err 'its metadata is damaged'

echo "Converted recordings give the same events"
for name in medium-overrun pacemaker-healthy cyclictest; do
    expect_status 0 babeltrace2 "$SOURCE/traces/$name" -o ctf -w $name
    expect_format $name ctf-2
    expect_status 0 scjmon events $name
    diff <(scjmon events "$SOURCE/traces/$name" | grep -v ' end\b') <(grep -v ' end\b' out) ||
        fail "$name differs"
done

echo "Bindings see the types that CTF 2 added"
/usr/bin/python3 "$SOURCE/tests/plugin/make_trace.py" other --format ctf-2 --jobs 40
expect_status 0 scjmon events other
expect_match out '^5ms app:sample .* \.odd=0 \.bits=0xA5 \.state=0x0 \.packed=300 \.wide="wé"$'
expect_match out '^35ms app:sample .* \.odd=1 \.extra=9 .* \.state=0x3 \.state="armed" \.state="hot" '
cat >other.yaml <<'END'
handlers:
  Hot:
    kind: aperiodic
    events:
      call: {name: "app:sample", where: {state: hot, extra: 9}}
      return: {name: "app:sample", where: {state: 0}}
END
scjmon check --format json other.yaml other >out || (($? != 2))
expect_json out '.handlers.Hot.jobs == 10'
