"""Draws a real-time program: its tasks, its processes, and what goes wrong in it.

Times are whole nanoseconds throughout the simulator, except for a period, which is a fraction.
"""
from dataclasses import dataclass
from fractions import Fraction

US, MS, SECOND = 10**3, 10**6, 10**9
BEHAVIOURS = ("catch-up", "skip", "restart")
TROUBLES = ("overrun", "hang", "stall", "overload", "lost release", "drift")

# Those of one row are of a size, so that no task of a program has very few jobs or very many.
PERIODS = (
    {"1ms": MS, "2ms": 2 * MS, "3kHz": Fraction(SECOND, 3000), "700Hz": Fraction(SECOND, 700)},
    {"4ms": 4 * MS, "5ms": 5 * MS, "10ms": 10 * MS, "256/48000s": Fraction(256 * SECOND, 48000)},
    {"20ms": 20 * MS, "25ms": 25 * MS, "50ms": 50 * MS, "60Hz": Fraction(SECOND, 60)},
)


@dataclass
class Task:
    name: str
    periodic: bool
    period: Fraction        # if aperiodic, the usual time between two bursts
    period_text: str
    cost: int               # the most CPU time that a healthy job takes
    wake_up: int            # the longest time from a release until the thread can run
    start: int = 0          # from the start event to the first release
    behaviour: str = ""     # what the loop does after a job that ends past its next release
    clock_ppm: int = 0      # by how much the loop's clock stretches each period
    drift_ppm: int = 0      # what the spec allows of that
    queue: int = 1
    burst: int = 1          # the most releases that come close together
    locked: bool = False    # whether its events are logged under the lock of its queue


@dataclass
class Trouble:
    kind: str
    task: Task              # a stall stops its whole process
    begin: int
    length: int


@dataclass
class Process:
    pid: int
    begin: int
    troubles: list


@dataclass
class Program:
    tasks: list             # by falling priority; every process runs them all, on its own CPU
    processes: list
    end: int


def draw_task(dice, name, periods, share):
    text = dice.choice(list(periods))
    period = Fraction(periods[text])
    task = Task(name, dice.random() < 0.65, period, text, cost=int(period * share),
                wake_up=dice.choice((5 * US, 30 * US, int(period / 25))))
    if task.periodic:
        task.start = dice.choice((0, 0, dice.randrange(int(2 * period))))
        task.behaviour = dice.choice(BEHAVIOURS)
        if dice.random() < 0.2:
            task.drift_ppm = dice.choice((50, 500, 2000))
            task.clock_ppm = int(task.drift_ppm * dice.uniform(-0.8, 0.8))
    else:
        task.queue = dice.choice((1, 1, 2, 3, 8))
        task.burst = dice.choice((1, 2, 4, 10))
        task.locked = dice.random() < 0.5
        task.period *= task.burst
    return task


def draw_program(dice):
    kinds = [dice.choice(TROUBLES) for _ in range(dice.choice((0, 0, 1, 1, 1, 2, 3)))]
    # Drift takes a long run to show, and fewer threads keep that quick.
    is_long = "drift" in kinds
    count = dice.choice((1, 1, 2) if is_long else (1, 1, 2, 3, 4))
    periods, load = dice.choice(PERIODS), dice.choice((0.05, 0.2, 0.4))
    tasks = [draw_task(dice, "ABCD"[n], periods, load / count) for n in range(count)]
    cycle = int(max(periods.values()))
    end = cycle * (dice.randrange(100, 300) if is_long else dice.randrange(12, 45))
    processes = [Process(100 + n, dice.randrange(1, 3 * cycle), [])
                 for n in range(dice.choice((1, 1, 1, 2) if is_long else (1, 1, 1, 2, 3)))]
    for kind in kinds:
        task = dice.choice(tasks)
        if kind == "drift":
            excess = dice.choice((200, 1000, 3000)) * task.periodic
            task.clock_ppm = dice.choice((-1, 1)) * (task.drift_ppm + excess)
            continue
        length = int(task.period * dice.uniform(0.2, dice.choice((1.5, 4, 12))))
        trouble = Trouble(kind, task, dice.randrange(end), end if kind == "hang" else length)
        dice.choice(processes).troubles.append(trouble)
    return Program(tasks, processes, end)
