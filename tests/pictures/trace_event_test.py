"""The Trace Event export: its times, its window, and the rules that viewers rely on."""
import json
import pathlib
import subprocess
import sys
import tempfile
import unittest

sys.dont_write_bytecode = True
import scenario  # noqa: E402

SCJMON = pathlib.Path(sys.argv.pop(1)).resolve() / "bin" / "scjmon"


class Export(unittest.TestCase):
    def export(self, *options, alarm="Alarm", trace=None):
        """The events of each track, by its name, with times in whole nanoseconds."""
        with tempfile.TemporaryDirectory() as scratch:
            pathlib.Path(scratch, "spec.yaml").write_text(scenario.spec(alarm))
            done = subprocess.run(
                [SCJMON, "check", "spec.yaml", "-", "--format", "trace-event", *options],
                input=(trace or scenario.trace(alarm)).encode(), cwd=scratch,
                stdout=subprocess.PIPE, check=False)
        self.assertEqual(done.returncode, 1)
        document = json.loads(done.stdout, parse_float=lambda text: int(text.replace(".", "")))
        self.assertEqual(document["otherData"]["verdict"], "fail")
        events = document["traceEvents"]
        names = {e["tid"]: e["args"]["name"] for e in events if e["name"] == "thread_name"}
        tracks = {name: [e for e in events if e["tid"] == tid and e["ph"] != "M"]
                  for tid, name in names.items()}
        for track in tracks.values():
            spans = self.spans(track)
            self.assertTrue(all(a[2] <= b[1] for a, b in zip(spans, spans[1:])), "overlap")
        return tracks

    @staticmethod
    def spans(track):
        return [(e["name"], e["ts"], e["ts"] + e["dur"]) for e in track if e["ph"] == "X"]

    def test_whole_trace(self):
        tracks = self.export(alarm='A "b" \\ é')
        self.assertEqual(list(tracks),
                         ["findings", "gaps", 'A "b" \\ é', "Control", "Logger", "CPU 0"])
        self.assertEqual(len(self.spans(tracks["Control"])), 190)
        self.assertEqual(self.spans(tracks["gaps"]),
                         [("events may be missing", 1200000000, 1300000000)])

    def test_window(self):
        tracks = self.export("--window", "300.2ms..306ms")
        self.assertEqual(list(tracks), ["findings", "Alarm", "Control", "CPU 0"])
        self.assertEqual([(e["name"], e["ts"], e["args"]["at_ns"]) for e in tracks["findings"]],
                         [("deadline: Control", 304000000, 305047570)])
        release, job = tracks["Control"]
        self.assertEqual((release["ph"], release["ts"]), ("i", 300000000))
        self.assertEqual(job["args"], {"job": 31, "latency_ns": 47570, "response_ns": 5047570,
                                       "returned": True, "cpu": 0, "thread": None})
        self.assertEqual(self.spans(tracks["CPU 0"]),
                         [("Control", 300200000, 300548570), ("Alarm", 300548570, 304548570),
                          ("Control", 304548570, 305047570)])

    def test_a_late_window_has_its_own_findings(self):
        tracks = self.export("--window", "700ms..", "--max-findings", "1")
        self.assertEqual([e["ts"] for e in tracks["findings"]], [724000000])

    def test_a_job_that_never_returns(self):
        tracks = self.export(
            trace="0 start_peh Control\n1us handleAsyncEventCall Control\n5ms end\n")
        self.assertEqual(self.spans(tracks["Control"]), [("Control", 1000, 5000000)])
        self.assertFalse(tracks["Control"][-1]["args"]["returned"])


unittest.main()
