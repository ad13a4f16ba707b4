"""Measures tools on histories, each pair once, and checks their verdicts."""

import statistics
import sys
from dataclasses import dataclass, replace

from harness import process
from harness.histories import Generator, History
from harness.tools import SURVEY, Answer, Isoproof, Tool


@dataclass(frozen=True)
class Measurement:
    history: str
    level: str
    tool: str
    # "holds", "violated" or "surveyed", else "timeout", "failed" or "wrong".
    outcome: str
    # The median of the runs.
    seconds: float
    fastest: float
    slowest: float
    runs: int
    # The greatest of the runs.
    megabytes: float
    read_seconds: float | None

    @property
    def answered(self) -> bool:
        return self.outcome in ("holds", "violated", "surveyed")


@dataclass(frozen=True)
class Limits:
    timeout: float
    memory_bytes: int
    repeats: int
    # No run starts after this many seconds have gone into the same measurement.
    repeat_seconds: float


class Bench:
    def __init__(self, isoproof: Isoproof, peers: list[Tool], generator: Generator,
                 limits: Limits) -> None:
        self.isoproof = isoproof
        self.peers = peers
        self.generator = generator
        self._limits = limits
        self._measurements: dict[tuple[str, str, str], Measurement] = {}
        self._first_verdicts: dict[tuple[str, str], str] = {}

    def measurements(self) -> list[Measurement]:
        return list(self._measurements.values())

    def ours(self, history: History, level: str) -> Measurement:
        return self._measure(self.isoproof, history, level)

    def theirs(self, peer: Tool, history: History, level: str) -> Measurement | None:
        """None if the peer does not have the level or the format."""
        if not peer.checks(level):
            return None
        if peer.formats and history.format not in peer.formats:
            if not history.convertible:
                return None
            history = self.generator.convert(history, peer.formats[0])
        return self._measure(peer, history, level)

    def everyone(self, history: History, level: str) -> dict[str, Measurement]:
        found = [self.ours(history, level)]
        found += filter(None, (self.theirs(peer, history, level) for peer in self.peers))
        return {measurement.tool: measurement for measurement in found}

    def _measure(self, tool: Tool, history: History, level: str) -> Measurement:
        key = (history.name, level, tool.name)
        if key not in self._measurements:
            result = self._measurements[key] = self._repeat(tool, history, level)
            print(f"{result.seconds:9.3f} s {result.megabytes:7.0f} MB  {result.outcome:8}  "
                  f"{tool.name} {history.name} {level}", file=sys.stderr)
        return self._measurements[key]

    def _repeat(self, tool: Tool, history: History, level: str) -> Measurement:
        limits = self._limits
        runs: list[process.Run] = []
        readings: list[float] = []
        while True:
            run = process.run(tool.command(history, level), limits.timeout, limits.memory_bytes)
            answer = tool.answer(run, level)
            outcome = "timeout" if run.timed_out else self._judge(history, level, answer)
            runs.append(run)
            times = [each.seconds for each in runs]
            if answer.read_seconds is not None:
                readings.append(answer.read_seconds)
            result = Measurement(history.name, level, tool.name, outcome, statistics.median(times),
                                 min(times), max(times), len(runs),
                                 max(each.megabytes for each in runs),
                                 statistics.median(readings) if readings else None)
            if not result.answered:
                return replace(result, seconds=run.seconds)
            if len(runs) >= limits.repeats or sum(times) >= limits.repeat_seconds:
                return result

    def _judge(self, history: History, level: str, answer: Answer) -> str:
        """A verdict without a label must agree with every other run that gives it."""
        if not answer.verdicts or "unknown" in answer.verdicts.values():
            return "failed"
        for name, verdict in answer.verdicts.items():
            expected = history.labels.get(name, verdict)
            if verdict != self._first_verdicts.setdefault((history.name, name), expected):
                return "wrong"
        return "surveyed" if level == SURVEY else answer.verdicts.get(level, "failed")
