#!/bin/bash
# ThreadSanitizer finds nothing in the runtime, under its own tests and random terminations.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"

sanitized && skip "it makes a build of its own"
tests=$SOURCE/tests
flags=(-std=c11 -D_GNU_SOURCE -O1 -g -fsanitize=thread -pthread -I"$tests"
    -I"$SOURCE/instrumentation" -I"$SOURCE/instrumentation/include")
# Older sanitizers cannot cope with the widest address randomisation.
run=(setarch "$(uname -m)" -R)
"${run[@]}" true 2>/dev/null || run=(env)
export TSAN_OPTIONS=halt_on_error=1:exitcode=99:atexit_sleep_ms=0

# A relaxed flag orders nothing, so the race shows however late the thread runs.
cat >racy.c <<'END'
#include <pthread.h>
#include <stdatomic.h>
static int shared;
static atomic_int bumped;
static void *bump(void *unused)
{
    shared++;
    atomic_store_explicit(&bumped, 1, memory_order_relaxed);
    return unused;
}
int main(void)
{
    pthread_t thread;
    pthread_create(&thread, 0, bump, 0);
    while (!atomic_load_explicit(&bumped, memory_order_relaxed))
        continue;
    return shared++ < 0;
}
END
cc "${flags[@]}" racy.c -o racy || skip "the compiler has no ThreadSanitizer"
expect_status 99 "${run[@]}" ./racy
expect_match err 'data race'

expect_status 0 cc "${flags[@]}" -c "$SOURCE"/instrumentation/{probes,runtime}/*.c
read -ra libraries < <(pkg-config --libs lttng-ust cunit)
for suite in missions resources; do
    expect_status 0 cc "${flags[@]}" "$tests/instrumentation/runtime_${suite}_test.c" \
        "$tests/instrumentation/fixture.c" "$tests/support/suite.c" ./*.o "${libraries[@]}" -o suite
    expect_status 0 "${run[@]}" ./suite
done
expect_status 0 cc "${flags[@]}" "$tests/instrumentation/terminations.c" ./*.o "${libraries[@]}" \
    -o terminations
for seed in {1..40}; do
    expect_status 0 "${run[@]}" ./terminations 0 "$seed"
done
