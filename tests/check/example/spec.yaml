latency: 1ms
handlers:
  Control: {period: 10ms, deadline: 4ms}
  Alarm:   {kind: aperiodic, deadline: 5ms}
