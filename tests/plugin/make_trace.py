"""Writes a CTF trace of another tracer: make_trace.py FOLDER [OPTION...]; see --help.

A job begins every 10 ms and takes 1 ms, but every 100th takes 6 ms. The second stream holds a
field of every CTF type. The clock counts microseconds, and does not begin with 1970.
"""
import argparse
import pathlib
import struct

import ctf2_metadata

METADATA = """/* CTF 1.8 */
typealias integer { size = 8; align = 8; signed = false; } := u8;
typealias integer { size = 32; align = 8; signed = false; } := u32;
typealias integer { size = 64; align = 8; signed = false; } := u64;
typealias integer { size = 16; align = 8; signed = true; base = 16; } := x16;
trace { major = 1; minor = 8; byte_order = le; packet.header := struct { u32 magic; }; };
clock { name = ticks; freq = 1000000; offset_s = 7; offset = 3; CLOCK };
typealias integer { size = 64; align = 8; signed = false; map = clock.ticks.value; } := stamp;
stream {
    packet.context := struct { stamp timestamp_begin; stamp timestamp_end; u64 content_size;
                               u64 packet_size; u64 packet_seq_num; u64 events_discarded; };
    event.header := struct { u8 id; stamp timestamp; };
};
event { name = "app:begin"; id = 0; fields := struct { u32 task; }; };
event { name = "app:end"; id = 1; fields := struct { u32 task; }; };
event { name = "app:sample"; id = 2; fields := struct {
    x16 number;
    floating_point { exp_dig = 11; mant_dig = 53; align = 8; } real;
    string text;
    u8 pair[2];
    u8 length;
    u32 list[length];
    struct { u8 x; u8 y; } point;
    enum : u8 { word, count } tag;
    variant <tag> { string word; u32 count; } choice;
}; };
"""
CLOCKS = {
    "identified": 'uuid = "2a6422d0-6cee-11e0-8c08-cb07d7b3a564";',
    "epoch": "absolute = true;",
    "anonymous": "",
}
PERIOD = 10000
JOBS_A_PACKET = 20


def job_events(job, options):
    length = 6000 if job % 100 == 5 and not options.healthy else 1000
    return struct.pack("<BQIBQI", 0, job * PERIOD, 1, 1, job * PERIOD + length, 1)


def sample(job, options):
    items = range(job % 4)
    choice = struct.pack("<BI", 1, job) if job % 2 else b"\0even\0"
    if options.format == "ctf-2":
        choice += ctf2_metadata.newer_fields(job, options.without)
    return (struct.pack("<BQhd", 2, job * PERIOD + 5000, -job % 1000, job / 8) + b"text\0\1\2"
            + struct.pack(f"<B{len(items)}I", len(items), *items) + b"\3\4" + choice)


def stream(write_job, options):
    for number, first in enumerate(range(0, options.jobs, JOBS_A_PACKET)):
        if options.lossy and number == 7:
            continue
        jobs = range(first, min(first + JOBS_A_PACKET, options.jobs))
        events = b"".join(write_job(job, options) for job in jobs)
        bits = (52 + len(events)) * 8
        discarded = 4 if options.lossy and number >= 2 else 0
        yield struct.pack("<I6Q", 0xC1FC1FC1, first * PERIOD, jobs.stop * PERIOD - 1, bits, bits,
                          number, discarded) + events


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=pathlib.Path)
    parser.add_argument("--lossy", action="store_true")
    parser.add_argument("--healthy", action="store_true")
    parser.add_argument("--jobs", type=int, default=300)
    parser.add_argument("--format", choices=["ctf-1.8", "ctf-2"], default="ctf-1.8")
    parser.add_argument("--clock", choices=ctf2_metadata.CLOCKS, default="identified")
    parser.add_argument("--without", nargs="+", default=[], choices=ctf2_metadata.NEWER)
    options = parser.parse_args()
    options.folder.mkdir()
    (options.folder / "metadata").write_text(
        ctf2_metadata.text(options.clock, options.without) if options.format == "ctf-2"
        else METADATA.replace("CLOCK", CLOCKS[options.clock]))
    (options.folder / "jobs").write_bytes(b"".join(stream(job_events, options)))
    (options.folder / "samples").write_bytes(b"".join(stream(sample, options)))


main()
