#!/bin/bash
# A handler answers to the name that the program gave its thread, and to the one by its lineage.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# expect_jobs TRACE NAME=JOBS...
expect_jobs() {
    local pair
    for pair in "${@:2}"; do
        echo "handlers: {${pair%=*}: {kind: aperiodic}}" >spec.yaml
        expect_status 0 scjmon check spec.yaml "$1" --format json
        expect_json out ".handlers.${pair%=*}.jobs == ${pair#*=}"
    done
}

drafted() {
    scjmon infer "$1" | sed -nE 's/^  ([A-Za-z_0-9]+):$/\1/p' | xargs
}

record_auto plain threads
for trace in trace events.txt; do
    expect_jobs $trace plain_1=5 sensor=5 sensor_1=5 sensor_delay=5 servo_loop_2=5 servo_loop=5 t7th=5
    expect_equal "$(drafted $trace)" "plain plain_2_1 plain_4 sensor servo_loop_2 t7th_3" "the draft"
done
echo 'handlers: {sensor: {kind: aperiodic}}' >spec.yaml
expect_status 0 scjmon run --auto --live spec.yaml --format json --report live.json -- plain threads
expect_json live.json '.handlers.sensor.jobs == 5'
expect_status 0 scjmon stats trace
expect_match out '^sensor '

# The name also holds for the jobs before it was given.
record_auto plain late_name
expect_jobs trace imu=10 plain_1=10

# job TIME HANDLER NUMBER [RELEASER]: one of the shim's, which takes a millisecond.
job() {
    echo "$1ms release $2 true origin=$1ms ${4:+by=$4}"
    echo "$1.1ms handleAsyncEventCall $2 job=$3 release=$1ms open_ended=true"
    echo "$1.9ms handleAsyncEventRet $2 job=$3 open_ended=true"
}

# Two threads of one name, at once or one after the other.
workers() {
    echo "0 scj:names worker worker_1 app_1"
    echo "0 scj:names worker worker_2 app_2"
    for i in 1 2 3 4; do job $((i * 10)) app_1 $i; done
    [[ $1 == together ]] || echo "45ms done_handler app_1"
    for i in 1 2 3 4; do job $((i * 10 + 40)) app_2 $i app_1; done
}
workers together >together.txt
workers apart >apart.txt
expect_jobs together.txt worker_1=4 worker_2=4 app_2=4
expect_jobs apart.txt worker=8
expect_equal "$(drafted together.txt)" "worker_1 worker_2" "the draft"
echo 'handlers: {worker: {kind: aperiodic}}' >spec.yaml
expect_status 3 scjmon check spec.yaml together.txt
expect_match out 'several threads have the name worker.* worker_1 and worker_2'
echo 'handlers: {worker_2: {kind: aperiodic}}' >spec.yaml
expect_status 0 scjmon check spec.yaml together.txt
expect_match out 'released by worker_1'

# A name that comes too late for the first jobs gives no pass, and is not drafted.
{
    for ((i = 1; i <= 6000; i++)); do job $i app_1 $i; done
    echo "6001ms scj:names imu imu_1 app_1"
    job 6001 app_1 6001
} >late.txt
echo 'handlers: {imu: {kind: aperiodic}}' >spec.yaml
expect_status 3 scjmon check spec.yaml late.txt
expect_match out "first jobs of imu came before its thread's name.* call it app_1"
expect_equal "$(drafted late.txt)" app_1 "the draft"

# Nor is one that a thread has in only one of two processes.
{
    echo "0 scj:names imu imu_1 app_1 pid=1"
    for i in 1 2 3 4 5 6 7 8; do job $((i * 10)) app_1 $i | sed "s/\$/ pid=$((i % 2 + 1))/; s/ job=.//"; done
} >two.txt
expect_equal "$(drafted two.txt)" app_1 "the draft"

# mixed JOBS: a thread is named after the probe that it carries, which is silent for so many jobs.
mixed() {
    local i time
    echo "0 scj:names Control Control_1 app_1"
    for ((i = 1; i <= $1; i++)); do job $i app_1 $i; done
    for i in 1 2 3; do
        time=$(($1 + i))
        job $time app_1 $time | sed "2a $time.2ms release Control true\n$time.3ms handleAsyncEventCall Control job=$i\n$time.4ms handleAsyncEventRet Control job=$i"
    done
}
mixed 1 >mixed.txt
expect_jobs mixed.txt Control=3 Control_1=4
mixed 6000 >mixed.txt
echo 'handlers: {Control: {kind: aperiodic, deadline: 1ms}}' >spec.yaml
expect_status 3 scjmon check spec.yaml mixed.txt
expect_match out "Control is a handler's name and a thread's"

# Findings, and a missing handler's neighbours, have the given names too.
{
    echo "0 scj:names imu imu_1 app_1"
    job 10 app_1 1
} >one.txt
echo 'handlers: {imu: {kind: aperiodic, deadline: 500us}, ium: {kind: aperiodic}}' >spec.yaml
expect_status 1 scjmon check spec.yaml one.txt
expect_match out 'imu job 1 returned 400us late'
expect_match out 'ium never appears in the trace, which has imu$'
