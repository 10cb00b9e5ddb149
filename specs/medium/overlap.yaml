# scj-medium, in the patterns overlap and selective-overlap: the Checker may outlast the cycle.
latency: 50ms
handlers:
  Reader:  {period: 300ms, deadline: 180ms}
  Checker: {kind: aperiodic, deadline: 600ms}
