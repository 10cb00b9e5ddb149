# scj-autopilot. Its tasks share one CPU and are released together, so a task's start_by covers the
# work of those above it. The bounds need a real-time kernel.
latency: 5ms
handlers:
  ReceiveRadio:    {period: 25ms}
  ForwardRadio:    {period: 25ms}
  SelectMode:      {period: 25ms}
  SampleAttitude:  {period: 25ms}
  Stabilise:       {period: 50ms, deadline: 20ms}
  SendCommands:    {period: 50ms, deadline: 20ms}
  ReceiveCommands: {period: 50ms, deadline: 20ms}
  CheckFailsafe:   {period: 50ms, deadline: 20ms}
  DriveServos:     {period: 50ms, deadline: 20ms}
  Report:          {period: 100ms, start_by: 40ms}
  ReceiveGps:      {period: 250ms, start_by: 40ms}
  Navigate:        {period: 250ms, start_by: 40ms}
  HoldAltitude:    {period: 250ms, start_by: 40ms}
  ControlClimb:    {period: 250ms, start_by: 40ms}
