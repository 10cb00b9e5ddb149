"""Holds scjmon against a simulated scheduler, which knows which jobs really missed.

    scheduler_test.py BUILD-FOLDER [TRIALS [FIRST-SEED]] [--keep FOLDER] [--show N]

--keep writes spec.yaml, trace.txt and the true jobs of each failing trial to FOLDER/SEED/, and
--show lists N failures of each property and form of events, the shortest traces first.
"""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import properties
import wrong_answers
from recording import FORMS
from trial import KINDS, make_trial

USUAL_TRIALS = 2400


@dataclass
class Outcome:
    seed: int
    form: str
    events: int
    kinds: dict             # by handler
    violations: list        # property, handler, how
    noticed: list           # the properties that noticed a wrong answer


def write_files(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


def check(scjmon, files):
    """Returns the report, or why there is none."""
    with tempfile.TemporaryDirectory(prefix="scjmon-scheduler.") as folder:
        write_files(Path(folder), files)
        try:
            done = subprocess.run(
                [scjmon, "check", "spec.yaml", "trace.txt", "--format=json", "--max-findings=0"],
                cwd=folder, capture_output=True, encoding="utf-8", timeout=60,
                env={**os.environ, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"})
        except subprocess.TimeoutExpired as expired:
            return None, f"no answer in {expired.timeout:.0f} s"
    if done.returncode not in (0, 1, 3):
        return None, f"exit status {done.returncode}: {done.stderr[:200].strip()!r}"
    return json.loads(done.stdout), None


def run_trial(scjmon, keep, seed):
    try:
        trial = make_trial(seed)
    except Exception as error:
        raise RuntimeError(f"the simulator fails on seed {seed}") from error
    files = {"spec.yaml": trial.spec_text(), "trace.txt": trial.recording.text()}
    outcome = Outcome(seed, trial.recording.form, len(trial.recording.events),
                      {name: trial.kinds(name) for name in trial.expectations}, [], [])
    report, error = check(scjmon, files)
    if error:
        outcome.violations = [("gives_a_report", None, error)]
    else:
        outcome.violations = properties.violations(trial.expectations, trial.recording, report)
    if not outcome.violations:
        outcome.noticed = list(wrong_answers.noticed(trial.expectations, trial.recording, report))
    elif keep:
        write_files(keep / str(seed), {**files, "truth.txt": trial.truth_text()})
    return outcome


def print_failures(outcomes, show):
    groups = defaultdict(dict)
    for outcome in sorted(outcomes, key=lambda outcome: outcome.events):
        for name, handler, how in outcome.violations:
            kinds = "; ".join(sorted(outcome.kinds.get(handler, ())))
            groups[name, outcome.form].setdefault(
                outcome.seed, f"{handler}: {how}\n      [{kinds}]" if handler else how)
    for (name, form), failures in sorted(groups.items()):
        print(f"FAILED {name}, {form} events: {len(failures)} trials")
        for seed, how in list(failures.items())[:show]:
            print(f"  seed {seed}: {how}")
    if groups:
        print(f"\n{'':26}", *(f"{form:>8}" for form in FORMS))
    for name in sorted({name for name, _ in groups}):
        print(f"{name:26}", *(f"{len(groups.get((name, form), ())):8}" for form in FORMS))


def blind_spots(outcomes):
    """What these trials did not put to the test."""
    kinds = Counter((kind, outcome.form) for outcome in outcomes
                    for kind in set().union(*outcome.kinds.values()))
    noticed = Counter(name for outcome in outcomes for name in outcome.noticed)
    least = len(outcomes) // 800
    return ([f"only {kinds[kind, form]} trials with {form} events have: {kind}"
             for kind in KINDS for form in FORMS if kinds[kind, form] < least]
            + [f"{name} noticed a wrong answer in only {noticed[name]} trials"
               for _, name in wrong_answers.NOTICED_BY if noticed[name] < least])


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("trials", type=int, nargs="?", default=USUAL_TRIALS)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("--show", type=int, default=3)
    arguments = parser.parse_args()
    scjmon = arguments.build.resolve() / "bin" / "scjmon"
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.trials)
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(partial(run_trial, scjmon, arguments.keep), seeds, chunksize=20))
    print_failures(outcomes, arguments.show)
    untested = blind_spots(outcomes) if len(outcomes) >= USUAL_TRIALS else []
    passed = sum(not outcome.violations for outcome in outcomes)
    print(*untested, f"{passed} of {len(outcomes)} trials passed", sep="\n")
    return bool(untested) or passed < len(outcomes) or not outcomes


if __name__ == "__main__":
    sys.exit(main())
