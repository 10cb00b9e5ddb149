#!/usr/bin/env bash
# What tests skip, leave out and retry is listed from ctest's own results.
# shellcheck source=e2e.sh
source "$(dirname "$0")/e2e.sh"

add_test() {
    printf 'source %q\n%s\n' "$SOURCE/tests/support/e2e.sh" "$2" >"$1.sh"
    echo "add_test($1 bash $1.sh [[$BUILD]])
        set_tests_properties($1 PROPERTIES SKIP_RETURN_CODE 77)" >>CTestTestfile.cmake
}
add_test whole 'echo "nothing is LEFT OUT: here"'
add_test absent 'skip "it needs <a> & b"'
add_test mute 'exit 77'
add_test partial 'left_out "one: no time"; seq 5000; left_out "two: no room"'
add_test failed 'left_out "three: no need"; fail "it is wrong"'
add_test repeated 'once() { [[ -e tried ]] || { touch tried; unless_stalled false; }; }
    despite_stalls 0 once'

expect_status 8 ctest --output-junit results.xml --test-output-size-passed 1000000
expect_status 0 /usr/bin/python3 "$SOURCE/tests/support/omissions.py" results.xml
sed -E 's/ +/ /g; s/[0-9]+ ms/N ms/' out | diff - <(
    cat <<'LIST'
absent skipped it needs <a> & b
failed left out three: no need
mute skipped it gave no reason
partial left out one: no time
partial left out two: no room
repeated retried the host stalled for N ms in try 1 of: once
LIST
) || fail "the list is wrong"
