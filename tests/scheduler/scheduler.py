"""Runs a program under a fixed-priority preemptive scheduler. It knows nothing of bounds.

No task waits for a less urgent one. So the tasks are run one after another, by falling priority,
each in the CPU time that those before it left over.
"""
from bisect import bisect_left
from collections import deque
from dataclasses import dataclass, field
from math import floor, inf

from program import US, Task


@dataclass
class Job:
    number: int
    release: int            # the earliest that it serves
    ready: int              # the release or the previous return, whichever is later
    call: int
    end: int
    grid: int = 0           # how often the loop had restarted its grid before
    overran: bool = False   # it ended past the next release
    then: str = ""          # how the loop left its grid after it: skip, restart or lost release


@dataclass
class Thread:
    """What one task did in one process."""
    task: Task
    pid: int
    start: int
    jobs: list = field(default_factory=list)
    releases: list = field(default_factory=list)    # if aperiodic, when each was logged
    preempted: bool = False


class Cpu:
    def __init__(self, stalls):
        self.idle = [(0, inf)]
        self.taken = sorted(stalls)
        self.lower_priority()

    def lower_priority(self):
        """Withholds the time that was taken so far from all that runs from now on."""
        idle, taken = [], deque(self.taken)
        for begin, end in self.idle:
            while taken and taken[0][0] < end:
                first, last = taken.popleft()
                if begin < first:
                    idle.append((begin, first))
                begin = max(begin, last)
            if begin < end:
                idle.append((begin, end))
        self.idle, self.taken = idle, []

    def run(self, time, cost):
        """When work that can begin at `time` is done."""
        index = bisect_left(self.idle, time + 1, key=lambda span: span[1])
        while cost:
            begin, end = self.idle[index]
            begin = max(begin, time)
            time = min(end, begin + cost)
            self.taken.append((begin, time))
            cost -= time - begin
            index += 1
        return time


class Runner:
    """Runs the loop of one thread."""

    def __init__(self, dice, cpu, thread, troubles):
        self.dice, self.cpu, self.thread, self.task = dice, cpu, thread, thread.task
        self.troubles = [trouble for trouble in troubles if trouble.task is self.task]
        self.free = thread.start

    def strikes(self, kind, time):
        """Takes a trouble of this kind whose time has come."""
        trouble = next((t for t in self.troubles if t.kind == kind and t.begin <= time), None)
        if trouble:
            self.troubles.remove(trouble)
        return trouble

    def dispatch(self, release):
        """When the thread gets to its next job. It sleeps only if that is not released yet."""
        if release > self.free:
            self.free = release + self.dice.randint(US, self.task.wake_up)
        return self.cpu.run(self.free, self.dice.randint(100, 900))

    def work(self, release, call):
        cost = self.dice.randint(self.task.cost // 3, self.task.cost)
        if any(t.kind == "overload" and 0 <= call - t.begin < 2 * t.length for t in self.troubles):
            cost = int(self.task.period * self.dice.uniform(0.7, 1.6))
        if overrun := self.strikes("overrun", call):
            cost += overrun.length
        hang = self.strikes("hang", call)
        end = self.cpu.run(call + (hang.length if hang else 0), cost)
        self.thread.preempted |= not hang and end > call + cost
        jobs = self.thread.jobs
        ready = max(release, jobs[-1].end) if jobs else release
        jobs.append(Job(len(jobs) + 1, release, ready, call, end))
        self.free = end
        return jobs[-1]

    def run_periodic(self, until):
        task = self.task
        step = task.period * (10**6 + task.clock_ppm) / 10**6
        origin, count, grid = self.thread.start + task.start, 0, 0

        def release():
            return origin + count * step.numerator // step.denominator

        while release() <= until:
            job = self.work(release(), self.dispatch(release()))
            count += 1
            job.grid = grid
            job.overran = job.end > max(release(), job.release + floor(task.period) + 1)
            if job.overran and task.behaviour == "skip":
                job.then = "skip"
                while release() < job.end:
                    count += 1
            elif job.overran and task.behaviour == "restart":
                job.then = "restart"
                pause = self.dice.choice((0, 1, self.dice.uniform(0, 1.9)))
                origin, count, grid = job.end + 50 + int(pause * task.period), 0, grid + 1
            elif not job.overran and self.strikes("lost release", job.end):
                job.then = "lost release"
                count += self.dice.choice((1, 1, 3))

    def draw_releases(self, until):
        """When each is logged, and when it reaches the queue: later, if no lock is held."""
        task, time = self.task, self.thread.start
        while True:
            time += int(task.period * self.dice.uniform(0.3, 1.7))
            for _ in range(self.dice.randint(1, task.burst)):
                time += self.dice.randint(100, self.dice.choice((task.wake_up, task.cost)))
                if time > until:
                    return
                delay = self.dice.randint(1, self.dice.choice((US, US, task.cost // 2)))
                logged, time = time, time + (0 if task.locked else delay)
                yield logged, time

    def run_aperiodic(self, until):
        coming, queue = deque(self.draw_releases(until)), deque()
        self.thread.releases = [logged for logged, _ in coming]
        while coming or queue:
            taken = self.dispatch(self.free if queue else coming[0][1])
            while coming and coming[0][1] <= taken:
                logged, _ = coming.popleft()
                if len(queue) < self.task.queue:
                    queue.append(logged)
            self.work(queue.popleft(), taken if self.task.locked else self.cpu.run(taken, US))


def run(dice, program):
    """Returns the threads. Every release up to the program's end is served, however late."""
    threads = []
    for process in program.processes:
        cpu = Cpu((t.begin, t.begin + t.length) for t in process.troubles if t.kind == "stall")
        for task in program.tasks:
            threads.append(Thread(task, process.pid, process.begin + dice.randrange(100 * US)))
            runner = Runner(dice, cpu, threads[-1], process.troubles)
            (runner.run_periodic if task.periodic else runner.run_aperiodic)(program.end)
            cpu.lower_priority()
    return threads
