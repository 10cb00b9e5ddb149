#!/usr/bin/env bash
# The framework's text decides the verdicts: a copy that is edited gives others.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"
call=handleAsyncEventCall ret=handleAsyncEventRet

# copy_with FILE SED-SCRIPT
copy_with() {
    rm -rf mine
    cp -r "$SOURCE/specs/framework" mine
    sed -i -E "$2" "mine/$1"
    ! cmp -s "mine/$1" "$SOURCE/specs/framework/$1" || fail "the edit changes nothing: $2"
}

echo 'handlers: {H: {period: 10ms, start_by: 1ms}}' >spec.yaml
{
    at 0 "start_peh H" "$call H"
    at 1 "$ret H"
    at 10 "$call H"
    at 19 "$ret H"
    at 19.5 "done_handler H"
} >trace.txt
gives pass spec.yaml trace.txt
gives pass spec.yaml trace.txt --framework "$SOURCE/specs/framework/"

# A bound.
copy_with PEHFW.circus 's|endby period ;|endby period / 2 ;|'
gives 'deadline H 15' spec.yaml trace.txt --framework mine

# A channel's place: the safelet is initialised after it has given its sequencer.
at 0 "getSequencerCall S" "getSequencerRet S S null" "safeletInitialize"{Call,Ret}" S" \
    end_safelet_app >moved.txt
at 0 "safeletInitialize"{Call,Ret}" S" "getSequencerCall S" "getSequencerRet S S null" \
    end_safelet_app >usual.txt
echo 'safelet S = begin end' >safelet.circus
copy_with SafeletFW.circus 's/@ (safeletInitializeCall.*) -> Execute ;/@ Execute ; \1 -> Skip ;/'
gives pass safelet.circus usual.txt
[[ $(outcome safelet.circus moved.txt) == 'order S '* ]] || fail 'the built-in framework allows it'
gives pass safelet.circus moved.txt --framework mine
[[ $(outcome safelet.circus usual.txt --framework mine) == 'order S '* ]] || fail 'the copy allows it'

# Read literally, the paper's PEHFW counts `endby period` from the last return.
rm -rf mine
cp -r "$SOURCE/specs/framework" mine
cat >mine/PEHFW.circus <<'END'
process PEHFW = id : ID @ begin
  state [start, period : nat]
  Execute = wait start ;
    ( (mu X @ (handleAsyncEventCall!id!id -> handleAsyncEventRet!id!id -> Skip) endby period ; X
              [] done_handler!id -> Skip)
      [| {| handleAsyncEventCall.id, done_handler.id |} |]
      (mu Y @ (handleAsyncEventCall!id!id -> wait period) startby 0 ; Y) /\ done_handler!id -> Skip)
  @ mu X @ start_peh?o!id?s?p -> (start := s ; period := p) ; Execute ; X
end
END
sed 's/^19.000/10.9/' trace.txt >shorter.txt
gives 'deadline H 11' spec.yaml trace.txt --framework mine
gives pass spec.yaml shorter.txt --framework mine

cat >mine/figure.tex <<'END'
\begin{circus}
\circprocess PEHFW \circdef id: ID \circspot \circbegin\\
\circstate PEHFWState == [start,period:\nat]\\
Jobs \circdef \circmu X @ (handleAsyncEventCall!id!id \then handleAsyncEventRet!id!id \then \Skip)
  \circendby period \circseq X \extchoice done\_handler!id \then \Skip\\
Releases \circdef \circmu Y @ (handleAsyncEventCall!id!id \then \circwait period) \circstartby 0 \circseq Y\\
\circspot \circmu X @ start\_peh?o!id?s?p \then (start := s \circseq period := p) \circseq
  \circwait start \circseq
  (Jobs \lpar \{\} | \lchanset handleAsyncEventCall.id, done\_handler.id \rchanset | \{\} \rpar
   Releases \circinterrupt done\_handler!id \then \Skip) \circseq X\\
\circend
\end{circus}
END
expect_status 2 scjmon lint spec.yaml --framework mine
expect_match err "^mine/figure.tex:2:.*defines 'PEHFW' twice: also at mine/PEHFW.circus:1"
rm mine/PEHFW.circus
gives 'deadline H 11' spec.yaml trace.txt --framework mine
gives pass spec.yaml shorter.txt --framework mine

rm mine/figure.tex
expect_status 2 scjmon check spec.yaml trace.txt --framework mine
expect_match err 'mine: the framework has no process PEHFW'
expect_status 2 scjmon check spec.yaml trace.txt --framework absent
expect_match err 'absent: the framework cannot be read'
copy_with PEHFW.circus 's/done_handler!id/done_handlr!id/'
expect_status 2 scjmon check spec.yaml trace.txt --framework mine
expect_match err "^mine/PEHFW.circus:[0-9]+:[0-9]+: .*done_handlr"
