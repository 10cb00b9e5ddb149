#!/usr/bin/env bash
# A traced program has the output, errno and exit status that it has alone, and loses no job.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# With the number of loops that each runs.
declare -A loops=(
    [nothing]=1 [mistakes]=1 [closefrom]=2 [close_range]=2 [close_syscall]=2 [close_each]=2 [dup2]=2
    [clearenv]=1 [title]=2 [exec]=2 [vfork]=2 [dlopen]=2
    [main_ends]=2 [fork_ends]=1 [terminated]=1 [signals]=1
)
declare -A before=()
if sanitized; then
    left_out "close_cost and small stacks: a sanitizer makes system calls, and needs stack"
    left_out "cancel: ASan mistakes the frames that a cancellation has unwound for faults"
    # LeakSanitizer can follow neither a change of user nor an environment that has been replaced.
    ASAN_OPTIONS+=:detect_leaks=0
else
    loops+=([close_cost]=1 [small_stack]=1 [own_stack]=1 [cancel]=4)
fi
if can_lock; then
    loops+=([mlockall]=2 [mlockall_fails]=1)
    before+=([mlockall]="${limited[*]}" [mlockall_fails]="${limited[*]}")
fi
if ((EUID == 0)); then
    chmod 755 "$SCRATCH" # for the way to the daemon
    loops+=([setuid]=2 [keepcaps]=1)
else
    left_out "setuid and keepcaps: only root has privileges to drop"
fi
deadline="chrt --deadline --sched-runtime 5000000 --sched-period 50000000 0"
if $deadline true 2>/dev/null; then
    loops+=([deadline]=1) before+=([deadline]="$deadline")
else
    left_out "deadline: SCHED_DEADLINE is not permitted"
fi

# script BUILD HABIT...: writes the script `habits`, which leaves the outcomes in a given folder.
script() {
    local habit
    for habit in "${@:2}"; do
        echo "{ timeout -s KILL 20 ${before[$habit]:-} ${named[*]@Q} $habit habits_$1;" \
            "echo status \$?; } >\$1/$habit 2>\$1/$habit.err </dev/null"
    done >habits
}

# compare NAME [COMMAND...]: runs the script under the command.
compare() {
    local outcome
    mkdir "$1"
    expect_status 0 "${@:2}" bash habits "$1"
    for outcome in "$1"/*; do
        # The shell's word on a killed command has its process ID.
        [[ $outcome != *.err ]] || sed -i -E '/^habits: line|^Terminated/d' "$outcome"
        diff "alone/${outcome##*/}" "$outcome" || fail "$outcome differs from a run alone"
    done
}

# expect_jobs TRACE HABIT...: under the shim, a thread or child has a number after the name.
expect_jobs() {
    local habit
    scjmon events "$1" >events.txt
    for habit in "${@:2}"; do
        expect_equal "$(grep -Ec "handleAsyncEventCall $habit(_[0-9]+)* " events.txt)" \
            $((3 * loops[$habit])) "the number of jobs of $habit in $1"
    done
}

all=("${!loops[@]}")
script plain "${all[@]}"
compare alone env
cat alone/* >outcomes
expect_no_match outcomes 'no such habit|status (137|99)'

echo "under the shim"
compare shim scjmon record --auto -o shim.trace --
expect_jobs shim.trace "${all[@]}"

echo "with the probes"
script probes "${all[@]}"
compare unrecorded env LTTNG_HOME="$SCRATCH"
compare probes scjmon record -o probes.trace --
expect_jobs probes.trace "${all[@]}"

echo "with the runtime"
readelf -d "$BUILD/tests/harm/habits_runtime" >needed
expect_no_match needed libscj-probe
script runtime closefrom close_each main_ends
compare runtime scjmon record -o runtime.trace --

echo "with the probes in a plugin"
some=(dup2 title fork_ends main_ends terminated)
sanitized || some+=(cancel)
script plugin "${some[@]}"
compare plugin scjmon record -o plugin.trace --
expect_jobs plugin.trace "${some[@]}"

echo "there, to close LTTng's descriptors gets a warning, and harms nothing else"
expect_status 0 scjmon record -o closed.trace -- "${named[@]}" closefrom habits_plugin
expect_match err "warning: closefrom: it has closed LTTng's descriptors"
expect_match err 'exited with status 0'
# LTTng's thread then replaces them, and each new one has the lowest free number for a moment.
any_number='s/(open\(.*\)) = [0-9]+/\1 = N/'
diff <(sed -E "\$d; $any_number" alone/closefrom) <(sed -E "$any_number" out) ||
    fail "the output differs from a run alone"

echo "a program that is built with a sanitizer"
if sanitized; then
    left_out "ASan: this build's shim has a sanitizer of its own"
    exit
fi
unset ASAN_OPTIONS
sources=("$SOURCE"/tests/harm/{habits,descriptors,memory,processes,threads,jobs_plain}.c)
cc -D_GNU_SOURCE -fsanitize=address "${sources[@]}" -o habits_asan
PATH=.:$PATH
some=(mistakes vfork signals)
script asan "${some[@]}"
compare asan scjmon record --auto -o asan.trace --
expect_jobs asan.trace "${some[@]}"
