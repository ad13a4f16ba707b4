"""Figures, and the bounds that they are held to."""

import statistics
from dataclasses import dataclass

from harness.bench import Measurement


class LowerBound(float):
    """A figure that a timeout cut short."""


@dataclass(frozen=True)
class Target:
    what: str
    # None if a measurement behind it is missing.
    figure: float | None
    at_least: float | None = None
    at_most: float | None = None

    @property
    def bound(self) -> str:
        if self.at_least is not None:
            return f"at least {self.at_least:g}"
        return "" if self.at_most is None else f"at most {self.at_most:g}"

    @property
    def status(self) -> str:
        if self.figure is None:
            return "not measured"
        if self.at_least is not None:
            if self.figure >= self.at_least:
                return "met"
            return "needs a longer --timeout" if isinstance(self.figure, LowerBound) else "MISSED"
        if self.at_most is not None:
            return "met" if self.figure <= self.at_most else "MISSED"
        return ""


def time_ratio(slow: Measurement | None, fast: Measurement | None) -> float | None:
    if slow is None or fast is None or not fast.answered:
        return None
    ratio = slow.seconds / fast.seconds
    if slow.outcome == "timeout":
        return LowerBound(ratio)
    return ratio if slow.answered else None


def slowdown(slow: Measurement, fast: Measurement) -> float | None:
    """For upper bounds, which no run that gave no answer can meet."""
    return time_ratio(slow, fast) if slow.answered else float("inf")


def speedup(ours: Measurement, theirs: Measurement | None) -> float | None:
    """Giving no answer is a miss, whatever the other did."""
    return 0 if theirs and not ours.answered else time_ratio(theirs, ours)


def memory_ratio(ours: Measurement, theirs: Measurement | None) -> float | None:
    if theirs is None or not ours.answered or not theirs.answered:
        return None
    return ours.megabytes / theirs.megabytes


def geometric_mean(figures: list[float | None]) -> float | None:
    known = [figure for figure in figures if figure is not None]
    if not known or len(known) < len(figures):
        return None
    mean = statistics.geometric_mean(known)
    return LowerBound(mean) if any(isinstance(each, LowerBound) for each in known) else mean
