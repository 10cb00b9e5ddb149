"""What the text report tells a person: its words, its figures, and each fault once."""
import itertools
import json
import pathlib
import re
import subprocess
import sys
import tempfile
import unittest

SCJMON = pathlib.Path(sys.argv.pop(1)).resolve() / "bin" / "scjmon"
CHANNELS = r"handleAsyncEvent|start_[pa]eh|done_handler|requestTermination|release \w+ true"


def check(spec, events, *options, name="spec.yaml"):
    """Events are pairs of a time in milliseconds and the rest of the line."""
    trace = "".join(f"{round(time * 1e6)}ns {text}\n"
                    for time, text in sorted(events, key=lambda event: event[0]))
    with tempfile.TemporaryDirectory() as folder:
        pathlib.Path(folder, name).write_text(spec)
        done = subprocess.run([SCJMON, "check", name, "-", *options], cwd=folder, input=trace,
                              capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1, 3), done.stderr
    return done.stdout


def as_json(spec, events):
    return json.loads(check(spec, events, "--format", "json"))


def headings(report):
    return re.findall(r"^spec.yaml:\d+:\d+: (.*)", report, re.MULTILINE)


def job(name, call, end, release=None):
    stated = "" if release is None else f" release={round(release * 1e6)}ns"
    return [(call, f"handleAsyncEventCall {name} cpu=0{stated}"),
            (end, f"handleAsyncEventRet {name} cpu=0")]


def loop(name, periods, start=0, late=None, lengths=None, stated=True, skips=False):
    """Every 10 ms. `late` and `lengths` hold the exceptions, by the period's number from 1."""
    events, free = [] if stated else [(start, f"start_peh {name}")], 0
    for number in range(1, periods + 1):
        release = start + 10 * (number - 1)
        if skips and release < free:
            continue
        call = max(release + (late or {}).get(number, 0.05), free + 0.01)
        free = call + (lengths or {}).get(number, 1)
        events += job(name, call, free, release if stated else None)
    return events


class Words(unittest.TestCase):
    SPEC = 'handlers: {"a, b": {kind: aperiodic}}'
    EVENTS = [(0, 'start_aeh "a, b"'), (1, 'release "a, b" true by=main'),
              *job('"a, b"', 2, 3), (4, 'handleAsyncEventRet "a, b"')]

    def test_a_list_has_no_channel_names(self):
        report = check(self.SPEC, self.EVENTS)
        self.assertEqual(re.findall(r'ms   "a, b" (.*)', report),
                         ["started", "released by main", "called", "returned",
                          "returned  <- refused"])
        self.assertIn('allowed:  "a, b" released, the mission asked to end, "a, b" done\n', report)
        for form in "text", "junit", "html":
            self.assertNotRegex(check(self.SPEC, self.EVENTS, "--format", form), CHANNELS)

    def test_json_keeps_them(self):
        finding = as_json(self.SPEC, self.EVENTS)["findings"][0]
        self.assertEqual(finding["message"],
                         "a, b: 'handleAsyncEventRet \"a, b\"' is not allowed here")
        self.assertEqual(finding["before"][1]["event"], 'release "a, b" true')

    def test_a_model_keeps_them(self):
        model = "periodic handler A = begin start 0 period 10ms handleAsyncEvent = Skip end"
        self.assertIn("ms   handleAsyncEventCall A\n",
                      check(model, loop("A", 3, lengths={2: 12}), name="spec.circus"))

    def test_a_wrong_value_is_named(self):
        report = check("handlers: {A: {period: 10ms}}", [(0, "start_peh A _ 0ms 20ms")])
        self.assertIn("'A started (start 0ns, period 20ms)' has the wrong value", report)
        self.assertRegex(report, r"allowed: .*A started \(start 0ns, period 10ms\)")


class Figures(unittest.TestCase):
    SPEC = "handlers: {A: {period: 10ms, deadline: 4ms}, Slow: {period: 1s}}"

    def test_a_table_has_one_unit(self):
        table = check(self.SPEC, loop("A", 3) + job("Slow", 2, 3, 2)).splitlines()[:4]
        self.assertEqual(re.findall(r"\((.s)\)", table[0]), ["ms", "ms"])
        points = [[found.start() for found in re.finditer(r"\.", row)] for row in table[2:]]
        self.assertEqual(len(points[0]), 8)
        self.assertEqual(points[0], points[1])

    def test_the_least_excess_shows(self):
        report = check(self.SPEC, loop("A", 3, lengths={2: 3.950001}))
        self.assertIn("returned 1ns late", report)
        self.assertRegex(report, r" 14\.000000ms   <- due\n +14\.000001ms   A returned")
        self.assertRegex(report, r" 4\.000001 +4\.000000 +-0\.000001  FAIL")

    def test_a_refused_event_differs_from_the_one_before(self):
        report = check(self.SPEC, job("A", 0, 1, 0) + [(1.00002, "handleAsyncEventRet A")])
        self.assertRegex(report, r" 1\.00000ms   A returned\n +1\.00002ms   A returned  <- refused")

    def test_instants_are_rounded_unless_they_are_close(self):
        events = [(1234.567891, "lost 1300.000004ms"), (2000.000001, "lost 2000.000003ms"),
                  *job("A", 2100.123456, 2101.123456), (2102, "end")]
        report = check(self.SPEC, events)
        self.assertIn("from 1.234568s to 1.3s\n", report)
        self.assertIn("from 2.000000001s to 2.000000003s\n", report)

    def test_notes_are_rounded_for_people_only(self):
        events = [(time, f"{text} open_ended=true") for time, text in job("A", 1.234567, 2.345678)]
        events.append((500, "end"))
        self.assertIn("fell silent at 2.346ms", check(self.SPEC, events))
        self.assertIn("fell silent at 2.345678ms", as_json(self.SPEC, events)["notes"][0])


class Faults(unittest.TestCase):
    def test_one_late_wake_up_is_one_fault(self):
        for bounds, stated, skips, number, delay, length in itertools.product(
                ("", ", deadline: 4ms", ", start_by: 1ms", ", deadline: 4ms, start_by: 1ms"),
                (False, True), (False, True), (1, 11), (12, 33), (1, 3.9)):
            with self.subTest(bounds=bounds, stated=stated, skips=skips, number=number,
                              delay=delay, length=length):
                events = loop("A", 40, late={number: delay}, stated=stated, skips=skips,
                              lengths=dict.fromkeys(range(41), length))
                report = check(f"handlers: {{A: {{period: 10ms{bounds}}}}}", events)
                self.assertEqual(len(headings(report)), 1, report)
                self.assertRegex(report, r"FAIL: 1 (fault|finding) ")

    def test_a_release_that_is_stated_late_is_one_fault(self):
        releases = [10 * k for k in range(10)] + [127] + [10 * k for k in range(13, 30)]
        events = [event for at in releases for event in job("A", at + 0.05, at + 1, at)]
        self.assertIn("FAIL: 1 fault (1 period) with 2 findings",
                      check("handlers: {A: {period: 10ms}}", events))

    def test_what_followed_is_told_under_it(self):
        spec = "handlers: {A: {period: 10ms, deadline: 4ms, start_by: 1ms}}"
        events = loop("A", 40, late={11: 33, 31: 3.5})
        report = check(spec, events)
        self.assertEqual(len(headings(report)), 2)
        self.assertIn("as a result:  A missed its deadline 4 times from 104ms to 134ms, in jobs 11 "
                      "to 14; at worst by 30ms, in job 11\n", report)
        self.assertIn(" A was called late 3 times from 111ms to 131ms, in jobs 12 to 14;", report)
        self.assertIn("FAIL: 2 faults (2 start-by) with 10 findings in", report)
        self.assertEqual(as_json(spec, events)["finding_count"], 10)
        self.assertIn("FAIL: 10 findings (5 deadline, 5 start-by), the first 3 from 1 fault, in",
                      check(spec, events, "--max-findings", "3"))

    def test_like_faults_fold(self):
        spec = "handlers: {A: {period: 10ms, deadline: 2ms}, B: {period: 10ms, deadline: 2ms}}"
        in_a_row = {**dict.fromkeys(range(21, 321), 2.5), 77: 3.45}
        scattered = dict.fromkeys(range(3, 400, 4), 2.45)
        events = loop("A", 400, lengths=in_a_row) + loop("B", 400, 5, {50: 1.5}, scattered)
        report = check(spec, events)
        self.assertEqual([heading.split(" returned")[0] for heading in headings(report)],
                         ["deadline: B job 3", "deadline: A job 21", "deadline: B job 50"])
        self.assertIn("A missed its deadline 300 times from 202ms to 3.192s, in jobs 21 to 320; "
                      "at worst by 1.5ms, in job 77\n", report)
        self.assertIn("B missed its deadline 100 times from 27ms to 3.987s, in jobs 3, 7, 11, 15 "
                      "... 399;", report)
        self.assertEqual(len(as_json(spec, events)["findings"]), 401)
        self.assertLess(check(spec, events, "--format", "junit").count("\n"), 100)


class Releasers(unittest.TestCase):
    SPEC = "handlers: {C: {kind: aperiodic, deadline: 4ms, start_by: 1ms}}"

    @staticmethod
    def consumer(releasers, late=None):
        """As the shim logs it: each release just before its call."""
        events = []
        calls = loop("C", len(releasers), late=late)
        for k, by in enumerate(releasers):
            release = f"release C true origin={10 * k}ms" + (f" by={by}" if by else "")
            events += [(calls[2 * k][0] - 0.002, release), *calls[2 * k:2 * k + 2]]
        return events

    def test_a_late_call_names_its_own_releaser(self):
        events = self.consumer(["P", "P", "Q", "P", "P", "P", None, "P"], {3: 33})
        report = check(self.SPEC, events)
        self.assertEqual(headings(report), [
            "start-by: C job 3 was called 32ms late, where 1ms is allowed; released by Q"])
        self.assertRegex(report, r" 20\.000ms   C released by Q\n +21\.000ms   <- due")
        self.assertIn(" 10.000ms   C released by P\n", report)
        self.assertIn("C is released by P (6), Q (1), unknown (1)\n", report)
        self.assertEqual(as_json(self.SPEC, events)["handlers"]["C"]["released_by"],
                         [{"name": "P", "releases": 6}, {"name": "Q", "releases": 1}])

    def test_a_call_that_never_comes_names_it_too(self):
        events = self.consumer(["P"]) + [(10, "release C true by=Q"), (11, "release C true by=R")]
        for bound in "start_by", "deadline":
            report = check(f"handlers: {{C: {{kind: aperiodic, {bound}: 2ms}}}}",
                           events + [(50, "end")])
            self.assertRegex(headings(report)[0], "was not called by 12ms.*; released by Q$")

    def test_many_releasers_are_bounded(self):
        events = self.consumer([f"T{i}" for i in range(500)] + ["T7"])
        self.assertIn("C is released by T7 (2), T0 (1), T1 (1), others (497)\n",
                      check(self.SPEC, events))
        self.assertEqual(len(as_json(self.SPEC, events)["handlers"]["C"]["released_by"]), 32)


unittest.main()
