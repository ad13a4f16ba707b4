"""Histories from a corpus folder or from `isoproof generate`, in whichever format a tool reads."""

import csv
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

EXTENSIONS = {"jsonl": ".jsonl", "dbcop": ".bincode", "plume": ".txt", "edn": ".edn"}


@dataclass(frozen=True)
class History:
    name: str
    path: Path
    format: str
    # "holds" or "violated" by level, where that is known beforehand.
    labels: Mapping[str, str] = field(compare=False)
    # Whether peers get a converted copy. They meet a corpus history only as it was published.
    convertible: bool = False


def read_corpus(folder: Path) -> dict[str, History]:
    """The histories that the folder's expected.tsv labels. A subfolder is named for its format."""
    labels: dict[str, dict[str, str]] = {}
    with open(folder / "expected.tsv", newline="", encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            labels.setdefault(row["history"], {})[row["level"]] = row["verdict"]
    return {name: History(name, folder / name, name.split("/")[0], verdicts)
            for name, verdicts in labels.items()}


class Generator:
    """Makes each file once, in a folder that the caller owns."""

    def __init__(self, program: Path, folder: Path, seed: int) -> None:
        self._program = program
        self._folder = folder
        self._seed = seed

    def generate(self, name: str, level: str, size: int, flags: list[str]) -> History:
        """With --anomaly among the flags, it must be one that `level` forbids."""
        path = self._folder / f"{name}-{size}.jsonl"
        self._write(path, ["generate", "--level", level, "--transactions", str(size),
                           "--seed", str(self._seed), *flags])
        verdict = "violated" if "--anomaly" in flags else "holds"
        return History(f"generated/{path.stem}", path, "jsonl", {level: verdict}, True)

    def convert(self, history: History, target: str) -> History:
        path = history.path.with_suffix(EXTENSIONS[target])
        self._write(path, ["convert", str(history.path), "--to", target])
        return History(history.name, path, target, history.labels)

    def _write(self, path: Path, arguments: list[str]) -> None:
        if path.exists():
            return
        with open(path, "wb") as out:
            subprocess.run([str(self._program), *arguments], stdout=out, stderr=subprocess.PIPE,
                           check=True)
