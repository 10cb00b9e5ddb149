# scj-medium, in the patterns lockstep and selective. The bounds are wide enough for a desktop.
latency: 50ms
handlers:
  Reader:  {period: 300ms, deadline: 180ms}
  Checker: {kind: aperiodic, deadline: 120ms}
