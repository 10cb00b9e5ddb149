"""Makes a trial from its seed, and says what kinds of scenario it holds."""
from dataclasses import dataclass
from functools import lru_cache
from math import inf
from random import Random

import faults
import scheduler
from expectation import expect
from program import BEHAVIOURS, TROUBLES, Program, draw_program
from recording import FORMS, Recording, record
from spec import OVERRUN_KEYS, draw_bounds, spec_text

# Each of these has to come up in each form of events.
KINDS = (
    *(trouble for trouble in TROUBLES if trouble != "drift"),
    *(f"{behaviour} under overrun: {key}" for behaviour in BEHAVIOURS for key in OVERRUN_KEYS),
    "periodic", "aperiodic", "preempted", "healthy", "a miss that shows", "margin of 0",
    "rate", "fraction", "start_by", "no start_by",
    "drift inside", "drift outside, fast", "drift outside, slow",
    "queued", "merged, locked", "merged, unlocked",
    "several processes", "joined", "joined in a job", "gap", "gap in a job",
)


@dataclass
class Trial:
    program: Program
    threads: list
    recording: Recording
    expectations: dict      # by handler

    def spec_text(self):
        return spec_text([expected.bounds for expected in self.expectations.values()],
                         self.recording.form == "bound")

    def truth_text(self):
        origin = self.recording.begin
        return "".join(
            f"{thread.task.name} pid={thread.pid} job={job.number} release={job.release - origin} "
            f"call={job.call - origin} return={job.end - origin} {job.then}"
            f"{' MISSED' * bool(faults.broken_bounds(job, bounds))}\n"
            for thread in self.threads for bounds in [self.expectations[thread.task.name].bounds]
            for job in faults.recorded_jobs(thread, self.recording))

    def kinds(self, name):
        expected, recording = self.expectations[name], self.recording
        bounds, task = expected.bounds, expected.bounds.task
        found = {
            "periodic" if task.periodic else "aperiodic": True,
            "start_by" if bounds.start_by < inf else "no start_by": True,
            "healthy": not any(expected.most.values()),
            "a miss that shows": expected.failing,
            "margin of 0": max(expected.response.certain, default=0) == bounds.deadline,
            "rate": task.periodic and "Hz" in task.period_text,
            "fraction": task.periodic and "/" in task.period_text,
            "drift inside": task.clock_ppm and not faults.drifts(task),
            "several processes": len(self.program.processes) > 1,
            "gap": recording.gaps,
        }
        kinds = {kind for kind, holds in found.items() if holds}
        kinds.update(trouble.kind for process in self.program.processes
                     for trouble in process.troubles if trouble.begin > recording.begin
                     and (trouble.task is task or trouble.kind == "stall"))
        for thread in self.threads:
            if thread.task is task:
                kinds.update(thread_kinds(thread, bounds, recording))
        return kinds


def thread_kinds(thread, bounds, recording):
    task, jobs = thread.task, faults.recorded_jobs(thread, recording)
    found = {
        "preempted": thread.preempted,
        f"{task.behaviour} under overrun: {bounds.overrun}":
            any(job.overran and job.end < recording.end for job in jobs),
        f"drift outside, {'slow' if task.clock_ppm > 0 else 'fast'}":
            faults.drifts_plainly(thread, bounds, recording),
        "queued": not task.periodic and any(job.ready > job.release for job in jobs),
        f"merged, {'locked' if task.locked else 'unlocked'}":
            len(thread.releases) > len(thread.jobs),
        "joined": thread.start < recording.begin,
        "joined in a job": any(job.call < recording.begin for job in jobs),
        "gap in a job": any(job.call < edge < job.end
                            for job in jobs for gap in recording.gaps for edge in gap),
    }
    return {kind for kind, holds in found.items() if holds}


@lru_cache(maxsize=1)
def simulate(scenario):
    dice = Random(scenario)
    program = draw_program(dice)
    threads = scheduler.run(dice, program)
    strict = dice.random() < 0.4
    all_bounds = [draw_bounds(dice, task, threads, strict) for task in program.tasks]
    return program, threads, all_bounds, dice.random()


def make_trial(seed):
    """Neighbouring seeds have the same run and the same gaps, in each form of events."""
    scenario, form = divmod(seed, len(FORMS))
    program, threads, all_bounds, recording_seed = simulate(scenario)
    recording = record(Random(recording_seed), threads, program.end, FORMS[form])
    return Trial(program, threads, recording, {
        bounds.task.name: expect(bounds, [t for t in threads if t.task is bounds.task], recording)
        for bounds in all_bounds})
