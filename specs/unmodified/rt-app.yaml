# rt-app traces/rt-app.json, recorded with --auto on one CPU. The bounds need a real-time kernel.
handlers:
  control_1:      {period: 10ms, deadline: 2ms, start_by: 100us}
  planner_2:      {period: 40ms, deadline: 8ms, start_by: 2ms}
  logger_3_sleep: {kind: aperiodic, deadline: 10ms}
