# scj-pacemaker. Both missions use the same four handlers. The bounds need a real-time kernel.
latency: 500us
handlers:
  AtrialSensor:      {period: 1ms}
  VentricularSensor: {period: 1ms, start: 500us}
  AtrialPacer:       {kind: aperiodic, deadline: 4ms}
  VentricularPacer:  {kind: aperiodic, deadline: 4ms}
