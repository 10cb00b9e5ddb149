#!/bin/bash
# The instrumentation builds alone, needs only LTTng-UST, and its headers serve C and C++.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

sanitized && skip "it makes a build of its own"
cp -r "$SOURCE/instrumentation" source
expect_status 0 cmake -S source -B alone
expect_status 0 cmake --build alone
readelf -d alone/libscj-probe.so alone/libscj-runtime.so | grep NEEDED >needed
expect_match needed liblttng-ust
expect_no_match needed 'babeltrace|yaml|jansson'
nm -D --defined-only alone/libscj-runtime.so >symbols
expect_match symbols ' scj_run$'
expect_no_match symbols 'inject|fault| (area|handler|mission|program|system)_'

user=$SOURCE/tests/instrumentation/probe_user.c
flags=(-D_GNU_SOURCE -Wall -Wextra -Wpedantic -Wconversion -Werror -Isource/include)
for compiler in "cc -x c -std=c11" "c++ -x c++ -std=c++11"; do
    read -ra compile <<<"$compiler"
    expect_status 0 "${compile[@]}" "${flags[@]}" -fsyntax-only -include scj/runtime.h "$user"
    expect_status 0 "${compile[@]}" "${flags[@]}" "$user" -o on -Lalone -lscj-probe
    LD_LIBRARY_PATH=alone expect_status 0 ./on values

    # Switched off, it needs no library, even unoptimised, and optimised it leaves nothing.
    expect_status 0 "${compile[@]}" "${flags[@]}" -DSCJ_PROBE_DISABLE "$user" -o off
    expect_status 0 ./off values
    expect_status 0 "${compile[@]}" "${flags[@]}" -DSCJ_PROBE_DISABLE -O2 "$user" -S -o off.s
    expect_no_match off.s 'scj_|Sender'
done
