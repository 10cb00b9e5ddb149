"""Describes make_trace.py's streams in CTF 2, whose samples also have the types that it added."""
import json

CLOCKS = {
    "identified": {"namespace": "example.org", "uid": "board-7"},
    "epoch": {"origin": "unix-epoch"},
    "anonymous": {},
    "own-origin": {"origin": {"namespace": "example.org", "name": "boot", "uid": "41"}},
}


def of_type(kind, **properties):
    return {"type": kind, **{key.replace("_", "-"): value for key, value in properties.items()}}


def fixed(name, bits, **properties):
    return of_type(f"fixed-length-{name}", length=bits, byte_order="little-endian", **properties)


def unsigned(bits, role=None, **properties):
    return fixed("unsigned-integer", bits, **properties, **({"roles": [role]} if role else {}))


def structure(**members):
    return of_type("structure", member_classes=[{"name": name, "field-class": member}
                                                for name, member in members.items()])


def location(name):
    return {"origin": "event-record-payload", "path": [name]}


STRING = of_type("null-terminated-string")
SAMPLE = dict(
    number=fixed("signed-integer", 16, preferred_display_base=16),
    real=fixed("floating-point-number", 64),
    text=STRING,
    pair=of_type("static-length-array", length=2, element_field_class=unsigned(8)),
    length=unsigned(8),
    list=of_type("dynamic-length-array", length_field_location=location("length"),
                 element_field_class=unsigned(32)),
    point=structure(x=unsigned(8), y=unsigned(8)),
    tag=unsigned(8, mappings={"word": [[0, 0]], "count": [[1, 1]]}),
    choice=of_type("variant", selector_field_location=location("tag"), options=[
        {"name": "word", "selector-field-ranges": [[0, 0]], "field-class": STRING},
        {"name": "count", "selector-field-ranges": [[1, 1]], "field-class": unsigned(32)}]),
)
# Each with its bytes in a job's sample.
NEWER = {
    "odd": (fixed("boolean", 8), lambda job: bytes([job % 2])),
    "extra": (of_type("optional", selector_field_location=location("odd"), field_class=unsigned(8)),
              lambda job: b"\x09" * (job % 2)),
    "bits": (fixed("bit-array", 8), lambda _: b"\xA5"),
    "state": (fixed("bit-map", 8, flags={"armed": [[0, 0]], "hot": [[1, 1]]}),
              lambda job: bytes([job % 4])),
    "packed": (of_type("variable-length-unsigned-integer"), lambda _: b"\xAC\2"),
    "wide": (of_type("null-terminated-string", encoding="utf-16le"),
             lambda _: "wé\0".encode("utf-16le")),
    "key": (of_type("static-length-blob", length=2), lambda _: b"\xCA\xFE"),
    "data": (of_type("dynamic-length-blob", length_field_location=location("length")),
             lambda job: bytes(job % 4)),
}


def newer_fields(job, without):
    return b"".join(write(job) for name, (_, write) in NEWER.items() if name not in without)


def text(clock, without):
    task = structure(task=unsigned(32))
    sample = structure(**SAMPLE, **{name: member for name, (member, _) in NEWER.items()
                                    if name not in without})
    fragments = [
        of_type("preamble", version=2),
        of_type("trace-class",
                packet_header_field_class=structure(magic=unsigned(32, "packet-magic-number"))),
        of_type("clock-class", id="ticks", name="ticks", frequency=1000000,
                offset_from_origin={"seconds": 7, "cycles": 3}, **CLOCKS[clock]),
        of_type("data-stream-class", default_clock_class_id="ticks",
                packet_context_field_class=structure(
                    begin=unsigned(64, "default-clock-timestamp"),
                    end=unsigned(64, "packet-end-default-clock-timestamp"),
                    content=unsigned(64, "packet-content-length"),
                    total=unsigned(64, "packet-total-length"),
                    sequence=unsigned(64, "packet-sequence-number"),
                    discarded=unsigned(64, "discarded-event-record-counter-snapshot")),
                event_record_header_field_class=structure(
                    id=unsigned(8, "event-record-class-id"),
                    time=unsigned(64, "default-clock-timestamp"))),
        of_type("event-record-class", id=0, name="app:begin", payload_field_class=task),
        of_type("event-record-class", id=1, name="app:end", payload_field_class=task),
        of_type("event-record-class", id=2, name="app:sample", payload_field_class=sample),
    ]
    return "".join(f"\x1e{json.dumps(fragment)}\n" for fragment in fragments)
