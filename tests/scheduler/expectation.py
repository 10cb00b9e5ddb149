"""What a report must say of a handler, from its real faults and from what the trace shows."""
from dataclasses import dataclass, field

import evidence
import faults


@dataclass
class Figure:
    """The true values of a statistic."""
    certain: list = field(default_factory=list)     # those that must be measured
    possible: list = field(default_factory=list)    # those that may be, which includes them


@dataclass
class Expectation:
    """For one handler, over all processes. Instants count from the trace's origin."""
    bounds: object
    most: dict = field(default_factory=dict)        # findings, by pid
    failing: set = field(default_factory=set)       # pids for which the trace shows a fault
    missed: list = field(default_factory=list)      # pid, job, and the due times that it broke
    period_finding: dict = field(default_factory=dict)      # by pid, where that is certain
    names_drift: bool = False
    calls: int = 0
    releases_known: bool = True
    latency: Figure = field(default_factory=Figure)
    response: Figure = field(default_factory=Figure)
    wait: Figure = field(default_factory=Figure)    # what start_by bounds


def add_figures(expected, thread, recording):
    times = recording.times.get(thread.pid, ())
    for job in thread.jobs:
        expected.calls += job.call in times
        for figure, since, time, first_needed in (
                (expected.latency, job.release, job.call, job.call),
                (expected.wait, expected.bounds.call_from(job), job.call, job.ready),
                (expected.response, job.release, job.end, job.call)):
            if time in times:
                figure.possible.append(time - since)
                if recording.covers(first_needed, time):
                    figure.certain.append(time - since)


def add_missed_jobs(expected, thread, recording):
    """Where releases are known, each job that misses has a finding of its own."""
    bounds = expected.bounds
    for begin, end, _ in evidence.telling_spans(thread, recording):
        for job in thread.jobs:
            dues = [due for due, _ in faults.broken_bounds(job, bounds) if due < end]
            if not thread.task.periodic and job.ready < begin:
                # Without the previous return, the trace does not show when start_by was due.
                dues = dues if job.release + bounds.deadline in dues else []
            if dues and begin <= job.call <= end:
                expected.failing.add(thread.pid)
                expected.missed.append((thread.pid, job, [due - recording.begin for due in dues]))


def add_period_finding(expected, thread, recording):
    """Stated releases show where the loop left its grid, so the overrun policy decides."""
    jobs = faults.recorded_jobs(thread, recording)
    forbidden = [(job, after) for job, after in zip(jobs, jobs[1:] + [None])
                 if job.then and not expected.bounds.allows(job.then)]
    if any(after and recording.covers(job.call, after.end) for job, after in forbidden):
        expected.period_finding[thread.pid] = True
        expected.failing.add(thread.pid)
    elif not forbidden and not recording.gaps and all(job.end <= recording.end for job in jobs):
        expected.period_finding[thread.pid] = False


def expect(bounds, threads, recording):
    expected = Expectation(bounds)
    for thread in threads:
        most = expected.most[thread.pid] = faults.most_findings(thread, bounds, recording)
        add_figures(expected, thread, recording)
        if evidence.shows_miss(thread, bounds, recording):
            expected.failing.add(thread.pid)
        if evidence.releases_are_known(thread, bounds, recording):
            add_missed_jobs(expected, thread, recording)
            if thread.task.periodic and recording.form == "probe":
                add_period_finding(expected, thread, recording)
        else:
            expected.releases_known = False
        expected.names_drift |= (faults.drifts_plainly(thread, bounds, recording)
                                 and most == faults.EXTRA_FINDINGS and not recording.gaps)
        assert most or thread.pid not in expected.failing, "the trace shows an unreal fault"
    return expected
