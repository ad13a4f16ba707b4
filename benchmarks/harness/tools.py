"""How to call each checker, and how to read its answer."""

import json
import shlex
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from harness.histories import History
from harness.process import Run

SERIALIZABLE = "strong-session-serializable"
SNAPSHOT = "strong-session-snapshot-isolation"
LINEARIZABLE = "strict-serializable"
# In place of a level: all that apply.
SURVEY = "survey"


@dataclass(frozen=True)
class Answer:
    # By level. Empty if the tool gave none.
    verdicts: dict[str, str]
    read_seconds: float | None = None
    # Whether every counterexample is.
    minimal: bool = True
    # The longest, since those of a survey may overlap.
    confirm_seconds: float = 0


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


class Isoproof(Tool):
    name = "isoproof"

    def __init__(self, program: Path, flags: tuple[str, ...] = ()) -> None:
        self._program = program
        self.flags = flags

    def with_flags(self, *flags: str) -> "Isoproof":
        return type(self)(self._program, flags)

    def checks(self, level: str) -> bool:
        return True

    def command(self, history: History, level: str) -> list[str]:
        chosen = [] if level == SURVEY else ["--level", level]
        return [str(self._program), "check", str(history.path), "--json", "--stats", *chosen,
                *self.flags]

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
                      max((result.get("statistics", {}).get("confirm_seconds", 0)
                           for result in results), default=0))


class Baseline(Isoproof):
    """An earlier isoproof. It gives no answer where it lacks the level, a flag or the format."""

    name = "baseline"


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
