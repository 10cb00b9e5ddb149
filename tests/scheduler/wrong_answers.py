"""Ways to spoil a right report, each with the property that has to notice."""
from copy import deepcopy

import properties


def invent_finding(report, name, pid):
    report["findings"].append({"subject": name, "process": pid, "kind": "period", "due_ns": 0,
                               "message": "planted", "event": None})


def flood(report, name, pid):
    for _ in range(20):
        invent_finding(report, name, pid)


def drop_findings(report, name, pid):
    report["findings"].clear()


def shift_findings(report, name, pid):
    for finding in report["findings"]:
        finding["due_ns"] += 1


def hide_drift(report, name, pid):
    for finding in report["findings"]:
        finding["message"] = "planted"


def raise_worst_response(report, name, pid):
    if report["handlers"][name]["response_ns"]["max"]:
        report["handlers"][name]["response_ns"]["max"] += 1


def raise_worst_latency_far(report, name, pid):
    if report["handlers"][name]["latency_ns"]["max"]:
        report["handlers"][name]["latency_ns"]["max"] += 10**6


def flip_margin(report, name, pid):
    row = report["handlers"][name]
    row["deadline_margin_ns"] = -(row["deadline_margin_ns"] or 0)


def always_pass(report, name, pid):
    report["verdict"] = "pass"


NOTICED_BY = (
    (invent_finding, "no_false_alarm"), (drop_findings, "no_false_pass"),
    (shift_findings, "each_miss_found"), (flood, "few_findings"),
    (invent_finding, "overrun_policy"), (hide_drift, "drift_named"),
    (raise_worst_response, "exact_figures"), (raise_worst_latency_far, "figures_are_lower_bounds"),
    (flip_margin, "margins_agree"), (always_pass, "right_verdict"),
)


def noticed(expectations, recording, report):
    """The properties that notice their wrong answer in this trial."""
    name, expected = next(iter(expectations.items()))
    for spoil, check in NOTICED_BY:
        wrong = {**report, "handlers": deepcopy(report["handlers"]),
                 "findings": [dict(finding) for finding in report["findings"]]}
        spoil(wrong, name, next(iter(expected.most)))
        violations = properties.violations(expectations, recording, wrong)
        if any(violated == check for violated, _, _ in violations):
            yield check
