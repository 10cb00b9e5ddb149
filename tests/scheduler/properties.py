"""Holds a JSON report against what is expected. Each property yields the ways in which it fails.

A property of a handler is given the expectation, the handler's row and the handler's findings.
"""
from math import inf


def of_process(findings, pid):
    return [finding for finding in findings if finding["process"] == pid]


def no_false_alarm(expected, row, findings):
    for finding in findings:
        if not expected.most.get(finding["process"]):
            yield f"it has no fault, but: {finding['message']}"


def no_false_pass(expected, row, findings):
    for pid in expected.failing:
        if not of_process(findings, pid):
            yield f"the trace shows a fault in process {pid}, which has no finding"


def each_miss_found(expected, row, findings):
    found = {(finding["process"], finding["due_ns"]) for finding in findings}
    for pid, job, dues in expected.missed:
        if of_process(findings, pid) and not any((pid, due) in found for due in dues):
            yield f"job {job.number} of process {pid} has no finding due at {dues} ns"


def few_findings(expected, row, findings):
    for pid, most in expected.most.items():
        if 0 < most < len(of_process(findings, pid)):
            yield f"{len(of_process(findings, pid))} findings in process {pid}, not at most {most}"


def overrun_policy(expected, row, findings):
    for pid, wanted in expected.period_finding.items():
        kinds = {finding["kind"] for finding in of_process(findings, pid)}
        if kinds and ("period" in kinds) != wanted:
            yield f"process {pid} {'lacks' if wanted else 'has'} a period finding"


def drift_named(expected, row, findings):
    if expected.names_drift and not any("ppm" in finding["message"] for finding in findings):
        yield f"no finding names the drift of {expected.bounds.task.clock_ppm} ppm"


def extreme_mismatch(name, reported, figure, extreme):
    """Jobs at the edge of a gap or of the trace may be measured or not, but only rightly."""
    surely = extreme(figure.certain, default=None)
    if reported != surely and (reported not in figure.possible
                               or surely is not None and extreme(reported, surely) != reported):
        yield f"the {extreme.__name__} of {name} is {reported}, not {surely}"


def exact_figures(expected, row, findings):
    if row["jobs"] != expected.calls:
        yield f"{row['jobs']} jobs, not {expected.calls}"
    if not expected.releases_known:
        return
    for name, figure in (("latency", expected.latency), ("response", expected.response)):
        for extreme in (min, max):
            reported = row[f"{name}_ns"][extreme.__name__]
            yield from extreme_mismatch(name, reported, figure, extreme)
    for name, figure in (("start_by", expected.wait), ("deadline", expected.response)):
        bound, margin = getattr(expected.bounds, name), row[f"{name}_margin_ns"]
        if bound < inf:
            worst = None if margin is None else bound - margin
            # A job that began unseen, or spans a gap, is late by at least what the trace shows.
            if not (margin and margin < 0 and max(figure.certain, default=0) <= worst
                    <= max(figure.possible + expected.latency.possible, default=0)):
                yield from extreme_mismatch(f"the time under {name}", worst, figure, max)


def figures_are_lower_bounds(expected, row, findings):
    """Where its releases are not known, a healthy handler is not made to look worse than it is."""
    if expected.releases_known or any(expected.most.values()) or not expected.bounds.task.periodic:
        return
    for name, figure in (("latency", expected.latency), ("response", expected.response)):
        reported, worst = row[f"{name}_ns"], max(figure.possible, default=0)
        # The phase of a fractional period is known to a nanosecond only.
        if reported["max"] and not 0 <= reported["min"] <= reported["max"] <= worst + 1:
            yield f"{name} is from {reported['min']} to {reported['max']}, but at most {worst}"


def margins_agree(expected, row, findings):
    for kind, key, events in (("start-by", "start_by_margin_ns", ("Call", "app:call")),
                              ("deadline", "deadline_margin_ns", ("Ret", "app:return"))):
        margin = row[key]
        if margin is not None and margin < 0 and not findings:
            yield f"{key} is {margin} without a finding"
        for finding in findings:
            if finding["kind"] == kind and any(e in (finding["event"] or "") for e in events):
                most = finding["due_ns"] - finding["at_ns"] if finding["count"] == 1 else -1
                if margin is None or margin > most:
                    yield f"{key} is {margin}, but: {finding['message']}"


HANDLER_PROPERTIES = (no_false_alarm, no_false_pass, each_miss_found, few_findings, overrun_policy,
                      drift_named, exact_figures, figures_are_lower_bounds, margins_agree)


def right_verdict(expectations, recording, report):
    if report["findings"]:
        verdicts = ["fail"]
    elif recording.gaps:
        verdicts = ["inconclusive"]
    else:
        all_appear = all(expected.calls for expected in expectations.values())
        verdicts = ["pass"] if all_appear else ["pass", "inconclusive"]
    if report["verdict"] not in verdicts:
        yield f"{report['verdict']}, not {verdicts[0]}: {report['doubts']}"
    for finding in report["findings"]:
        if finding["subject"] not in expectations:
            yield f"a finding of no handler: {finding['message']}"


def violations(expectations, recording, report):
    """The first way in which each property fails: the property, the handler, and how."""
    found = [("right_verdict", None, how) for how in right_verdict(expectations, recording, report)]
    for name, expected in expectations.items():
        findings = [finding for finding in report["findings"] if finding["subject"] == name]
        for check in HANDLER_PROPERTIES:
            how = next(check(expected, report["handlers"][name], findings), None)
            if how:
                found.append((check.__name__, name, how))
    return found
