"""infer's memory does not grow with the length of a trace."""
import os
import subprocess
import unittest

from drafts import SCJMON, DraftTest

# Each program prints job k, whose millisecond begins at microsecond t.
SHAPES = {
    "a timer that is started again and again": """
        if (k % 50 == 0) print t "us start_peh A M 0 1ms"
        print t + 9 "us handleAsyncEventCall A open_ended=true tid=" k % 100 + 1 " release=" t "us"
        print t + 90 "us handleAsyncEventRet A open_ended=true tid=" k % 100 + 1
        if (k % 50 == 49) print t + 91 "us done_handler A" """,
    "other people's events": """
        fields = " .count=" k " .task=" k % 2
        print t + k % 7 "us job_start" fields; print t + 90 "us job_end" fields""",
    "a heartbeat": """print t + k % 7 "us tick" """}


class Memory(DraftTest):
    def peak_kib(self, shape, jobs):
        trace = self.folder / "trace.txt"
        with trace.open("w") as out:
            program = f"BEGIN {{ for (k = 0; k < {jobs}; k++) {{ t = k * 1000; {shape} }} }}"
            subprocess.run(["awk", program], stdout=out, check=True)
        # A sanitizer would otherwise hold on to what is freed.
        options = os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=0"
        peak = self.folder / "peak"
        draft = subprocess.check_output(
            ["/usr/bin/time", "-f", "%M", "-o", peak, SCJMON, "infer", trace], text=True,
            env=dict(os.environ, ASAN_OPTIONS=options))
        self.assertRegex(draft, "period: [12]ms")
        return int(peak.read_text())

    def test_peak_memory(self):
        for name, shape in SHAPES.items():
            with self.subTest(name):
                self.assertLess(self.peak_kib(shape, 600000) - self.peak_kib(shape, 20000), 2048)


unittest.main()
