"""Draws the bounds of a spec, and writes it.

Bounds do not change what a program does, so they are drawn after its run. That lets them lie on
the worst case exactly, or one nanosecond short of it.
"""
from dataclasses import dataclass
from math import floor, inf

from program import Task

OVERRUN_KEYS = (None, "skip", "restart")


@dataclass
class Bounds:
    task: Task
    start_by: float         # inf if there is none
    deadline: float
    overrun: str | None

    def call_from(self, job):
        """The instant that start_by counts from."""
        return job.release if self.task.periodic else job.ready

    def allows(self, departure):
        """Whether the loop may leave its grid in this way."""
        return departure in {None: (), "skip": ("skip",), "restart": ("skip", "restart")}[
            self.overrun]


def draw_bound(dice, times, strict):
    times = sorted(times) or [10**6]
    worst, usual = times[-1], times[len(times) * 3 // 4]
    if strict:
        return dice.choice((worst - 1, times[len(times) * 19 // 20], 2 * usual, 3 * usual))
    return dice.choice((worst, worst + worst // 10, 2 * worst))


def draw_bounds(dice, task, threads, strict):
    """Only strict bounds can be broken by a job that ends within its period."""
    jobs = [job for thread in threads if thread.task is task for job in thread.jobs]
    longest = floor(task.period) if task.periodic else inf
    bounds = Bounds(task, inf, longest, dice.choice(OVERRUN_KEYS) if task.periodic else None)
    if task.periodic:
        jobs = [job for job in jobs if not job.overran]
    if dice.random() < 0.75:
        responses = [job.end - job.release for job in jobs]
        bounds.deadline = min(longest, draw_bound(dice, responses, strict))
    if dice.random() < 0.6:
        waits = [job.call - bounds.call_from(job) for job in jobs]
        bounds.start_by = min(bounds.deadline, draw_bound(dice, waits, strict))
    return bounds


def handler_keys(bounds, bound_events):
    task = bounds.task
    if task.periodic:
        keys = {"period": task.period_text, "start": task.start and f"{task.start}ns",
                "drift": task.drift_ppm and f"{task.drift_ppm}ppm", "overrun": bounds.overrun}
    else:
        keys = {"kind": "aperiodic", "queue": task.queue}
    if bounds.start_by < inf:
        keys["start_by"] = f"{bounds.start_by}ns"
    if bounds.deadline < (task.period if task.periodic else inf):
        keys["deadline"] = f"{bounds.deadline}ns"
    if bound_events:
        roles = ("call", "return") if task.periodic else ("release", "call", "return")
        keys["events"] = "{%s}" % ", ".join(
            f'{role}: {{name: "app:{role}", where: {{task: {task.name}}}}}' for role in roles)
    return ", ".join(f"{key}: {value}" for key, value in keys.items() if value)


def spec_text(all_bounds, bound_events):
    return "handlers:\n" + "".join(
        f"  {bounds.task.name}: {{{handler_keys(bounds, bound_events)}}}\n"
        for bounds in all_bounds)
