"""What a trace shows of a thread: a miss under every reading, and releases that are beyond doubt.

Each span between gaps is read on its own. Where this reasoning is unsure, it claims less.
"""
from collections import deque
from math import inf

from faults import CALLS_FOR_A_GRID, broken_bounds, drifts

WOBBLE = 100_000        # a stated release so near to a grid that was learnt from one is on it


def telling_spans(thread, recording):
    """The spans that can show a miss: begin, end, and until when calls are owed."""
    times = recording.times.get(thread.pid)
    for index, (begin, end) in enumerate(recording.whole_spans() if times else ()):
        # A gap may hide a request to stop, which one more call can follow. So may the time before
        # the trace, if a gap then hides the stop and a new start.
        is_sure = index == 0 and (not recording.gaps or recording.shows_start(thread)
                                  or recording.form == "bound")
        if is_sure or sum(begin <= job.call <= end for job in thread.jobs) >= 2:
            # A loop that cannot say "done" may end a period before its process does.
            grace = int(thread.task.period) + 1 if thread.task.periodic else 0
            owed_until = min(end, max(times) - grace) if recording.form == "bound" else end
            yield max(begin, min(times)), end, owed_until


def no_grid_fits(thread, bounds, recording, span):
    """Narrows the range in which each release must lie, for its job to keep its bounds.

    A healthy loop serves every release, under any overrun policy: an overrun is a miss itself.
    """
    task, (begin, end, owed_until) = thread.task, span
    jobs = [job for job in thread.jobs if job.end >= begin]
    started = recording.shows_start(thread) and begin <= thread.start <= end
    if not jobs or not started and jobs[0].call > end or jobs[0].call < begin < end < jobs[0].end:
        return False
    # The wait for the first release may drift like any other.
    doubt = (jobs[0].release - thread.start) * task.drift_ppm / 10**6 if started else inf
    earliest, latest = jobs[0].release - doubt, jobs[0].release + doubt
    period = float(task.period)
    spread = period * task.drift_ppm / 10**6 + 1 if task.drift_ppm else 0
    slack = WOBBLE if recording.form == "probe" and not started else 2 * (period % 1 > 0)
    for job in jobs:
        if job.call > end:
            return owed_until - min(bounds.start_by, bounds.deadline) > latest + slack
        called_by = max(job.call, begin)
        earliest = max(earliest, min(job.end, end) - bounds.deadline,
                       job.call - bounds.start_by if job.call >= begin else -inf)
        latest = min(latest, called_by)
        if earliest > latest + slack:
            return True
        earliest, latest = earliest + period - spread, latest + period + spread
    return False


def queue_events(thread, begin, end):
    events = [(time, "release") for time in thread.releases]
    for job in thread.jobs:
        events += [(job.call, "call"), (job.end, "return")]
    # A release at the instant of a call may have come first, and merged.
    return sorted((event for event in events if begin <= event[0] <= end),
                  key=lambda event: (event[0], event[1] != "release"))


def no_queue_fits(thread, bounds, span):
    """Follows the kindest reading, in which every release merges that may.

    A run that this leaves without a release serves the latest one, or one from before the span.
    """
    begin, end, owed_until = span
    events = queue_events(thread, begin, end)
    first = next((role for _, role in events if role != "release"), None)
    running = begin if first == "return" else None
    waiting, latest, returned = deque(), begin, begin
    for time, role in events + [(end, "end")]:
        owed = min(time, owed_until)
        if running is not None and time > running + bounds.deadline:
            return True
        if running is None and waiting and first and owed > min(
                max(waiting[0], returned) + bounds.start_by, waiting[0] + bounds.deadline):
            return True
        if role == "release":
            latest = time
            if len(waiting) < (1 if running is None else thread.task.queue):
                waiting.append(time)
        elif role == "call":
            running = waiting.popleft() if waiting else latest
        elif role == "return":
            running, returned = None, time
    # With neither call nor return, a job may have been running all along.
    return bool(waiting) and not first and owed_until > waiting[0] + bounds.deadline


def shows_miss(thread, bounds, recording):
    return any(no_grid_fits(thread, bounds, recording, span) if thread.task.periodic
               else no_queue_fits(thread, bounds, span)
               for span in telling_spans(thread, recording))


def moves_are_plain(thread, bounds, recording):
    """Whether no job on a new grid could also be taken for one on the old grid."""
    task, period = thread.task, float(thread.task.period)
    seen = [job for job in thread.jobs if job.call in recording.times.get(thread.pid, ())]
    if recording.form == "probe" and thread.start in recording.times.get(thread.pid, ()):
        seen = thread.jobs[:1] + seen
    for old, new in zip(seen, seen[1:]):
        doubt = WOBBLE + (new.call - old.release) * task.drift_ppm / 10**6
        if new.grid != old.grid and (
                (new.call - old.release + doubt) % period
                <= min(bounds.start_by, bounds.deadline) + 2 * doubt
                or (new.release - old.release + doubt) % period <= 2 * doubt):
            return False
    return True


def grid_tells_releases(thread, bounds, recording):
    """Whether the calls can only be taken in order, on the grid of the start event."""
    jobs = [job for job in thread.jobs if job.release <= recording.end]
    if not recording.shows_start(thread) or thread.task.drift_ppm or any(job.then for job in jobs):
        return False
    if recording.gaps and bounds.overrun == "restart":
        return False
    if any(job.overran for job in jobs) and (
            bounds.overrun or recording.gaps or any(j.overran for j in jobs[-CALLS_FOR_A_GRID:])):
        return False
    late = "".join("x" if broken_bounds(job, bounds) and job.ready == job.release else " "
                   for job in jobs)
    return "x" * (CALLS_FOR_A_GRID - 1) not in late


def queue_tells_releases(thread, recording):
    """Whether the trace has every release, and each one is certain to get a run or to merge."""
    if recording.gaps or thread.releases and thread.releases[0] < recording.begin:
        return False
    running, waiting = False, 0
    for _, role in queue_events(thread, recording.begin, recording.end):
        if role != "release":
            running, waiting = role == "call", waiting - (role == "call")
        elif waiting < (thread.task.queue if running else 1):
            waiting += 1
        elif not (running and thread.task.locked and recording.form != "bound"):
            return False
    return True


def releases_are_known(thread, bounds, recording):
    if not thread.task.periodic:
        return recording.form == "probe" or queue_tells_releases(thread, recording)
    if drifts(thread.task):
        return False
    if recording.form == "probe":
        return moves_are_plain(thread, bounds, recording)
    return grid_tells_releases(thread, bounds, recording)
