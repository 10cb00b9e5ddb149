# The recordings in this folder, with all that the monitor must find in them and nothing else.
baseline: baseline.json
tolerance: 10% + 50us
cases:
  # Healthy, against handler lists and against models.
  - spec: ../specs/medium/medium.yaml
    traces: [medium-lockstep, medium-selective]
  - spec: ../specs/medium/overlap.yaml
    traces: [medium-overlap, medium-selective-overlap]
  - spec: ../specs/medium/medium.circus
    traces: medium-lockstep
  - spec: ../specs/medium/selective.circus
    traces: medium-selective
  - spec: ../specs/medium/overlap-model.yaml
    traces: medium-overlap
  - spec: ../specs/medium/selective-overlap-model.yaml
    traces: medium-selective-overlap
  - spec: ../specs/pacemaker/pacemaker.yaml
    traces: pacemaker-healthy
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-healthy
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-healthy
  - spec: ../specs/unmodified/cyclictest.yaml
    traces: cyclictest
  - spec: ../specs/unmodified/rt-app.yaml
    traces: rt-app

  # The medium's faults that a handler list shows.
  - spec: ../specs/medium/medium.yaml
    traces: [medium-overrun, medium-reader-deadline]
    findings: [{kind: deadline, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-checker-deadline
    findings: [{kind: deadline, subject: Checker, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-late-start
    findings: [{kind: start-by, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-drift
    findings: [{kind: start-by, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-early-call
    findings: [{kind: period, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-shifted-grid
    findings:
      - {kind: deadline, subject: Reader, count: 1}
      - {kind: period, subject: Reader, count: 1}
  - spec: ../specs/medium/overlap.yaml
    traces: medium-lost-release
    findings: [{kind: start-by, subject: Checker, count: 3}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-out-of-order
    findings: [{kind: order, subject: Checker, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-extra-run
    findings: [{kind: order, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-early-cleanup
    findings: [{kind: order, subject: MediumMission, count: 1}]
  - spec: ../specs/medium/medium.yaml
    traces: medium-forbidden-allocation
    findings: [{kind: memory, subject: MediumMission, count: 1}]

  # Those inside a job pass the list, and need the model.
  - spec: ../specs/medium/medium.yaml
    traces: "medium-{late-input,late-output,reader-budget,checker-budget,wrong-output}"
  - spec: ../specs/medium/medium.circus
    traces: medium-late-input
    findings: [{kind: start-by, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-late-output
    findings: [{kind: start-by, subject: Checker, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-reader-budget
    findings: [{kind: budget, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-checker-budget
    findings: [{kind: budget, subject: Checker, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-wrong-output
    findings: [{kind: value, subject: Checker, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-reader-deadline
    findings: [{kind: deadline, subject: Reader, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-checker-deadline
    findings: [{kind: deadline, subject: Checker, count: 1}]
  - spec: ../specs/medium/medium.circus
    traces: medium-overrun
    findings:
      - {kind: budget, subject: Reader, count: 1}
      - {kind: deadline, subject: Reader, count: 1}
  - spec: ../specs/medium/medium.circus
    traces: medium-forbidden-allocation
    findings: [{kind: memory, subject: MediumMission, count: 1}]

  # The pacemaker's faults. On one CPU, one sensor's overrun delays the other.
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-short-pulse
    findings: [{kind: early, subject: AtrialPacer, count: 1}]
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-long-pulse
    findings:
      - {kind: start-by, subject: AtrialPacer, count: 1}
      - {kind: deadline, subject: AtrialPacer, count: 1}
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-overrun
    findings:
      - {kind: deadline, subject: AtrialSensor, count: 1}
      - {kind: start-by, subject: VentricularSensor, count: 1}
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-forbidden-allocation
    findings: [{kind: memory, subject: PacemakerSequencer, count: 1}]
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-extra-run
    findings: [{kind: order, subject: AtrialSensor, count: 1}]
  - spec: ../specs/pacemaker/pacemaker.circus
    traces: pacemaker-early-cleanup
    findings: [{kind: order, subject: Tracking, count: 1}]

  # The autopilot's faults. The hog delays the nine tasks that must start within 5 ms.
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-hog
    findings: [{kind: start-by, count: 9}]
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-long-job
    findings: [{kind: deadline, subject: DriveServos, count: 1}]
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-backlog
    findings:
      - {kind: deadline, subject: Report, count: 3}
      - {kind: start-by, subject: Report, count: 3}
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-late-start
    findings: [{kind: start-by, subject: Stabilise, count: 1}]
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-drift
    findings: [{kind: start-by, subject: Stabilise, count: 11}]
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-early-call
    findings: [{kind: period, subject: Stabilise, count: 1}]
  - spec: ../specs/autopilot/autopilot.yaml
    traces: autopilot-dead-task
    findings: [{kind: period, subject: CheckFailsafe, count: 1}]
