"""Histories from a corpus, a simulator or `isoproof generate`, in the format that a tool reads."""

import csv
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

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
    # Whether each transaction is one read, write or compare-and-set.
    registers: bool = False
    # Whether a violation counts only with a minimal counterexample.
    needs_minimal: bool = True
    # Whether it is one of thousands, which get no row in the table of times.
    swept: bool = False


def read_corpus(folder: Path) -> dict[str, History]:
    """The histories that the folder's expected.tsv labels. A subfolder is named for its format."""
    labels: dict[str, dict[str, str]] = {}
    with open(folder / "expected.tsv", newline="", encoding="utf-8") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            labels.setdefault(row["history"], {})[row["level"]] = row["verdict"]
    return {name: History(name, folder / name, name.split("/")[0], verdicts)
            for name, verdicts in labels.items()}


def write_labels(folder: Path, histories: Iterable[History]) -> None:
    """Makes a corpus of the folder that holds the histories."""
    rows = [f"{history.path.relative_to(folder)}\t{level}\t{verdict}\n"
            for history in histories for level, verdict in history.labels.items()]
    (folder / "expected.tsv").write_text("".join(["history\tlevel\tverdict\n", *rows]), "utf-8")


class Generator:
    """Makes each file once, in a folder that the caller owns."""

    def __init__(self, program: Path, folder: Path, seed: int) -> None:
        self._program = program
        self._folder = folder
        self._seed = seed
        self._written: set[Path] = set()

    def random(self, name: str) -> Random:
        """A history does not depend on which others are made."""
        return Random(f"{self._seed} {name}")

    def save(self, name: str, lines: Iterable[str], level: str, verdict: str,
             form: str = "jsonl") -> History:
        path = self._folder / (name + EXTENSIONS[form])
        with open(path, "w", encoding="utf-8") as out:
            out.writelines(lines)
        return History(f"simulated/{name}", path, form, {level: verdict}, True)

    def generate(self, name: str, level: str, size: int, flags: list[str]) -> History:
        """With --anomaly among the flags, it must be one that `level` forbids."""
        path = self._folder / f"{name}-{size}.jsonl"
        seed = [] if "--seed" in flags else ["--seed", str(self._seed)]
        self._write(path, ["generate", "--level", level, "--transactions", str(size),
                           *seed, *flags])
        verdict = "violated" if "--anomaly" in flags else "holds"
        return History(f"generated/{path.stem}", path, "jsonl", {level: verdict}, True)

    def convert(self, history: History, target: str) -> History:
        path = history.path.with_suffix(EXTENSIONS[target])
        self._write(path, ["convert", str(history.path), "--to", target])
        return History(history.name, path, target, history.labels)

    def _write(self, path: Path, arguments: list[str]) -> None:
        if path in self._written:
            return
        self._written.add(path)
        with open(path, "wb") as out:
            subprocess.run([str(self._program), *arguments], stdout=out, stderr=subprocess.PIPE,
                           check=True)
