"""How to call each checker, and how to read its answer."""

import json
import shlex
import subprocess
from abc import ABC, abstractmethod
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from harness.histories import History
from harness.process import Run

SERIALIZABLE = "strong-session-serializable"
SNAPSHOT = "strong-session-snapshot-isolation"
LINEARIZABLE = "strict-serializable"
# In place of a level: all that apply.
SURVEY = "survey"
# What `check --without` can switch off.
METHODS = ("serial-guess", "counting", "opening", "single-keys", "repair", "annealing", "states",
           "beam", "nearby", "clauses", "z3")


@dataclass(frozen=True)
class Answer:
    # By level. Empty if the tool gave none.
    verdicts: dict[str, str]
    read_seconds: float | None = None
    # Whether every counterexample is.
    minimal: bool = True
    # By level: the reason for each "unknown", and the method behind each other verdict.
    undecided: dict[str, str] = field(default_factory=dict)
    decided_by: dict[str, str] = field(default_factory=dict)


class Tool(ABC):
    name: str
    # Generated histories are converted to the first. Empty means any.
    formats: tuple[str, ...] = ()
    # Those that set a measurement apart from others of the same history and level.
    flags: tuple[str, ...] = ()

    def checks(self, level: str) -> bool:
        return level != SURVEY

    def accepts(self, history: History) -> bool:
        return True

    @abstractmethod
    def command(self, history: History, level: str) -> list[str]:
        ...

    @abstractmethod
    def answer(self, run: Run, level: str) -> Answer:
        ...


@cache
def has_option(program: Path, option: str) -> bool:
    return option in subprocess.run([program, "check", "--help"], capture_output=True, text=True,
                                    check=False).stdout


class Isoproof(Tool):
    name = "isoproof"

    def __init__(self, program: Path) -> None:
        self._program = program

    def with_flags(self, *flags: str) -> "Isoproof":
        tool = copy(self)
        tool.flags = flags
        return tool

    def checks(self, level: str) -> bool:
        return True

    def command(self, history: History, level: str) -> list[str]:
        chosen = [] if level == SURVEY else ["--level", level]
        flags = list(self.flags)
        if "--shrink-timeout" in flags and not has_option(self._program, "--shrink-timeout"):
            place = flags.index("--shrink-timeout")
            del flags[place:place + 2]
        return [str(self._program), "check", str(history.path), "--json", "--stats", *chosen,
                *flags]

    def answer(self, run: Run, level: str) -> Answer:
        try:
            report = json.loads(run.output)
        except json.JSONDecodeError:
            return Answer({})
        results = report.get("results", [])
        return Answer({result["level"]: result["verdict"] for result in results},
                      report.get("statistics", {}).get("read_seconds"),
                      all(result["counterexample"]["minimal"] for result in results
                          if result["verdict"] == "violated"),
                      {result["level"]: result.get("reason", "") for result in results
                       if result["verdict"] == "unknown"},
                      {result["level"]: result.get("decided_by", "an unnamed method")
                       for result in results if result["verdict"] != "unknown"})


class Baseline(Isoproof):
    """An earlier isoproof. It gives no answer where it lacks the level, a flag or the format."""

    name = "baseline"


class Without(Isoproof):
    """Ours, with one method switched off."""

    PREFIX = "without-"

    def __init__(self, program: Path, method: str) -> None:
        super().__init__(program)
        self.name = self.PREFIX + method
        self._method = method

    def command(self, history: History, level: str) -> list[str]:
        return [*super().command(history, level), "--without", self._method]


def _answer_by_line(run: Run, level: str, holds: str, violated: str) -> Answer:
    lines = run.output.splitlines()
    if run.exit_code != 0 or (holds in lines) == (violated in lines):
        return Answer({})
    return Answer({level: "holds" if holds in lines else "violated"})


class VeriStrong(Tool):
    name = "VeriStrong"
    formats = ("dbcop", "cobra")
    _LEVELS = {SERIALIZABLE: "ser", SNAPSHOT: "si"}

    def __init__(self, program: Path) -> None:
        self._program = program

    def checks(self, level: str) -> bool:
        return level in self._LEVELS

    def command(self, history: History, level: str) -> list[str]:
        kind = "cobra-uv" if history.format == "cobra" else "dbcop"
        return [str(self._program), "--pruning", "fast", "--isolation-level", self._LEVELS[level],
                "--history-type", kind, str(history.path)]

    def answer(self, run: Run, level: str) -> Answer:
        return _answer_by_line(run, level, "accept: true", "accept: false")


class Awdit(Tool):
    name = "AWDIT"
    formats = ("plume", "cobra")
    LEVELS = {"read-committed": "read-committed", "read-atomic": "read-atomic",
              "transactional-causal": "causal"}

    def __init__(self, program: Path) -> None:
        self._program = program

    def checks(self, level: str) -> bool:
        return level in self.LEVELS

    def command(self, history: History, level: str) -> list[str]:
        return [str(self._program), "check", "-i", self.LEVELS[level], "-f", history.format,
                str(history.path)]

    def answer(self, run: Run, level: str) -> Answer:
        return _answer_by_line(run, level, "Consistent.", "Inconsistent.")


class Vbox(Tool):
    """It orders transactions by their times, so what it calls serializable is strict."""

    name = "Vbox"
    _OPTIONS = "vbox true true true prune_opt purdom+ italino_opt vboxsat".split()

    def __init__(self, program: Path) -> None:
        self._program = program

    def checks(self, level: str) -> bool:
        return level == LINEARIZABLE

    def accepts(self, history: History) -> bool:
        return history.format == "vbox"

    def command(self, history: History, level: str) -> list[str]:
        return [str(self._program), str(history.path), *self._OPTIONS]

    def answer(self, run: Run, level: str) -> Answer:
        return _answer_by_line(run, level, "Accept: 1", "Accept: 0")


class OtherPeer(Tool):
    """Any command that exits 0 if the level holds and 1 if it is violated."""

    def __init__(self, name: str, template: str) -> None:
        self.name = name
        self._words = shlex.split(template)

    def command(self, history: History, level: str) -> list[str]:
        return [word.replace("{history}", str(history.path)).replace("{level}", level)
                for word in self._words]

    def answer(self, run: Run, level: str) -> Answer:
        verdict = {0: "holds", 1: "violated"}.get(run.exit_code)
        return Answer({level: verdict} if verdict else {})


class Porcupine(OtherPeer):
    """Porcupine is a library, so this calls a driver: see benchmarks/README.md."""

    name = "Porcupine"

    def __init__(self, program: Path) -> None:
        super().__init__(self.name, shlex.join([str(program), "{history}"]))

    def checks(self, level: str) -> bool:
        return level == LINEARIZABLE

    def accepts(self, history: History) -> bool:
        return history.registers
