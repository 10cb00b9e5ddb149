# What CI expects of the two recordings that it makes with ./dev rt.
cases:
  - spec: ../../specs/medium/medium.circus
    traces: ../../build/rt/traces/medium-lockstep
  - spec: ../../specs/medium/medium.circus
    traces: ../../build/rt/traces/medium-reader-deadline
    findings: [{kind: deadline, subject: Reader, count: 1}]
