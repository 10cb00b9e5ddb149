format: 1
baseline: baseline.json
tolerance: {p99: 10% + 50us, max: 2.5%}
cases:
  - {spec: control.yaml, traces: [good, "none*"], verdict: pass}
  - name: late
    spec: control.yaml
    traces: late
    tolerance: 1ms
    findings: [{kind: deadline, subject: Control, count: 1..2}, {kind: period, count: 0..}]
