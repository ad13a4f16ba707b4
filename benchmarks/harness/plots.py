"""Plots as plain SVG, with logarithmic axes."""

import math
from collections.abc import Iterable
from html import escape

from harness.bench import Measurement

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
ROW = 20


class Axis:
    """Maps whole decades onto pixels."""

    def __init__(self, values: Iterable[float], start: float, end: float) -> None:
        logs = [math.log10(value) for value in values]
        self._low = math.floor(min(logs))
        self._high = max(math.ceil(max(logs)), self._low + 1)
        self._start = start
        self._end = end

    def __call__(self, value: float) -> float:
        share = (math.log10(value) - self._low) / (self._high - self._low)
        return round(self._start + share * (self._end - self._start), 1)

    def ticks(self) -> list[tuple[float, str]]:
        return [(self(10.0**power), f"{10.0**power:,.{max(0, -power)}f}")
                for power in range(self._low, self._high + 1)]


def _text(x: float, y: float, text: str, anchor: str = "start") -> str:
    return f'<text x="{x}" y="{y + 4}" text-anchor="{anchor}">{escape(text)}</text>'


def _rule(x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}" stroke="#ddd"/>'


def _dot(x: float, y: float, series: int, filled: bool = True) -> str:
    colour = COLOURS[series % len(COLOURS)]
    fill = colour if filled else "white"
    return f'<circle cx="{x}" cy="{y}" r="4" stroke="{colour}" fill="{fill}"/>'


def _page(width: int, height: int, parts: list[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">',
        '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>", ""])


def plot_times(measurements: list[Measurement]) -> str:
    """A row for each history and level, and a dot for each tool."""
    rows = list(dict.fromkeys(f"{each.history}, {each.level}" for each in measurements))
    tools = list(dict.fromkeys(each.tool for each in measurements))
    left = 20 + 7 * max(map(len, rows))
    right, top = left + 440, 2 * ROW
    bottom = top + ROW * len(rows)
    axis = Axis((each.seconds for each in measurements), left, right)
    parts = [_text(right, bottom + 30, "seconds; a hollow dot gave no right answer", "end")]
    for x, label in axis.ticks():
        parts += [_rule(x, top - 10, x, bottom), _text(x, bottom + 10, label, "middle")]
    for series, tool in enumerate(tools):
        parts += [_dot(left + 110 * series, 14, series), _text(left + 110 * series + 10, 14, tool)]
    for place, row in enumerate(rows):
        y = top + ROW * place
        parts += [_rule(left, y, right, y), _text(left - 10, y, row, "end")]
    for each in measurements:
        y = top + ROW * rows.index(f"{each.history}, {each.level}")
        parts.append(_dot(axis(each.seconds), y, tools.index(each.tool), each.answered))
    return _page(right + 30, bottom + 45, parts)


def plot_growth(curves: dict[str, dict[int, float]]) -> str:
    """Seconds against the number of transactions."""
    left, right, top, bottom = 60, 500, 30, 350
    across = Axis((size for curve in curves.values() for size in curve), left, right)
    up = Axis((time for curve in curves.values() for time in curve.values()), bottom, top)
    parts = [_text(left - 8, 10, "seconds", "end"),
             _text(right, bottom + 34, "transactions", "end")]
    for x, label in across.ticks():
        parts += [_rule(x, top, x, bottom), _text(x, bottom + 14, label, "middle")]
    for y, label in up.ticks():
        parts += [_rule(left, y, right, y), _text(left - 8, y, label, "end")]
    for series, (name, curve) in enumerate(curves.items()):
        points = [(across(size), up(time)) for size, time in sorted(curve.items())]
        path = " ".join(f"{x},{y}" for x, y in points)
        colour = COLOURS[series % len(COLOURS)]
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [_dot(x, y, series) for x, y in points]
        y = top + ROW * series
        parts += [_dot(right + 24, y, series), _text(right + 34, y, name)]
    return _page(right + 50 + 7 * max(map(len, curves)), bottom + 50, parts)
