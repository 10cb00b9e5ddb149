# cyclictest -t 2 -i 1000 -d 500, recorded with --auto. The bounds need a real-time kernel.
latency: 100us
handlers:
  cyclictest_1: {period: 1ms, deadline: 200us}
  cyclictest_2: {period: 1.5ms, deadline: 200us}
