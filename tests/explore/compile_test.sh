#!/usr/bin/env bash
# scjmon compile: its table and listing, and graphs that Graphviz draws.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

cat >server.circus <<'END'
channel req, ack : nat
process Server = mu X @ req?x:(x < 9) -> wait 1ms..2ms ; (ack!(x + 1) -> Skip) startby 5ms ; X
END
expect_status 0 scjmon compile server.circus
expect_match out '^ +3 +3 +1 +1  Server \(server.circus:2\)$'
expect_status 0 scjmon compile --list server.circus
diff - out <<'END' || fail "the listing differs"
Server (server.circus:2)
  start
    -> 0
  0
    -> 1  req?$1; [$1 < 9]; x := $1; t1 := now + 1ms..2ms
  1  until t1: early
    -> 2  at t1; t1 := now + 5ms
  2  by t1: start-by
    -> 0  ack!(x + 1)
END

medium=$SOURCE/specs/medium/medium.circus
expect_status 0 scjmon compile "$medium" --only Checker
expect_match out 'output!true by Checker'
expect_no_match out 'input'
expect_status 2 scjmon compile "$medium" --only Nobody
expect_match err "no automaton 'Nobody'"
echo 'process P = a -> Skip' >bad.circus
expect_status 2 scjmon compile --dot bad.circus
expect_match err '^bad.circus:1:13: '
expect_no_match out .

if ! command -v dot >/dev/null; then
    left_out "the pictures: Graphviz is not installed"
    exit
fi

# drawn SPEC OPTION...: the text that Graphviz puts in the picture is left in `words`.
drawn() {
    expect_status 0 scjmon compile --dot "$@"
    mv out graph.dot
    expect_status 0 dot -Tjson graph.dot
    expect_no_match err .
    jq -r '.. | objects | select(.op == "T") | .text' out >words
}

drawn "$medium"
locations=$(scjmon compile "$medium" | awk 'NR > 1 { sum += $1 + 1 } END { print sum }')
expect_json out "[.objects[] | select(.shape)] | length == $locations"
expect_match words '^output!true by Checker$'

# Names stay text, whatever they hold.
cat >names.yaml <<'END'
handlers:
  'a"] b -> c [label="\N\l &lt; <b>é': {period: 10ms}
END
drawn names.yaml
dot -Tsvg -o graph.svg graph.dot # in JSON, Graphviz 14 doubles backslashes
expect_equal "$(xmllint --xpath "string(//*[name() = 'text'][starts-with(., 'a\"')])" graph.svg)" \
    'a"] b -> c [label="\N\l &lt; <b>é' "the name as drawn"
printf 'handlers:\n  "bell\\a": {period: 10ms}\n' >names.yaml
if scjmon compile --list names.yaml >out 2>err; then expect_no_match out $'\a'; fi

# A label may be longer than a string of Graphviz.
long=a_channel_whose_name_takes_forty_letters
echo "channel $long : nat  process P = mu X @ $(printf "$long!%d -> X [] " {1..500}) Stop" >wide.circus
drawn wide.circus
expect_match words "^$long!500$"

# The pictures in the manual are those of the framework as it is.
"$SOURCE/docs/automata/draw" .
for picture in "$SOURCE"/docs/automata/*.svg; do
    diff <(grep -o '>[^<]*</text>' "$picture" | sort) \
        <(grep -o '>[^<]*</text>' "$(basename "$picture")" | sort) ||
        fail "$picture is out of date: run docs/automata/draw"
done
