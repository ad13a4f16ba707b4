"""Vbox's binary logs as native lines. A history is a folder with a log for each session."""

import json
import struct
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from harness.histories import Generator, History
from harness.tools import LINEARIZABLE

# Those of Vbox's data/vbox_data that have at least 10,000 transactions. All are serializable.
HISTORIES = ["blindw_rh_10000", "blindw_wh_10000",
             *(f"blindw_wr_{size}" for size in range(10_000, 100_001, 10_000)),
             "ctwitter_10000", "tpcc_10000"]

# A record is a letter, an id, a start and an end. A write adds its key, column and value, and a
# read its key and the transaction and operation that wrote what it saw, which are 0 if none did.
_RECORDS = {**dict.fromkeys("TSCA", struct.Struct("<xIQQ")),
            "W": struct.Struct("<xIQQQQI"), "R": struct.Struct("<xIQQQII")}


class HasPredicates(Exception):
    """Only histories of item operations are converted."""


def _records(log: Path) -> Iterator[tuple[str, tuple[int, ...]]]:
    data = log.read_bytes()
    place = 0
    while place < len(data):
        letter = chr(data[place])
        if letter == "P":
            raise HasPredicates
        layout = _RECORDS.get(letter)
        if layout is None or place + layout.size > len(data) or (place == 0 and letter != "T"):
            raise LookupError(f"{log} has no whole record at byte {place}")
        yield letter, layout.unpack_from(data, place)
        place += layout.size


def _session(log: Path) -> Iterator[str]:
    """The logs' own values repeat, so a write's value is its id, which is what reads name."""
    name = end = 0
    starts: list[int] = []
    ops: list[tuple[str, int, int | None]] = []
    for letter, fields in _records(log):
        if letter == "T":
            name, _, end = fields
            starts, ops = [], []
        elif letter != "S":
            # As in Vbox, a transaction starts with the first statement after its BEGIN.
            starts.append(fields[1])
        if letter == "W":
            ops.append(("w", fields[3], fields[0]))
        elif letter == "R":
            ops.append(("r", fields[3], fields[5] if fields[4] else None))
        elif letter in "CA":
            status = {"status": "aborted"} if letter == "A" else {}
            session = int(log.stem) if log.stem.isdecimal() else log.stem
            yield json.dumps({"id": name, "session": session, **status, "start": starts[0],
                              "end": end, "ops": ops}) + "\n"


def native_lines(folder: Path) -> Iterator[str]:
    """One log after another, each in its own order."""
    for log in sorted(folder.glob("*.log"), key=lambda log: (len(log.name), log.name)):
        yield from _session(log)


def histories(data: Path, generator: Generator) -> Iterator[tuple[History, History]]:
    """Each item history that the folder has, as Vbox's logs and as a native copy."""
    for name in HISTORIES:
        if not any((data / name).glob("*.log")):
            continue
        try:
            copy = generator.save(name, native_lines(data / name), LINEARIZABLE, "holds")
        except HasPredicates:
            continue
        logs = History(f"vbox/{name}", data / name, "vbox", copy.labels)
        yield logs, replace(copy, name=logs.name)
