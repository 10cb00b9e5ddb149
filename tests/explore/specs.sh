# shellcheck shell=bash
# Writes into the scratch folder the specs that the tests of simulate share.
cp "$SOURCE"/specs/medium/{medium,selective}.circus "$SOURCE/specs/pacemaker/pacemaker.circus" \
    "$SOURCE/specs/autopilot/autopilot.yaml" .

cat >list.yaml <<'END'
latency: 500us
handlers:
  Control: {period: 10ms, start: 2ms, deadline: 4ms, start_by: 1ms}
  Log:     {period: 25ms}
  Alarm:   {kind: aperiodic, deadline: 2ms, queue: 2}
END

cat >missions.circus <<'END'
-- scjmon: latency: 1ms
channel sample, report : nat
channel idle
safelet Plant = begin getSequencer = return := Modes end
sequencer Modes = begin
  state [resting : bool]
  initial = resting := true
  getNextMission = resting := not resting ; if resting then return := Rest else return := Work fi
end
mission Work = begin initialize = register(Sensor) ; register(Reporter) end
mission Rest = begin initialize = register(Idler) end
periodic handler Sensor = begin
  start 1ms period 10ms
  handleAsyncEvent = ((sample?x -> Skip) startby 3ms ; if x > 0 then Reporter.release() fi) endby 6ms
end
aperiodic handler Reporter = begin
  handleAsyncEvent = (report!1 -> wait 0..2ms) endby 8ms
end
periodic handler Idler = begin
  start 0 period 15ms
  handleAsyncEvent = (idle -> Skip) endby 5ms
end
END
