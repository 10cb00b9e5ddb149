"""Checks the worked cases: cases_test.py BUILD-FOLDER [FILE.cases...] [-k PART-OF-A-NAME]

Without files it takes every .cases file beside this one. In such a file, `=== NAME` begins a case
and `--- FILE` one of its files. trace.txt is checked against spec.yaml, and the file `expect` says
what must come of it, one statement a line:

    verdict VERDICT             pass, fail or inconclusive
    finding KIND SUBJECT DUE    once for each finding; any part may be *
    allow FROM TO               findings that are due in this span need not be listed
    error TEXT                  there is no report, and the error message contains TEXT
"""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

STATUS_OF = {"pass": 0, "fail": 1, "error": 2, "inconclusive": 3}
UNITS = (("ns", 1), ("us", 1000), ("ms", 1000000), ("s", 1000000000))


class Failure(Exception):
    pass


def read_cases(path):
    cases, lines = [], []
    for line in path.read_text(encoding="utf-8").splitlines(keepends=True):
        if line.startswith("=== "):
            cases.append((f"{path.name}: {line[4:].strip()}", {}))
            lines = []
        elif line.startswith("--- "):
            lines = cases[-1][1][line[4:].strip()] = []
        else:
            lines.append(line)
    return cases


def read_time(word):
    unit, size = next(pair for pair in UNITS if word.endswith(pair[0]))
    return Fraction(word[:-len(unit)]) * size


def read_statements(lines):
    statements = {"verdict": [], "finding": [], "allow": [], "error": []}
    for words in filter(None, map(str.split, lines)):
        statements[words[0]].append(words[1:])
    return statements


def compare_findings(findings, statements):
    unmatched = [(f["kind"], f["subject"], f["due_ns"]) for f in findings]
    # The exact ones go first, so that a * cannot take a finding from them.
    for words in sorted(statements["finding"], key=lambda words: words.count("*")):
        pattern = words[:2] + [words[2] if words[2] == "*" else read_time(words[2])]
        fits = [f for f in unmatched if all(p in ("*", part) for p, part in zip(pattern, f))]
        if not fits:
            raise Failure(f"no finding is '{' '.join(words)}'")
        unmatched.remove(fits[0])
    for start, end in statements["allow"]:
        unmatched = [f for f in unmatched if not read_time(start) <= f[2] <= read_time(end)]
    if unmatched:
        raise Failure(f"{len(unmatched)} findings too many")
    for finding in findings:
        parts = sum(cause["length_ns"] for cause in finding["causes"])
        if parts and parts != finding["to_ns"] - finding["from_ns"]:
            raise Failure(f"the causes of finding {finding['id']} do not add up")


def compare(done, statements):
    outcome = "error" if statements["error"] else statements["verdict"][0][0]
    if done.returncode != STATUS_OF[outcome]:
        raise Failure(f"exit status {done.returncode} does not mean {outcome}")
    for words in statements["error"]:
        if " ".join(words) not in done.stderr:
            raise Failure(f"the error does not say '{' '.join(words)}'")
    if outcome != "error":
        report = json.loads(done.stdout)
        if report["verdict"] != outcome:
            raise Failure(f"the report says {report['verdict']}, not {outcome}")
        compare_findings(report["findings"], statements)


def try_case(scjmon, name, files):
    """Returns None, or what went wrong together with the text report."""
    with tempfile.TemporaryDirectory(prefix="scjmon-case.") as folder:
        for file, lines in files.items():
            (Path(folder) / file).write_text("".join(lines), encoding="utf-8")

        def check(format):
            return subprocess.run(
                [scjmon, "check", "spec.yaml", "trace.txt", "--format", format], cwd=folder,
                capture_output=True, encoding="utf-8", timeout=120,
                env={**os.environ, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"})

        done, text = check("json"), check("text")
        try:
            compare(done, read_statements(files["expect"]))
            if text.returncode != done.returncode:
                raise Failure(f"the text report has exit status {text.returncode}")
        except Failure as failure:
            return f"FAILED {name}: {failure}\n{text.stdout}{text.stderr}"
    return None


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("-k", default="")
    arguments = parser.parse_args()
    files = arguments.files or sorted(Path(__file__).parent.glob("*.cases"))
    cases = [case for file in files for case in read_cases(file) if arguments.k in case[0]]
    scjmon = arguments.build.resolve() / "bin" / "scjmon"
    with ThreadPoolExecutor(2) as pool:
        failures = list(filter(None, pool.map(lambda case: try_case(scjmon, *case), cases)))
    print(*failures, f"{len(cases) - len(failures)} of {len(cases)} cases passed", sep="\n")
    return bool(failures) or not cases


if __name__ == "__main__":
    sys.exit(main())
