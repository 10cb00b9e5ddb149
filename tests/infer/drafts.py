"""Runs infer, and holds each draft against check: it fails only if it says so, with the same
findings and the same figures.
"""
import json
import re
import subprocess
import sys
import tempfile
import unittest
from decimal import Decimal
from pathlib import Path

SCJMON = Path(sys.argv.pop(1)).resolve() / "bin/scjmon"
UNITS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}
US, MS = UNITS["us"], UNITS["ms"]


def nanoseconds(text):
    number, unit = re.fullmatch(r"([-\d.]+)([a-z]+)", text).groups()
    return int(Decimal(number) * UNITS[unit])


class DraftTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def assert_figures(self, comments, handler):
        self.assertIn(f"Observed: {handler['jobs']} job", comments)
        ranges = re.findall(r"; (latency|response|duration) (\S+) to (\S*s)", comments)
        self.assertTrue(ranges or not handler["jobs"])
        for what, *ends in ranges:
            for text, key in zip(ends, ("min", "max")):
                exact = handler[f"{what}_ns"][key]
                self.assertAlmostEqual(nanoseconds(text), exact, delta=abs(exact) / 2000)

    def trace(self, lines, heading=""):
        """Writes (time, line) pairs as a text trace."""
        trace = self.folder / "trace.txt"
        ordered = sorted(lines, key=lambda line: line[0])
        trace.write_text(heading + "".join(f"{time}ns {line}\n" for time, line in ordered))
        return trace

    def check(self, trace):
        """The report of the latest draft."""
        return json.loads(subprocess.run(
            [SCJMON, "check", "--format", "json", self.folder / "draft.yaml", trace],
            stdout=subprocess.PIPE).stdout)

    def draft_of(self, trace, *options):
        """Each handler's keys, with its "comments", the kinds of its "findings", and its "tight"
        bounds, whether they are in force or only offered."""
        self.text = draft = subprocess.check_output([SCJMON, "infer", trace, *options], text=True)
        (self.folder / "draft.yaml").write_text(draft)
        report = self.check(trace)
        told = re.findall(r"fails even this draft, with (\d+) finding", draft)
        self.assertEqual(sum(map(int, told)), report["finding_count"], draft)
        self.assertEqual(report["verdict"], "fail" if told else "pass", draft)
        for quoted in re.findall(r"#   (.*)", draft):
            self.assertIn(quoted, [finding["message"] for finding in report["findings"]])
        handlers = {}
        entry = r"((?:^  #.*\n)+)  (\w+):\n((?:    .*\n)+)"
        for comments, name, keys in re.findall(entry, draft, re.M):
            self.assert_figures(comments, report["handlers"][name])
            handlers[name] = dict(
                re.findall(r"^    (\w+): (\S*)", keys, re.M), comments=comments,
                tight={key: nanoseconds(bound) for key, bound in
                       re.findall(r"(deadline|start_by):.* (\S+)$", keys, re.M)},
                findings=[f["kind"] for f in report["findings"] if f["subject"] == name])
        self.assertTrue(handlers)
        return handlers
