"""Measures tools on histories, each pair once, and checks their verdicts."""

import statistics
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from harness import process
from harness.histories import Generator, History
from harness.tools import SURVEY, Answer, Baseline, Isoproof, Tool


@dataclass(frozen=True)
class Measurement:
    history: str
    # With any flags that the run was given.
    level: str
    tool: str
    # "holds", "violated" or "surveyed", else "undecided" (where that is allowed), "timeout",
    # "failed" or "wrong".
    outcome: str
    # The median of the runs.
    seconds: float
    fastest: float
    slowest: float
    runs: int
    # The greatest of the runs.
    megabytes: float
    read_seconds: float | None
    # By level, in the last run: the reason for each "unknown", and the method behind each verdict.
    undecided: dict[str, str]
    decided_by: dict[str, str]
    # As in History.
    swept: bool

    @property
    def answered(self) -> bool:
        return self.outcome in ("holds", "violated", "surveyed")

    @property
    def defects(self) -> dict[str, str]:
        """The reasons that are never allowed, by level."""
        return {level: reason for level, reason in self.undecided.items()
                if reason.startswith(("unconfirmed", "internal error"))}

    @property
    def acceptable(self) -> bool:
        return (self.answered or self.outcome == "undecided") and not self.defects


@dataclass(frozen=True)
class Limits:
    timeout: float
    memory_bytes: int
    repeats: int
    # No run starts after this many seconds have gone into the same measurement.
    repeat_seconds: float


class Bench:
    def __init__(self, isoproof: Isoproof, variants: list[Isoproof], peers: list[Tool],
                 generator: Generator, limits: Limits) -> None:
        self.isoproof = isoproof
        self._versions = [isoproof, *variants]
        self.peers = peers
        self.generator = generator
        self._limits = limits
        self._measurements: dict[tuple[str, str, str], Measurement] = {}
        self._first_verdicts: dict[tuple[str, str], str] = {}

    def measurements(self) -> list[Measurement]:
        return list(self._measurements.values())

    def ours(self, history: History, level: str, *flags: str) -> Measurement:
        return self._measure([each.with_flags(*flags) for each in self._versions], history, level)

    def baseline(self, ours: Measurement) -> Measurement | None:
        """The baseline's measurement that was taken in turns with this one."""
        return self._measurements.get((ours.history, ours.level, Baseline.name))

    def pairs(self, variant: str) -> list[tuple[Measurement, Measurement]]:
        """Each measurement of ours, with the named tool's that was taken in turns with it."""
        return [(self._measurements[history, level, self.isoproof.name], theirs)
                for (history, level, tool), theirs in self._measurements.items() if tool == variant]

    def within(self, seconds: float, history: History, level: str, *flags: str,
               required: bool = False) -> Measurement:
        """Ours under its own --timeout. Unless a verdict is required, one run that may give up."""
        # It must have time to report before it is killed.
        seconds = min(seconds, self._limits.timeout / 2)
        tools = [each.with_flags("--timeout", f"{seconds:g}", *flags) for each in self._versions]
        return self._measure(tools, history, level, required)

    def theirs(self, peer: Tool, history: History, level: str) -> Measurement | None:
        """None if the peer does not have the level or the format."""
        if not (peer.checks(level) and peer.accepts(history)):
            return None
        if peer.formats and history.format not in peer.formats:
            if not history.convertible:
                return None
            history = self.generator.convert(history, peer.formats[0])
        return self._measure([peer], history, level)

    def everyone(self, history: History, level: str) -> dict[str, Measurement]:
        found = [self.ours(history, level)]
        found += filter(None, (self.theirs(peer, history, level) for peer in self.peers))
        return {measurement.tool: measurement for measurement in found}

    def _measure(self, tools: Sequence[Tool], history: History, level: str,
                 required: bool = True) -> Measurement:
        """The first tool's. They take turns, so that the machine's drift falls on all alike."""
        question = " ".join([level, *tools[0].flags])
        key = (history.name, question, tools[0].name)
        if key not in self._measurements:
            if len(tools) > 1 and required:
                # A virtual machine is slow to touch memory that has lain idle, which would count
                # against whoever goes first.
                limits = self._limits
                process.run(tools[0].command(history, level), limits.timeout, limits.memory_bytes)
            turns = zip_longest(*(self._repeat(tool, history, level, required) for tool in tools))
            latest = {result.tool: result for turn in turns for result in turn if result}
            for name, result in latest.items():
                self._measurements[history.name, question, name] = replace(result, level=question)
                print(f"{result.seconds:9.3f} s {result.megabytes:7.0f} MB  {result.outcome:9}  "
                      f"{name} {history.name} {question}", file=sys.stderr)
        return self._measurements[key]

    def _repeat(self, tool: Tool, history: History, level: str,
                required: bool) -> Iterator[Measurement]:
        """After each run, the measurement so far."""
        limits = self._limits
        runs: list[process.Run] = []
        readings: list[float] = []
        while True:
            run = process.run(tool.command(history, level), limits.timeout, limits.memory_bytes)
            answer = tool.answer(run, level)
            outcome = "timeout" if run.timed_out else self._judge(history, level, answer, required)
            runs.append(run)
            times = [each.seconds for each in runs]
            if answer.read_seconds is not None:
                readings.append(answer.read_seconds)
            result = Measurement(history.name, level, tool.name, outcome, statistics.median(times),
                                 min(times), max(times), len(runs),
                                 max(each.megabytes for each in runs),
                                 statistics.median(readings) if readings else None,
                                 answer.undecided, answer.decided_by, history.swept)
            yield result if result.answered else replace(result, seconds=run.seconds)
            enough = len(runs) >= limits.repeats or sum(times) >= limits.repeat_seconds
            if enough or not (required and result.answered):
                return

    def _judge(self, history: History, level: str, answer: Answer, required: bool) -> str:
        """A verdict without a label must agree with every other run that gives it."""
        decided = {name: each for name, each in answer.verdicts.items() if each != "unknown"}
        for name, verdict in decided.items():
            expected = history.labels.get(name, verdict)
            if verdict != self._first_verdicts.setdefault((history.name, name), expected):
                return "wrong"
        finished = (answer.minimal or not history.needs_minimal) and decided == answer.verdicts
        if not answer.verdicts or (required and not finished):
            return "failed"
        if level == SURVEY:
            return "surveyed"
        return decided.get(level, "undecided") if level in answer.verdicts else "failed"
