#!/usr/bin/env bash
# scjmon run: how the command ends, what is kept, and what is left behind.
# shellcheck source=../record/common.sh
source "$(dirname "$0")/../record/common.sh"
# shellcheck source=../plugin/common.sh
source "$SOURCE/tests/plugin/common.sh"

echo 'handlers: {A: {kind: aperiodic, deadline: 60s}}' >wide.yaml
echo 'handlers: {A: {kind: aperiodic, deadline: 20ms}}' >tight.yaml

echo "the status is the verdict's, and the report has the command's"
expect_status 0 scjmon run wide.yaml -- record_subject A jobs 3 exit 7
expect_match out '^command: record_subject exited with status 7$'
expect_match out '^A +3 '
expect_tidy

echo "the command's output stays out of a report for programs, and -o keeps the recording"
expect_status 1 scjmon run tight.yaml --format json -o kept -- \
    record_subject A clock call sleep 50 return
expect_match err '^clock '
expect_json out '.command == {name: "record_subject", exit_status: 0, signal: null}'
expect_json out '.origin | test("^20..-..-..T..:..:..[.][0-9]{9}Z$")'
jq .findings out >from-run
expect_status 1 scjmon check tight.yaml kept --format json
expect_equal "$(jq .findings out)" "$(<from-run)" "what check finds"

echo "a crash in mid-job"
expect_status 1 scjmon run tight.yaml --format json -- record_subject A call sleep 50 raise 11
expect_json out '.command.signal == 11 and .command.exit_status == null'
expect_json out '.findings | length == 1 and .[0].kind == "deadline" and .[0].at_ns == null'
expect_tidy

echo "Ctrl-C: the job that it cuts short is not blamed, though the recording outlasts its deadline"
echo 'handlers: {A: {kind: aperiodic, deadline: 4s}}' >spec.yaml
start env --default-signal scjmon run spec.yaml -- sh -c \
    "trap 'sleep 4.2' INT; record_subject A jobs 2 call touch up await never; exit"
wait_until test -e up
kill -INT "$started"
expect_end 0
expect_match out '^A +3 '
expect_tidy

echo "the tracepoints that a spec binds are recorded without being asked for"
cat >bound.yaml <<'END'
handlers:
  B:
    period: 60s
    events:
      call:   {name: "lttng_ust_tracef:event", where: {msg: in, procname: record_subject}}
      return: {name: "lttng_ust_tracef:event", where: {msg: out}}
END
expect_status 0 scjmon run bound.yaml -- record_subject A say in say out
expect_match out '^B +1 '

echo "releases alone make no pass: not live, nor in the plugin"
cat >uncalled.yaml <<'END'
handlers:
  B:
    kind: aperiodic
    events:
      release: {name: "lttng_ust_tracef:event", where: {msg: go}}
      call:    {name: "lttng_ust_tracef:event", where: {msg: in}}
      return:  {name: "lttng_ust_tracef:event", where: {msg: out}}
END
expect_status 3 scjmon run uncalled.yaml --live -o uncalled -- record_subject A say go say begin
expect_match out '^doubt: uncalled.yaml:6: a binding of B matches nothing'
babeltrace uncalled -c sink.scj.check -p 'spec="uncalled.yaml"' >out
expect_match out '^doubt: uncalled.yaml:6: a binding of B matches nothing'
expect_match out '^INCONCLUSIVE'

echo "errors"
echo 'handlers: {A: {perod: 1s}}' >wrong.yaml
expect_status 2 scjmon run wrong.yaml -- touch started
[[ ! -e started ]] || fail "the command ran in spite of a wrong spec"
expect_status 2 scjmon run wide.yaml -- false
expect_match err 'false exited with status 1, and nothing was recorded'
expect_status 2 scjmon run wide.yaml -- ./absent
expect_match err 'absent'
expect_tidy

if ((EUID == 0)); then
    echo "without root"
    mkdir bin lib
    cp "$BUILD/bin/scjmon" "$BUILD/tests/record/record_subject" bin
    cp -P "$BUILD"/lib/libscj-probe.so* lib
    chmod -R a+rX .
    expect_status 1 setpriv --reuid nobody --regid nogroup --clear-groups \
        env "LD_LIBRARY_PATH=$SCRATCH/lib" bin/scjmon run tight.yaml -- \
        bin/record_subject A call sleep 50 return
    expect_match out 'deadline: A job 1 returned .* late'
    expect_tidy
else
    left_out "a run as another user: only root can switch users"
fi
