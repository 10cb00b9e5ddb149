"""Cuts random gaps and beginnings out of recordings: trace_cuts_test.py BUILD [ROUNDS [SEED]]

A conforming trace must never gain a finding, nor pass once it has a gap. A fault that lies well
clear of every cut must still be found.
"""
import json
import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
SCJMON = Path(sys.argv[1]) / "bin" / "scjmon"
MS = 10**6
UNITS = {"ns": 1, "us": 10**3, "ms": MS, "s": 10**9}

# A recording, its spec and, for a faulty one, how far from the fault the cuts must stay.
CASES = [
    ("medium-lockstep", "medium/medium.yaml", None),
    ("medium-lockstep", "medium/medium.circus", None),
    ("medium-selective", "medium/selective.circus", None),
    ("medium-overlap", "medium/overlap.yaml", None),
    ("medium-overlap", "medium/overlap-model.yaml", None),
    ("pacemaker-healthy", "pacemaker/pacemaker.yaml", None),
    ("pacemaker-healthy", "pacemaker/pacemaker.circus", None),
    ("autopilot-healthy", "autopilot/autopilot.yaml", None),
    ("medium-overrun", "medium/medium.yaml", 500 * MS),
    ("medium-late-output", "medium/medium.circus", 500 * MS),
    ("medium-reader-budget", "medium/medium.circus", 500 * MS),
    ("autopilot-long-job", "autopilot/autopilot.yaml", 100 * MS),
]


def nanoseconds(text):
    number, unit = re.fullmatch(r"([0-9.]+)([a-z]+)", text).groups()
    return int(Decimal(number) * UNITS[unit])


def read_lines(recording):
    text = subprocess.check_output([SCJMON, "events", SOURCE / "traces" / recording], text=True)
    return [(nanoseconds(line.split()[0]), line) for line in text.splitlines() if line[0] != "#"]


def check(spec, lines):
    text = "".join(line + "\n" for _, line in lines)
    run = subprocess.run([SCJMON, "check", "--format", "json", SOURCE / "specs" / spec, "-"],
                         input=text, text=True, capture_output=True, check=False)
    assert run.returncode in (0, 1, 3), run.stderr
    return json.loads(run.stdout)


def pick_span(rng, lines, from_start):
    """Half of the spans end at events, where an off-by-one would show."""
    first = 0 if from_start else rng.randrange(len(lines))
    last = min(len(lines) - 1, first + rng.randrange(rng.choice([3, 20, len(lines) // 2])))
    slack = rng.choice([0, 20 * MS])
    start = 0 if from_start else max(0, lines[first][0] - rng.randint(0, slack))
    return start, lines[last][0] + rng.randint(0, slack)


def cut(rng, lines, spared):
    """The lines with up to three cuts, none in the spared span, and whether any is declared."""
    whole, declared = lines, False
    for index in range(rng.randint(1, 3)):
        from_start = index == 0 and rng.random() < 0.5
        start, end = pick_span(rng, whole, from_start)
        if start <= spared[1] and end >= spared[0]:
            continue
        late_start = from_start and rng.random() < 0.5
        kept_share = 0 if late_start else rng.choice([0, 0, 0.5])
        lines = [(time, line) for time, line in lines
                 if not start <= time <= end or " lost " in line or line.endswith(" end")
                 or rng.random() < kept_share]
        if not late_start:
            lines = sorted([(start, f"{start}ns lost {end}ns")] + lines, key=lambda pair: pair[0])
            declared = True
    if rng.random() < 0.3:
        lines = [(time, re.sub(r" (job|release)=\S+", "", line)) for time, line in lines]
    return lines, declared


def complaint(report, declared, fault):
    if fault:
        same = [finding for finding in report["findings"] if finding["subject"] == fault["subject"]
                and abs(finding["due_ns"] - fault["due_ns"]) <= 60 * MS]
        return None if same else f"no longer finds: {fault['message']}"
    if report["findings"]:
        return f"false alarm at {report['findings'][0]['due_ns']}ns: " \
               f"{report['findings'][0]['message']}"
    return "passes with a gap" if declared and report["verdict"] == "pass" else None


def try_case(case, seeds):
    recording, spec, margin = case
    lines = read_lines(recording)
    report = check(spec, lines)
    assert report["verdict"] == ("fail" if margin else "pass"), (case, report["findings"][:1])
    fault = report["findings"][0] if margin else None
    spared = (fault["due_ns"] - margin, fault["due_ns"] + margin) if fault else (-2, -1)
    failures = 0
    for seed in seeds:
        rest, declared = cut(random.Random(seed), lines, spared)
        what = complaint(check(spec, rest), declared, fault)
        if what:
            failures += 1
            kept = Path(sys.argv[1]) / f"cut-{recording}-{seed}.txt"
            kept.write_text("".join(line + "\n" for _, line in rest))
            print(f"scjmon check specs/{spec} {kept}: {what}", flush=True)
    return failures


def main():
    rounds = int(sys.argv[2]) if len(sys.argv) > 2 else 16
    first = int(sys.argv[3]) if len(sys.argv) > 3 else 0
    with ThreadPoolExecutor(2) as pool:
        failures = sum(pool.map(lambda case: try_case(case, range(first, first + rounds)), CASES))
    print(f"{rounds * len(CASES)} cut traces, {failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
