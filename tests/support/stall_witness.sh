#!/usr/bin/env bash
# Sleeps over and over on each CPU, to see how long the host holds up a program that has no fault.
# It prints "ready", and at the end of its input the longest delay in milliseconds.
# A script, so that `./dev demo` has it without building the tests.
set -euo pipefail

tick_ms=5

watch_cpu() {
    local self=$BASHPID before now status worst=0
    taskset --cpu-list --pid "$1" "$self" >/dev/null
    before=${EPOCHREALTIME//[!0-9]/}
    echo ready
    for (( ; ; before = now)); do
        status=0
        read -r -t "0.00$tick_ms" || status=$?
        now=${EPOCHREALTIME//[!0-9]/}
        worst=$((now - before > worst ? now - before : worst))
        ((status > 128)) || break
    done
    echo $((worst / 1000 - tick_ms))
}

cpus=()
IFS=, read -ra ranges < <(sed -n 's/^Cpus_allowed_list:\s*//p' /proc/self/status)
for range in "${ranges[@]}"; do
    for ((cpu = ${range%-*}; cpu <= ${range#*-}; cpu++)); do
        # A CPU may be allowed, but offline.
        if taskset --cpu-list $cpu true 2>/dev/null; then cpus+=("$cpu"); fi
    done
done

{
    for cpu in "${cpus[@]}"; do
        watch_cpu "$cpu" <&0 &
    done
    wait
} | {
    for _ in "${cpus[@]}"; do read -r; done
    echo ready
    worst=0
    while read -r delay; do worst=$((delay > worst ? delay : worst)); done
    echo $worst
}
