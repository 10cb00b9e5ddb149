"""A text trace of three handlers on one CPU, whose faults and their causes are known.

Control takes 1 ms in every 10. Alarm preempts it for 4 ms in its job 31, which so misses its
deadline. Its job 73 takes 13 ms, which also delays the next. Events are lost from 1.2 to 1.3 s.
"""
MS = 1000000


def spec(alarm="Alarm"):
    quoted = "'" + alarm.replace("'", "''") + "'"
    return ("handlers:\n"
            "  Control: {period: 10ms, deadline: 4ms, start_by: 1ms}\n"
            f"  {quoted}: {{kind: aperiodic, deadline: 5ms}}\n"
            "  Logger: {period: 100ms, start: 7ms}\n")


def lines(events):
    return "".join(f"{time}ns {text}\n" for time, text in sorted(events, key=lambda e: e[0]))


def job(name, call, end, release=None):
    stated = "" if release is None else f" release={release}ns"
    return [(call, f"handleAsyncEventCall {name} cpu=0{stated}"),
            (end, f"handleAsyncEventRet {name} cpu=0")]


def trace(alarm="Alarm", faults=True, loss=True):
    alarm = '"' + alarm.replace("\\", "\\\\").replace('"', '\\"') + '"'
    events = [(0, "start_peh Control"), (0, "start_peh Logger"), (0, f"start_aeh {alarm}")]
    for k in range(200):
        call = k * 10 * MS + 20000 + k * 7919 % 30000
        length = MS
        if k == 30:
            burst = 4 * MS if faults else MS
            events += [(call + MS // 2, f"release {alarm} cpu=0")]
            events += job(alarm, call + MS // 2 + 1000, call + MS // 2 + 1000 + burst)
            length += burst
        if faults and k == 72:
            length = 13 * MS
        if faults and k == 73:
            call = 733100000
        events += job("Control", call, call + length)
    for k in range(20):
        events += job("Logger", (k * 100 + 7) * MS + 30000, (k * 100 + 9) * MS)
    if loss:
        events = [event for event in events if not 1200 * MS <= event[0] <= 1300 * MS]
        events.append((1200 * MS, "lost 1300ms"))
    events.append((1999 * MS, "end"))
    return lines(events)
