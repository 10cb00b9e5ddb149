"""infer on the shim's candidates: which are loops, of what kind, and whether their drafts hold."""
import itertools
import math
import random
import unittest

from drafts import MS, US, DraftTest, nanoseconds

PERIOD = 25 * MS
STALL, STOP = 8 * MS, 3 * PERIOD


def job(name, release, call, end, tid=1, logged=True, stated=True, by=None):
    where = f"pid=1 tid={tid}"
    lines = [(call, f"handleAsyncEventCall {name} open_ended=true {where}" +
              f" release={release}ns" * stated),
             (end, f"handleAsyncEventRet {name} open_ended=true {where}")]
    if logged:
        lines.append((call - 1, f"release {name} true origin={release}ns {where}" +
                      f" by={by}" * bool(by)))
    return lines


def loop(aim, name="A", period=PERIOD, jobs=40, work=500 * US, start=MS, seed=0, delays=None,
         late_releases=None, **manner):
    """`aim` is what the next release counts from: the "grid", the "call" or the "return". It is
    "near" the grid if a relative sleep aims there, and up to 1 ms past it after a "timeout"."""
    dice = random.Random(f"{aim} {seed}")
    lines, call, end = [], start, start
    for k in range(1, jobs + 1):
        instant = start + round(k * period)
        release = {"grid": instant, "call": call + period, "return": end + period,
                   "near": instant // US * US + dice.randint(500, 2500),
                   "timeout": end + math.ceil((instant - end) / MS) * MS}[aim]
        release += (late_releases or {}).get(k, 0)
        call = max(release, end) + dice.randint(55 * US, 75 * US) + (delays or {}).get(k, 0)
        end = call + work + dice.randint(0, work // 50)
        lines += job(name, release, call, end, stated=aim != "timeout", **manner)
    return lines + [(end + 1, f"done_handler {name} pid=1")]


def nested(waits, jobs=40, tid=1):
    """A thread that makes these (name, length, releaser) waits in turn, over and over."""
    dice, ends, time = random.Random(0), [], MS
    for _, (name, length, by) in itertools.product(range(jobs), waits):
        release = (time // PERIOD + 1) * PERIOD if length == "grid" else time + length
        ends.append((name, time, release, release + dice.randint(10 * US, 60 * US), by))
        time = ends[-1][3] + 100 * US
    lines = []
    for k, (name, _, release, call, by) in enumerate(ends):
        end = ends[k + len(waits)][1] if k + len(waits) < len(ends) else time
        lines += job(name, release, call, end, tid, by=by)
    return lines


def threads(*policies):
    return "".join(f'#! recorded thread "t" 1 {tid} {policy} 1ms 1s\n'
                   for tid, policy in enumerate(policies, 1))


class Waits(DraftTest):
    def draft(self, lines, heading=""):
        handlers = self.draft_of(self.trace(lines, heading))
        self.assertNotIn("fails even", self.text)
        return handlers

    def verdict(self, lines):
        return self.check(self.trace(lines))["verdict"]

    def assert_holds(self, make):
        """The latest draft passes a run with a stall, and fails one that is stopped."""
        self.assertEqual(self.verdict(make(seed=99, delays={9: STALL})), "pass", self.text)
        self.assertEqual(self.verdict(make(seed=99, delays={9: STOP - PERIOD})), "fail", self.text)

    def test_loops_that_aim_at_a_grid(self):
        cases = [("grid", PERIOD, "25ms"), ("near", PERIOD, "25ms"), ("timeout", PERIOD, "25ms"),
                 ("grid", 21333333, "21.333333ms"), ("near", 1024e9 / 48000, "1024/48000s")]
        for (aim, period, written), work, seed in itertools.product(
                cases, (30 * US, 500 * US, 880 * US, 3300 * US), range(4)):
            with self.subTest(aim, period=written, work=work, seed=seed):
                def make(aim=aim, period=period, work=work, **more):
                    return loop(aim, period=period, work=work, **more)
                self.assertEqual(self.draft(make(seed=seed))["A"].get("period"), written)
                self.assert_holds(make)

    def test_releases_that_are_derived_late(self):
        for late in ({1: 400 * US}, {1: 700 * US, 2: 200 * US, 20: 150 * US}):
            self.assertEqual(self.draft(loop("near", late_releases=late))["A"]["period"], "25ms")

    def test_a_grid_after_set_up_expiries(self):
        lines = [line for time in (MS, 3 * MS, 41 * MS)
                 for line in job("A", time, time + 9 * US, time + 20 * US)]
        lines += loop("grid", period=1024e9 / 48000, start=57 * MS, work=10 * US)
        self.assertEqual(self.draft_of(self.trace(lines))["A"]["period"], "1024/48000s")

    def test_loops_that_drift_by_their_work(self):
        for aim, logged, work, seed in itertools.product(
                ("return", "call"), (True, False), (5 * US, 935 * US, 9 * MS), range(3)):
            with self.subTest(aim, logged=logged, work=work, seed=seed):
                def make(aim=aim, logged=logged, work=work, **more):
                    period = PERIOD - work * (aim == "return")
                    return loop(aim, period=period, work=work, logged=logged, **more)
                entry = self.draft(make(seed=seed))["A"]
                self.assertEqual((entry.get("kind"), entry["deadline"]), ("aperiodic", "38ms"))
                self.assert_holds(make)

    def test_a_constant_timeout(self):
        lines = [(time, line.split(" release=")[0] + " " * (" release=" in line))
                 for time, line in loop("return", period=24 * MS, work=925 * US)]
        self.assertEqual(self.draft(lines)["A"]["kind"], "aperiodic")

    def test_a_long_last_job_leaves_the_start_bounded(self):
        def make(clean_up=26 * MS, **more):
            lines = sorted(loop("return", **more))
            return lines[:-2] + [(time + clean_up, line) for time, line in lines[-2:]]
        self.assertEqual(self.draft(make())["A"]["start_by"], "39ms")
        self.assert_holds(make)
        self.assertEqual(self.verdict(make(60 * MS)), "pass")

    def test_a_missed_turn_is_not_drafted_away(self):
        entry = self.draft_of(self.trace(loop("return", delays={9: STOP})))["A"]
        self.assertEqual((entry["deadline"], entry["findings"]), ("39ms", ["deadline"]))

    def test_a_source_that_runs_out_before_its_end(self):
        def make(**more):
            lines = loop("grid", **more)
            return lines[:-1] + [(lines[-1][0] + 70 * MS, lines[-1][1])]
        self.assertIn("keeps a period of 25ms", self.draft(make())["A"]["comments"])
        self.assert_holds(make)

    def test_a_consumer(self):
        def make(**more):
            return loop("grid", by="producer_1", **more)
        entry = self.draft(make())["A"]
        self.assertEqual((entry["kind"], entry["deadline"]), ("aperiodic", "38ms"))
        self.assertIn("It is released by producer_1.", entry["comments"])
        self.assert_holds(make)
        self.assertNotIn("queue", self.draft(make(work=30 * MS))["A"])

    def test_a_consumer_of_bursts_has_no_usual_interval(self):
        lines = [line for k in range(10)
                 for line in loop("grid", period=2 * MS, jobs=9, start=k * 90 * MS, by="B")[:-1]]
        self.assertEqual(self.draft(lines)["A"]["deadline"], "100ms")

    def test_a_consumer_that_only_sets_up_and_cleans_up(self):
        lines = [line for start in (MS, 1000 * MS)
                 for line in loop("grid", "B", MS, 9, 9 * US, start, tid=2, by="C")[:-1]]
        self.assertEqual(list(self.draft(lines)), ["B"])
        self.assertEqual(list(self.draft(lines + loop("grid"))), ["A"])
        self.assertIn("Left out: B (18 jobs): jobs in only a burst or two", self.text)

    def test_a_pools_thread_is_drafted_by_its_task(self):
        def make(number):
            name = f"src_{number}_futex_timeout"
            return [(0, f"scj:names src_futex_timeout {name} {name} pid=1")] + loop("grid", name)
        self.assertEqual(list(self.draft(make(1))), ["src_futex_timeout"])
        self.assertEqual(self.verdict(make(2)), "pass")

    def test_the_outer_loop_is_picked(self):
        for waits in ([("outer", "grid", None), ("inner", 2 * MS, "B")],
                      [("inner", 17 * MS, None), ("outer", "grid", None)],
                      [("inner", MS, None), ("outer", 9 * MS, "B"), ("other", MS, "B")],
                      [("outer", 9 * MS, None), ("inner", MS, "B")]):
            with self.subTest(waits):
                self.assertEqual(list(self.draft(nested(waits))), ["outer"])
                self.assertRegex(self.text, r"Left out: inner \(40 jobs\).*: waits inside")

    def test_loops_beside_and_after_each_other(self):
        beside = loop("grid", "A") + loop("grid", "B", period=50 * MS, jobs=20, start=5 * MS)
        self.assertEqual(list(self.draft(beside)), ["A", "B"])
        later = loop("grid", "B", start=1100 * MS)
        self.assertEqual(list(self.draft(loop("return", "A") + later)), ["A", "B"])
        # The first loop's last job lasts until the thread ends. A brief one only waited to begin.
        for period, listed in ((PERIOD, ["A", "B"]), (MS, ["B"])):
            first = sorted(loop("return", "A", period=period))
            first[-2:] = [(later[-1][0], line) for _, line in first[-2:]]
            self.assertEqual(list(self.draft(first + later)), listed)

    def test_probes_are_never_inner(self):
        lines = [(time, line.replace("inner open_ended=true", "inner"))
                 for time, line in nested([("outer", "grid", None), ("inner", MS, "B")])]
        self.assertEqual(list(self.draft(lines)), ["inner", "outer"])

    def test_many_threads(self):
        lines = [(k * PERIOD, "scj:names a b c") for k in range(40)]
        for tid in range(1, 301):
            lines += nested([(f"w_{tid}", "grid", None), (f"w_{tid}_sem", MS, "B")], 10, tid)
            lines += job(f"w_{tid}_delay", 9, 20, 30, tid)
        self.assertEqual(list(self.draft(lines)), [f"w_{tid}" for tid in range(1, 301)])
        left_out = self.text[self.text.index("# Left out"):]
        self.assertEqual(left_out.count(" and 297 more: "), 2)
        self.assertLess(len(left_out), 300)

    def test_the_shims_remarks_are_no_heartbeat(self):
        lines = [(k * PERIOD, name) for k in range(40) for name in ("scj:names a", "app:tick")]
        self.assertEqual(list(self.draft(lines)), ["app_tick"])

    def test_housekeeping_may_be_late(self):
        normal, urgent = "SCHED_OTHER 0", "SCHED_FIFO 50"
        for heading, tids, is_bounded in (
                (threads(normal, urgent), (1, 2), False), (threads(urgent, normal), (2, 1), False),
                ("", (1, 2), False), (threads(urgent, urgent), (1, 2), True), ("", (3, 2), True)):
            with self.subTest(heading, tids=tids):
                drafted = self.draft(loop("return", "poll", period=10 * MS, tid=tids[0]) +
                                     loop("return", "work", tid=tids[1]), heading)
                self.assertEqual(nanoseconds(drafted["poll"]["deadline"]) < 20 * MS, is_bounded)
                self.assertEqual(drafted["work"]["deadline"], "39ms")


unittest.main()
