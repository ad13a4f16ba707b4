"""The histories of the suite `scans`."""

import gzip
import json
from dataclasses import replace
from pathlib import Path

from harness.histories import Generator, History
from harness.tools import LINEARIZABLE
from simulators.sets import set_run


def unpacked(history: History, generator: Generator) -> History:
    """So that it is timed as its plain counterpart is."""
    with gzip.open(history.path, "rt", encoding="utf-8") as lines:
        copy = generator.save(Path(history.name).name.split(".")[0], lines, "", "")
    return replace(history, path=copy.path)


def plain_counterpart(history: History, generator: Generator) -> History:
    """A serial run of as many transactions, with a read or write for each operation and row."""
    with open(history.path, encoding="utf-8") as lines:
        transactions = [each["ops"] for each in map(json.loads, lines) if "ops" in each]
    operations = sum(1 + (len(value) if kind == "scan" else 0)
                     for each in transactions for kind, _, value in each)
    length = str(round(operations / len(transactions)))
    return generator.generate(f"plain-{length}", LINEARIZABLE, len(transactions),
                              ["--operations", length, "--sessions", "12", "--keys", "2000"])


def set_history(generator: Generator, elements: int, loses: bool) -> History:
    name = f"set-{elements}" + ("-lost-element" if loses else "")
    lines = set_run(elements, 200, generator.random(name), elements // 2 if loses else None)
    return generator.save(name, lines, LINEARIZABLE, "violated" if loses else "holds", "edn")
