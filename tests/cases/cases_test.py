"""Checks the worked cases: cases_test.py BUILD-FOLDER [FILE.cases...] [-k PART-OF-A-NAME]

Without files it takes every .cases file beside this one. In such a file, `=== NAME` begins a case
and `--- FILE` one of its files. trace.txt is checked against spec.yaml, and the file `expect` says
what must come of it, one statement a line:

    verdict VERDICT             pass, fail or inconclusive; a|b accepts either
    finding KIND SUBJECT DUE    once for each finding; any part may be *
    allow FROM TO               findings that are due in this span need not be listed
    most N                      no finding need be listed, but there are at most N in all
    never KIND                  no finding is of this kind
    figure PATH RELATION VALUE  a number of the JSON report, as in: handlers.A.jobs >= 3
    says TEXT, omits TEXT       the JSON report contains TEXT, or does not
    error TEXT                  there is no report, and the error message contains TEXT

A long trace can be given as trace.py, a program that calls these in any order. Times are in
milliseconds, and TEXT is added to each line:

    at(TIME, TEXT)                              one line
    marked(CALL, RETURN, TEXT)                  a job as the tracepoints app:begin and app:end
    probed(NAME, CALL, RETURN, RELEASE, TEXT)   a job as the probes report it
"""
import argparse
import json
import operator
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

STATUS_OF = {"pass": 0, "fail": 1, "error": 2, "inconclusive": 3}
UNITS = (("ns", 1), ("us", 1000), ("ms", 1000000), ("s", 1000000000))
RELATIONS = {"==": operator.eq, "<=": operator.le, ">=": operator.ge}
STATEMENTS = ("verdict", "finding", "allow", "most", "never", "figure", "says", "omits", "error")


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
    statements = {word: [] for word in STATEMENTS}
    for word, *rest in filter(None, map(str.split, lines)):
        if word not in statements:
            raise Failure(f"'{word}' is no statement")
        statements[word].append(rest)
    return statements


def generate_trace(program):
    events = []

    def at(time, text):
        events.append((round(time * 1000000), text))

    def marked(call, end, text=""):
        at(call, f"app:begin {text}")
        at(end, f"app:end {text}")

    def probed(name, call, end, release=None, text=""):
        stated = "" if release is None else f"release={round(release * 1000000)}ns"
        at(call, f"handleAsyncEventCall {name} {stated} {text}")
        at(end, f"handleAsyncEventRet {name} {text}")

    exec("".join(program), {"at": at, "marked": marked, "probed": probed})
    return [f"{time}ns {text}\n" for time, text in sorted(events, key=operator.itemgetter(0))]


def compare_findings(report, statements):
    findings = report["findings"]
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
    if unmatched and not statements["most"]:
        raise Failure(f"{len(unmatched)} findings too many")
    for most, in statements["most"]:
        if report["finding_count"] > int(most):
            raise Failure(f"{report['finding_count']} findings, not at most {most}")
    for kind, in statements["never"]:
        if report["counts"].get(kind):
            raise Failure(f"there is a finding of kind {kind}")
    for finding in findings:
        parts = sum(cause["length_ns"] for cause in finding["causes"])
        if parts and parts != finding["to_ns"] - finding["from_ns"]:
            raise Failure(f"the causes of finding {finding['id']} do not add up")


def compare_figures(report, statements):
    for path, relation, word in statements["figure"]:
        value = report
        for key in path.split("."):
            value = value.get(key) if isinstance(value, dict) else None
        wanted = read_time(word) if word.endswith("s") else int(word)
        if not isinstance(value, int) or not RELATIONS[relation](value, wanted):
            raise Failure(f"{path} is {value}, not {relation} {word}")


def compare_text(what, text, present, absent=()):
    for phrase in map(" ".join, present):
        if phrase not in text:
            raise Failure(f"{what} does not say '{phrase}'")
    for phrase in map(" ".join, absent):
        if phrase in text:
            raise Failure(f"{what} says '{phrase}'")


def compare(done, statements):
    outcomes = ["error"] if statements["error"] else statements["verdict"][0][0].split("|")
    outcome = next((word for word in outcomes if STATUS_OF[word] == done.returncode), None)
    if outcome is None:
        raise Failure(f"exit status {done.returncode} does not mean {' or '.join(outcomes)}")
    compare_text("the error", done.stderr, statements["error"])
    if outcome != "error":
        report = json.loads(done.stdout)
        if report["verdict"] != outcome:
            raise Failure(f"the report says {report['verdict']}, not {outcome}")
        compare_findings(report, statements)
        compare_figures(report, statements)
        compare_text("the report", done.stdout, statements["says"], statements["omits"])


def try_case(scjmon, name, files):
    """Returns None, or what went wrong together with the beginning of the text report."""
    if "trace.py" in files:
        files = {**files, "trace.txt": generate_trace(files["trace.py"])}
    with tempfile.TemporaryDirectory(prefix="scjmon-case.") as folder:
        for file, lines in files.items():
            (Path(folder) / file).write_text("".join(lines), encoding="utf-8")

        def check(format):
            return subprocess.run(
                [scjmon, "check", "spec.yaml", "trace.txt", "--format", format], cwd=folder,
                capture_output=True, encoding="utf-8", timeout=120,
                env={**os.environ, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99"})

        try:
            done, text = check("json"), check("text")
        except subprocess.TimeoutExpired as expired:
            return f"FAILED {name}: no answer in {expired.timeout:.0f} s\n"
        try:
            compare(done, read_statements(files["expect"]))
            if text.returncode != done.returncode:
                raise Failure(f"the text report has exit status {text.returncode}")
        except Failure as failure:
            shown = text.stdout.splitlines(keepends=True)[:60]
            return f"FAILED {name}: {failure}\n{''.join(shown)}{text.stderr}"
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
