"""Records a run as a text trace: in one form of events, from some instant on, and with gaps."""
from dataclasses import dataclass, field

# probe: start events, release= and job=. started: start events only. bare: none of the three.
# bound: the application's own tracepoints.
FORMS = ("probe", "started", "bare", "bound")
CHANNELS = {"release": "release", "call": "handleAsyncEventCall", "return": "handleAsyncEventRet"}


@dataclass
class Recording:
    """Its instants are those of the run. The trace's own count from `begin`."""
    form: str
    begin: int
    end: int
    gaps: list
    events: list = field(default_factory=list)      # time, pid, text
    times: dict = field(default_factory=dict)       # of the events that it holds, by pid

    def whole_spans(self):
        edges = [self.begin - 1, *(edge for gap in self.gaps for edge in gap), self.end + 1]
        return [(after + 1, before - 1) for after, before in zip(edges[::2], edges[1::2])]

    def covers(self, first, last):
        """Whether every event from `first` to `last` is in the trace."""
        for begin, end in self.gaps:
            if begin <= last and first <= end:
                return False
        return self.begin <= first and last <= self.end

    def shows_start(self, thread):
        return self.form in ("probe", "started") and self.covers(thread.start, thread.start)

    def text(self):
        lines = [(begin, f"lost {end - self.begin}ns") for begin, end in self.gaps]
        lines += [(time, f"{text} pid={pid}") for time, pid, text in self.events]
        lines.sort(key=lambda line: line[0])
        lines.append((self.end, "end"))
        return "".join(f"{time - self.begin}ns {text}\n" for time, text in lines)


def thread_events(thread, form, origin):
    task = thread.task

    def event(role, probe_only="", values=""):
        if form == "bound":
            return f"app:{role} .task={task.name}"
        return f"{CHANNELS[role]} {task.name}{values}{probe_only if form == 'probe' else ''}"

    if form in ("probe", "started"):
        yield thread.start, f"start_{'peh' if task.periodic else 'aeh'} {task.name} no_mission=true"
    for time in thread.releases:
        yield time, event("release", values=" true" if task.locked else " false")
    for job in thread.jobs:
        yield job.call, event("call", f" job={job.number} release={job.release - origin}ns")
        yield job.end, event("return", f" job={job.number}")


def draw_instant(dice, threads, begin, end):
    """Any instant of the span. Jobs are short and long ones rare, so it often aims at those."""
    jobs = [job for job in dice.choice(threads).jobs if begin <= job.release and job.end < end]
    if not jobs or dice.random() < 0.4:
        return dice.randint(begin, end)
    job = dice.choice((dice.choice(jobs), max(jobs, key=lambda job: job.end - job.release)))
    return dice.randint(job.release, job.end)


def record(dice, threads, end, form):
    begin = draw_instant(dice, threads, 0, end * 2 // 3) if dice.random() < 0.4 else 0
    gaps, after = [], begin
    for _ in range(dice.choice((0, 0, 0, 0, 0, 1, 1, 2))):
        first = draw_instant(dice, threads, after, end) + 2
        after = first + dice.randint(1, end // dice.choice((8, 40, 400)))
        if after >= end:
            break
        gaps.append((first, after))
    recording = Recording(form, begin, end, gaps)
    survival = dice.choice((0, 0, 0.5))
    for thread in threads:
        for time, text in thread_events(thread, form, begin):
            if recording.covers(time, time) or begin <= time <= end and dice.random() < survival:
                recording.events.append((time, thread.pid, text))
                recording.times.setdefault(thread.pid, set()).add(time)
    return recording
