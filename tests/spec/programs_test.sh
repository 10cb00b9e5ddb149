#!/usr/bin/env bash
# SCJ programs of several shapes against text traces. Each translation gives the same findings.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
call=handleAsyncEventCall ret=handleAsyncEventRet

# A collision detector: a chain of releases, fanned out and joined through shared data.
cat >model.circus <<'END'
-- scjmon: latency: 1ms
channel frame, work, report : nat
channel finished : bool

process Pool = begin
  state [left : nat]
  @ mu X @ work?n -> left := n ; (mu Y @
      finished!(left == 1) -> left := left - 1 ; if left == 0 then X else Y fi)
end

safelet CDx = begin getSequencer = return := Once end
sequencer Once = begin end
mission Detect = begin
  state [out : Output]
  initialize = out := newM Output() ; out.register() ;
    register(newM Left(out), newM Right(out), Reducer, Input)
end

periodic handler Input = begin
  start 0 period 50ms
  handleAsyncEvent = ((frame?n -> Skip) startby 2ms ; Reducer.release()) endby 5ms
end
aperiodic handler Reducer = begin
  handleAsyncEvent = (work!2 -> release(Left, Right)) endby 10ms
end
aperiodic handler Left = begin
  state [next : ID]
  initial = h : ID @ next := h
  handleAsyncEvent = (finished?last -> if last then release() fi) endby 20ms
end
aperiodic handler Right = begin
  state [next : ID]
  initial = h : ID @ next := h
  handleAsyncEvent = (finished?last -> if last then next.release() fi) endby 20ms
end
aperiodic handler Output = begin
  state [count : nat]
  initial = count := 0
  handleAsyncEvent = (count := count + 1 ; report!count -> wait 0..1ms) endby 5ms
end
END
expect_status 0 scjmon lint model.circus
cycle() {
    at "$1.1" "$call Input" "frame 7" "release Reducer" "$ret Input"
    at "$1.5" "$call Reducer" "work 2" "release $2" "release $3" "$ret Reducer"
    at $(($1 + 1)) "$call Left" "$call Right"
    at $(($1 + 5)) "finished false by=$2" "$ret $2"
    at $(($1 + 9)) "finished true by=$3" "release Output by=$3" "$ret $3"
    at $(($1 + 10)) "$call Output" "report $4" "$ret Output"
}
{
    begin_program 1 CDx Once
    begin_mission 2 Detect Output Input Reducer Right Left
    at 9 "start_aeh "{Output,Reducer,Left,Right}
    at 10 "start_peh Input"
    cycle 10 Left Right 1
    cycle 60 Right Left 2
    cycle 110 Left Right 3
    at 130 "requestTermination Detect"
    end_mission 131 Detect Input Reducer Left Right Output
    end_program 132
    at 500 end
} >trace.txt
gives pass model.circus trace.txt
edited 's/report 2/report 5/' 'value Output 70.001'
edited 's/^70.002/72/' 'budget Output 71.001'
edited 's/^65.001/81/' 'deadline Right 80.502'
edited 's/^(69.000ms finished) true/\1 false/' 'value Left 69*'
edited '/^69.001|^70.00/d' 'order Left 69.002*'
edited 's/^2.004/2.0065/' 'order Input 2.005'
edited 's/^2.008ms.*/&\n2.0085ms register Stranger Detect/' 'order Stranger 2.0085'
edited 's/(getSequencerRet CDx CDx) Once/\1 Twice/' 'value CDx 1.003'
sed -n '/^65.000/,$p' trace.txt >late.txt
expect_equal "$(outcome model.circus late.txt)" pass "a trace that begins in mid-job"

# Two missions with handlers of their own and one in common, a cleanup, and two who ask to end.
cat >model.circus <<'END'
-- scjmon: latency: 1ms
channel level : nat
channel park
safelet Plant = begin end
sequencer Modes = begin
  state [stage : nat]
  initial = stage := 0
  getNextMission = res next : mission @ stage := stage + 1 ;
    if stage == 1 then next := Fill elif stage == 2 then next := Drain else next := null fi
end
mission Fill = begin
  initialize = register(Gauge, Pump)
  cleanup = (park -> Skip) startby 2ms ; return := true
end
mission Drain = begin initialize = register(Gauge) end
periodic handler Gauge = begin
  start 1ms period 10ms
  handleAsyncEvent = level?l -> if l == 0 or l == 9 then requestTermination() fi
end
periodic handler Pump = begin
  period 20ms
  handleAsyncEvent = Skip |~| requestTermination()
  cleanup = wait 0..1ms
end
END
{
    begin_program 1 Plant Modes
    begin_mission 2 Fill Pump Gauge
    echo $'10ms start_peh Gauge\n10ms start_peh Pump'
    at 10.1 "$call Pump" "$ret Pump"
    at 11.1 "$call Gauge" "level 4" "$ret Gauge"
    at 21.1 "$call Gauge" "level 5" "$ret Gauge"
    at 30.1 "$call Pump"
    at 31.1 "$call Gauge" "level 9" "requestTermination Fill by=Gauge" "$ret Gauge"
    at 32 "requestTermination Fill by=Pump" "$ret Pump"
    at 33 "done_handler "{Gauge,Pump} "cleanupCall Pump" "cleanupRet Pump"
    at 35 "cleanupCall Fill" park "cleanupRet Fill true" "done_mission Fill true"
    begin_mission 40 Drain Gauge
    at 45 "start_peh Gauge"
    at 46.1 "$call Gauge" "level 3" "$ret Gauge"
    at 50 "requestTermination Drain by=Operator"
    end_mission 51 Drain Gauge
    end_program 52
    at 500 end
} >trace.txt
gives pass model.circus trace.txt
edited '/^31.102/d' 'order Gauge 31.103*'
edited 's/^33.003/34.5/' 'budget Pump 34.002'
edited '/^33.00[23]/d' 'order Fill 35.003*'
edited 's/^35.00([123])/38.00\1/' 'start-by Fill 37'
edited 's/^46.1/47.5/' 'start-by Gauge 47'
edited 's/Drain/Fill/' 'value Modes 40.001*'
edited 's/(cleanupRet Fill) true/\1 false/' 'value Fill 35.002*'

# The paper's handlers, in its markup and in abstract time, with no safelet around them.
cat >anchor.tex <<'END'
Prose is passed over.
\begin{circus}
\circchannel input : \nat \\ \circchannel output : \boolean \\
\circchannel setBuffer, getBuffer : \seq \nat \\
\circperiodic\ Reader \circdef \circbegin\\
\circstart~0~\circperiod~P\\
\circstate\ [ah: ID]\\
\circinitial \circdef ah: ID @ this.ah := ah\\
\circhandleAsyncEvent \circdef ((input?x \then \Skip) \circstartby ID \circseq
  setBuffer!\langle x\rangle \then release() \circseq \circwait 0\upto PTB) \circendby PD\\
\circend\\
\circaperiodic\ Checker \circdef \circbegin\\
\circhandleAsyncEvent \circdef (getBuffer?b \then output!(b \in theSame) \then \Skip) \circendby AD\\
\circend
\end{circus}
END
cat >anchor.yaml <<'END'
model: anchor.tex
unit: 1ms
latency: 1
constants: {P: 10, ID: 2, PTB: 3, PD: 5, AD: 4, theSame: "{<1>}"}
unobserved: [setBuffer]
END
{
    at 0 "start_peh Reader" "start_aeh Checker"
    at 0.5 "$call Reader" "input 1" "release Checker" "$call Checker" "getBuffer <1>" "output true"
    at 1 "$ret "{Reader,Checker}
    at 10.5 "$call Reader"
} >trace.txt
gives pass anchor.yaml trace.txt
at 12.1 end >>trace.txt
gives 'start-by Reader 12' anchor.yaml trace.txt

# Many missions, each of which registers many handlers in any order.
mapfile -t handlers < <(seq -f H%.0f 40)
{
    printf 'periodic handler %s = begin period 1s end\n' "${handlers[@]}"
    echo "process All = register($(IFS=, && echo "${handlers[*]}"))"
    seq -f 'mission M%.0f = begin initialize = All end' 10
} >model.circus
{
    begin_program 1 S Q
    begin_mission 2 M7 "${handlers[@]:20}" "${handlers[@]:0:20}"
} >trace.txt
gives pass model.circus trace.txt
edited '/register H3 /d' 'order M7 2.044'

# The pacemaker's model, on its recordings.
pacemaker=$SOURCE/specs/pacemaker/pacemaker.circus
gives pass "$pacemaker" "$SOURCE/traces/pacemaker-healthy"
gives 'early AtrialPacer *' "$pacemaker" "$SOURCE/traces/pacemaker-short-pulse"
gives 'start-by AtrialPacer *; deadline AtrialPacer *' "$pacemaker" "$SOURCE/traces/pacemaker-long-pulse"
