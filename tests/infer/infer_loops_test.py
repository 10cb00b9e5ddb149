"""infer on loops whose period, clock and overrun policy are known, and on every recording."""
import itertools
import random
import re
import unittest
from pathlib import Path

from drafts import MS, US, DraftTest

SOURCE = Path(__file__).resolve().parents[2]
FORMS = ("stated", "bare", "bound", "one-shot")
PERIODS = {
    "10ms": 1e7, "12.5ms": 1.25e7, "1.234ms": 1234e3, "60Hz": 1e9 / 60, "144Hz": 1e9 / 144,
    "3kHz": 1e9 / 3000, "1.5kHz": 1e9 / 1500, "256/48000s": 256e9 / 48000,
    "1024/48000s": 1024e9 / 48000, "512/44100s": 512e9 / 44100, "480/44100s": 480e9 / 44100,
    "1001/30000s": 1001e9 / 30000}


def loop(form, period, jobs=600, jitter=20 * US, policy="keep", overruns=None, delay=None, pid=1):
    """(time, line) pairs. `overruns` gives some jobs' lengths in periods; `delay` adds to calls."""
    dice = random.Random(f"{form} {period} {pid}")
    lines, release, end = [], 1.7 * MS, 0
    for k in range(jobs):
        call = round(max(release + dice.random() * jitter + (delay(k) if delay else 0), end + 200))
        end = call + round(period * (overruns or {}).get(k, dice.uniform(0.05, 0.15)))
        stated = f" release={round(release)}ns" if form in ("stated", "one-shot") else ""
        if form == "one-shot":
            lines.append((call - 1, f"release A true origin={round(release)}ns"))
        if form == "bound":
            lines += [(call, "A_begin"), (end, "A_end")]
        else:
            lines += [(call, "handleAsyncEventCall A" + stated), (end, "handleAsyncEventRet A")]
        release += period
        while policy == "skip" and release < end:
            release += period
        if policy.startswith("restart") and release < end:
            release = end + (period if policy == "restart later" else 0)
    return [(time, f"{line} pid={pid}") for time, line in lines]


class Drafts(DraftTest):
    def draft(self, lines, *options):
        return self.draft_of(self.trace(lines), *options)["A"]

    def assert_grid(self, entry, period, drifts=False, overrun=None):
        self.assertEqual((entry.get("period"), "drift" in entry, entry.get("overrun")),
                         (period, drifts, overrun), entry)

    def test_recordings(self):
        traces = [path for path in sorted((SOURCE / "traces").iterdir()) if path.is_dir()]
        self.assertGreater(len(traces), 30)
        for trace in traces:
            with self.subTest(trace.name):
                for entry in self.draft_of(trace, "--margin", "0").values():
                    self.assertNotIn("drift", entry)

    def test_periods_as_people_write_them(self):
        for (written, period), form in itertools.product(PERIODS.items(), FORMS):
            with self.subTest(written, form=form):
                entry = self.draft(loop(form, period, jitter=period / 500))
                self.assert_grid(entry, written)
                self.assertEqual(entry["findings"], [])
                self.assertLess(entry["tight"]["start_by"], period / 250)

    def test_a_rate_that_the_program_rounds(self):
        for period, written, meant in ((16667 * US, "16.667ms", "60Hz"),
                                       (21333333, "21.333333ms", "1024/48000s")):
            entry = self.draft(loop("stated", period))
            self.assert_grid(entry, written)
            self.assertIn(f"Its period is {meant}, but", entry["comments"])

    def test_a_stated_period_next_to_a_round_one(self):
        self.assert_grid(self.draft(loop("stated", 10001 * US)), "10.001ms")

    def test_stamps_in_whole_microseconds(self):
        lines = [(time // US * US, line) for time, line in loop("bound", 1e9 / 3000, jitter=0)]
        self.assert_grid(self.draft(lines), "3kHz")

    def test_delays_are_no_drift(self):
        delays = {"from half-way": lambda k: (k > 300) * 25 * US,
                  "much, from half-way": lambda k: (k > 300) * MS,
                  "in turns": lambda k: k % 2 * 2 * MS,
                  "one in three": lambda k: (k % 3 == 0) * MS,
                  "for a while": lambda k: (200 < k < 240) * 4 * MS,
                  "while warming up": lambda k: 500 * US / (1 + k)}
        for (name, delay), jobs in itertools.product(delays.items(), (6, 7, 600)):
            with self.subTest(name, jobs=jobs):
                entry = self.draft(loop("bound", 10 * MS, jobs, delay=delay))
                self.assert_grid(entry, "10ms")
                self.assertEqual(entry["findings"], [])

    def test_a_late_first_call(self):
        entry = self.draft(
            loop("bound", 10 * MS, 6100, jitter=0, delay=lambda k: (k == 0) * 1500 * US),
            "--margin", "0")
        self.assertEqual(entry["findings"], [])
        self.assertIn(entry["start_by"], ("1.5ms", "1.6ms"))

    def test_a_loop_that_always_sleeps_as_long(self):
        dice, lines, release = random.Random(1), [], 0
        for _ in range(40):
            end = release + MS + dice.randint(-2 * US, 2 * US)
            lines += [(release + 10, f"release A true origin={release}ns"),
                      (release + 20, f"handleAsyncEventCall A release={release}ns"),
                      (end, "handleAsyncEventRet A")]
            release = end + 24 * MS
        entry = self.draft(lines)
        self.assertEqual(entry["kind"], "aperiodic")
        self.assertIn("about every 25ms", entry["comments"])

    def test_calls_at_random_are_aperiodic(self):
        for seed in range(10):
            dice = random.Random(seed)
            calls = itertools.accumulate(round(dice.expovariate(1e-7)) + 20 for _ in range(50))
            lines = [line for call in calls for line in ((call, "A_begin"), (call + 9, "A_end"))]
            self.assertEqual(self.draft(lines)["kind"], "aperiodic")

    def test_extra_calls_between_periodic_ones(self):
        extra = [(k * 70 * MS + 6 * MS + offset, name)
                 for k in range(80) for offset, name in ((0, "A_begin"), (US, "A_end"))]
        entry = self.draft(loop("bound", 10 * MS) + extra)
        self.assertEqual((entry.get("kind"), entry["findings"]), ("aperiodic", []))

    def test_the_shortest_queue(self):
        for queue in (1, 2, 3, 11):
            lines = [(0, "start_aeh A"), (MS - US, "release A true")]
            lines += [(MS + (k + 1) * US, "release A true") for k in range(queue + 20)]
            for k in range(1, queue + 2):
                lines += [(k * MS, "handleAsyncEventCall A"),
                          (k * MS + 900 * US, "handleAsyncEventRet A")]
            entry = self.draft(lines)
            self.assertEqual((int(entry.get("queue", 1)), entry["findings"]), (queue, []))

    def test_another_clock(self):
        for written, ppm, form in itertools.product(
                ("10ms", "60Hz", "256/48000s"), (-24, 137), FORMS):
            with self.subTest(written, ppm=ppm, form=form):
                entry = self.draft(loop(form, PERIODS[written] * (1 + ppm / 1e6), 4000))
                self.assert_grid(entry, written, drifts=True)
                self.assertEqual(entry["findings"], [])
                said = re.search(r"are (\S+) ppm (longer|shorter)", entry["comments"])
                self.assertAlmostEqual(float(said[1]), abs(ppm), delta=1)
                self.assertEqual(said[2], "longer" if ppm > 0 else "shorter")
                self.assertTrue(1.5 <= float(entry["drift"][:-3]) / abs(ppm) < 1.7, entry)
                self.assertLess(entry["tight"]["start_by"], 50 * US)

    def test_a_drift_from_few_jobs_is_wide(self):
        entry = self.draft(loop("stated", 1e7 * (1 + 12.3e-6), 100))
        self.assertEqual((entry["period"], entry["drift"]), ("10ms", "100ppm"))

    def test_a_drift_that_only_a_long_trace_shows(self):
        entry = self.draft(loop("bound", 1e6 * (1 + 1.5e-6), 100000))
        self.assert_grid(entry, "1ms", drifts=True)
        self.assertIn("1.5 ppm longer", entry["comments"])
        self.assertEqual(entry["findings"], [])

    def test_a_clock_for_each_process(self):
        entry = self.draft(loop("bound", 1e7 * (1 + 20e-6), 3000, pid=1) +
                           loop("bound", 1e7 * (1 - 40e-6), 3000, pid=2))
        self.assert_grid(entry, "10ms", drifts=True)
        self.assertIn("40 ppm shorter", entry["comments"])
        self.assertEqual(entry["findings"], [])

    def test_overrun_policies(self):
        policies = {"keep": None, "skip": "skip", "restart": "restart", "restart later": "restart"}
        overruns = {50: 3.4, 200: 1.3, 201: 0.1, 420: 12.7}
        for (policy, drafted), written, form in itertools.product(
                policies.items(), ("10ms", "60Hz"), FORMS):
            with self.subTest(policy, period=written, form=form):
                entry = self.draft(loop(form, PERIODS[written], policy=policy, overruns=overruns))
                self.assert_grid(entry, written, overrun=drafted)
                if drafted:
                    self.assertEqual(entry["findings"], ["deadline"] * 3)
                    self.assertLess(entry["tight"]["start_by"], 50 * US)

    def test_frequent_restarts_on_another_clock(self):
        overruns = {k: 1.2 + k % 7 / 3 for k in range(250, 3000, 250)}
        entry = self.draft(
            loop("bound", 1e7 * (1 + 137e-6), 3000, policy="restart", overruns=overruns))
        self.assert_grid(entry, "10ms", drifts=True, overrun="restart")
        self.assertEqual(entry["findings"], ["deadline"] * len(overruns))

    def test_no_policy_without_an_overrun(self):
        for form in ("stated", "bare", "bound"):
            lines = loop(form, 10 * MS)
            with self.subTest("releases without a call", form=form):
                entry = self.draft(lines[:200] + lines[204:])
                self.assert_grid(entry, "10ms")
                self.assertEqual(entry["findings"], ["period"])
            with self.subTest("a grid that moves", form=form):
                moved = [(time + 24 * MS,
                          re.sub(r"\d+(?=ns)", lambda m: str(int(m[0]) + 24 * MS), line))
                         for time, line in lines[200:]]
                self.assert_grid(self.draft(lines[:200] + moved), "10ms")


unittest.main()
