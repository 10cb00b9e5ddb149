"""What really went wrong in a thread while it was recorded, whether or not the trace shows it."""
from math import inf

EXTRA_FINDINGS = 3      # for each fault, beyond the bounds that really broke
CALLS_FOR_A_GRID = 4    # it takes so many to tell a new grid from late calls, if none states it


def broken_bounds(job, bounds):
    """The due time of each, and when its event came."""
    limits = ((bounds.call_from(job) + bounds.start_by, job.call),
              (job.release + bounds.deadline, job.end))
    return [(due, time) for due, time in limits if time > due]


def drifts(task):
    return abs(task.clock_ppm) > task.drift_ppm


def drifts_plainly(thread, bounds, recording):
    """Whether the clock alone takes the calls through twice the room that the bounds give them."""
    jobs = [job for job in thread.jobs if recording.covers(job.call, job.end)]
    if not drifts(thread.task) or not jobs:
        return False
    room = min(bounds.start_by, bounds.deadline - min(job.end - job.call for job in jobs))
    excess = (abs(thread.task.clock_ppm) - thread.task.drift_ppm) / 10**6
    return excess * len(jobs) * thread.task.period > 2 * room + 200_000


def recorded_jobs(thread, recording):
    """Of the releases that a periodic loop still owes at the end, the first stands for all."""
    jobs = [job for job in thread.jobs if job.end >= recording.begin]
    called = sum(job.call <= recording.end for job in jobs)
    return jobs[:called + 1] if thread.task.periodic else jobs


def most_findings(thread, bounds, recording):
    """One for each bound that broke, and a few for each fault: 0 for a healthy thread.

    A fault is a clock that drifts, or a row of jobs that miss. The row ends with a job that keeps
    its bounds, or where the loop leaves its grid.
    """
    if drifts(thread.task) and not drifts_plainly(thread, bounds, recording):
        # Such a drift cannot be told from jitter, and the jobs do miss on the spec's grid.
        return inf
    most, in_fault = EXTRA_FINDINGS * drifts(thread.task), False
    on_new_grid, healthy = None, 0
    for job in recorded_jobs(thread, recording):
        broken = sum(due <= recording.end and time >= recording.begin
                     for due, time in broken_bounds(job, bounds))
        faulty = bool(broken or job.then and job.end <= recording.end)
        most += broken + EXTRA_FINDINGS * (faulty and not in_fault)
        in_fault = faulty and not job.then
        if on_new_grid is not None:
            on_new_grid += 1
            healthy = healthy + 1 if not faulty and recording.covers(job.ready, job.end) else 0
            if healthy == CALLS_FOR_A_GRID:
                most += 2 * (on_new_grid - CALLS_FOR_A_GRID)
                on_new_grid = None
        if job.then == "restart" and recording.form != "probe":
            on_new_grid, healthy = on_new_grid or 0, 0
    return most + 2 * (on_new_grid or 0)
