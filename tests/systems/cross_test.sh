#!/usr/bin/env bash
# The part of tests/systems/cross that runs in its chroot, where it installs packages.
# usage: cross_test.sh BUILD arm64|armhf
# shellcheck source=../auto/common.sh
source "$(dirname "$0")/../auto/common.sh"

architecture=$2
case $architecture in
arm64) triplet=aarch64-linux-gnu qemu=qemu-aarch64 bits=64 widths=(64) ;;
armhf) triplet=arm-linux-gnueabihf qemu=qemu-arm bits=32 widths=(32 64) ;;
*) fail "there is no architecture '$architecture'" ;;
esac

install_packages() {
    apt-get -qq install -y --no-install-recommends "$@" >apt.log 2>&1 || fail "$(tail apt.log)"
}

echo "installing the compiler and the libraries for $architecture"
dpkg --add-architecture "$architecture"
apt-get -qq update
install_packages qemu-user jq "gcc-$triplet" {libc6-dev,liblttng-ust-dev}":$architecture"

# LTTng's buffers are laid out for one architecture, so the daemon that empties them is emulated too.
# Neither it nor cyclictest can be installed beside the native one.
chmod 777 .
for package in lttng-tools rt-tests; do
    apt-get -qq download "$package:$architecture"
    dpkg-deb --extract "$package"_*.deb foreign
    mapfile -t libraries < <(dpkg-deb --field "$package"_*.deb Depends | grep -Eo '\blib[^ ,]+')
    install_packages "${libraries[@]/%/:$architecture}"
done
printf '#!/bin/sh\nexec %s %s "$@"\n' "$qemu" "$(find "$PWD/foreign" -name lttng-consumerd)" >consumerd
chmod +x consumerd
export "LTTNG_CONSUMERD${bits}_BIN=$PWD/consumerd"

echo "building the instrumentation"
PKG_CONFIG_LIBDIR=/usr/lib/$triplet/pkgconfig cmake -S "$SOURCE/instrumentation" -B built -G Ninja \
    --log-level=WARNING -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_C_COMPILER="$triplet-gcc" \
    -DCMAKE_C_FLAGS='-Wall -Wextra -Wconversion -Werror' >/dev/null
cmake --build built -- -k 0 >build.log || fail "$(grep -v "^\[" build.log)"

# record PROGRAM ARGUMENT...: under the shim, which is preloaded into the emulated program alone.
record() {
    rm -rf trace
    expect_status 0 timeout -k 10 120 scjmon record -o trace -- \
        "$qemu" -E "LD_PRELOAD=$PWD/built/libscjmon-auto.so" "$@"
    expect_match err 'exited with status 0'
    scjmon events trace >events.txt
    calls=$(count_outer_calls)
    echo "  $*: $calls"
}

for width in "${widths[@]}"; do
    echo "a program with $width-bit time"
    for program in plain timed woken; do
        "$triplet-gcc" -O2 -D_GNU_SOURCE -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64 \
            -U_TIME_BITS -D_TIME_BITS="$width" "$SOURCE/tests/auto/$program.c" -o $program
    done
    record ./plain threads
    expect_equal "$calls" "plain=5 plain_1=5 plain_2_1=5 plain_4=5 servo_loop_2=5 t7th_3=5" "the calls"
    expect_status 0 scjmon infer trace
    expect_equal "$(grep -c '^    period: 4ms$' out)" 6 "the handlers with the right period"
    record ./plain timers
    expect_equal "$calls" "plain_timer1=5 plain_timer2=5" "the calls"
    for mode in cond_realtime cond_clock cond_standard sem_realtime sem_clock futex_absolute \
        signal_timeout queue_timeout fine_polls timer_sigwait itimer_sigsuspend; do
        record ./timed $mode
        [[ $calls =~ ^timed_[a-z_1]+=12$ ]] || fail "the calls are '$calls'"
    done
    for channel in cond signal; do
        record ./woken $channel steady
        [[ $calls =~ woken_1_$channel= ]] || fail "the calls are '$calls'"
    done
done

echo "Debian's cyclictest"
record foreign/usr/bin/cyclictest --quiet --interval 10000 --loops 100
expect_equal "$calls" cyclictest_1=100 "the calls"
echo "the shim works on $architecture"
