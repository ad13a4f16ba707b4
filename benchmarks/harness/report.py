"""Tables, CSV and plots."""

import csv
import dataclasses
import json
from pathlib import Path

from harness.bench import Measurement
from harness.plots import plot_growth, plot_times
from harness.targets import LowerBound, Target, time_ratio
from harness.tools import Baseline, Isoproof, Without


def _table(header: list[str], rows: list[list[str]]) -> str:
    """Markdown that also reads well as plain text."""
    widths = [max(map(len, column)) for column in zip(header, *rows)]
    lines = [header, ["-" * width for width in widths], *rows]
    return "".join("| " + " | ".join(map(str.ljust, line, widths)) + " |\n" for line in lines)


def _figure(value: float | None) -> str:
    if value is None:
        return ""
    digits = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    return f"over {digits}" if isinstance(value, LowerBound) else digits


def _cell(result: Measurement | None) -> str:
    if result is None:
        return ""
    if result.outcome == "timeout":
        return f"over {_figure(result.seconds)} s"
    cost = f"{_figure(result.seconds)} s, {result.megabytes:,.0f} MB"
    return cost if result.answered else f"{result.outcome} ({cost})"


def times_table(measurements: list[Measurement]) -> str:
    measurements = [each for each in measurements if not each.swept]
    tools = list(dict.fromkeys(each.tool for each in measurements))
    groups: dict[tuple[str, str], dict[str, Measurement]] = {}
    for each in measurements:
        groups.setdefault((each.history, each.level), {})[each.tool] = each
    rows = []
    for (history, level), by_tool in groups.items():
        verdict = next((each.outcome for each in by_tool.values() if each.answered), "")
        rows.append([history, level, verdict, *(_cell(by_tool.get(tool)) for tool in tools)])
        if Baseline.name in tools:
            ratio = time_ratio(by_tool.get(Baseline.name), by_tool.get(Isoproof.name))
            rows[-1].append(_figure(ratio))
    ratios = [f"Times faster than {Baseline.name}"] if Baseline.name in tools else []
    return _table(["History", "Level", "Verdict", *tools, *ratios], rows)


def targets_table(targets: dict[str, list[Target]]) -> str:
    return _table(["Suite", "Measure", "Figure", "Target", "Status"],
                  [[suite, each.what, _figure(each.figure), each.bound, each.status]
                   for suite, found in targets.items() for each in found])


def write_files(folder: Path, text: str, measurements: list[Measurement],
                curves: dict[str, dict[int, float]]) -> None:
    (folder / "results.md").write_text(text, encoding="utf-8")
    with open(folder / "results.csv", "w", newline="", encoding="utf-8") as out:
        writer = csv.writer(out)
        writer.writerow(column.name for column in dataclasses.fields(Measurement))
        writer.writerows([json.dumps(cell) if isinstance(cell, dict) else cell for cell in row]
                         for row in map(dataclasses.astuple, measurements))

    measurements = [each for each in measurements
                    if not (each.swept or each.tool.startswith(Without.PREFIX))]
    with_peers = {(each.history, each.level) for each in measurements
                  if each.tool not in (Isoproof.name, Baseline.name)}
    compared = [each for each in measurements if (each.history, each.level) in with_peers]
    plots = {"times.svg": measurements and plot_times(measurements),
             "peers.svg": compared and plot_times(compared),
             "growth.svg": curves and plot_growth(curves)}
    for name, plot in plots.items():
        if isinstance(plot, str):
            (folder / name).write_text(plot, encoding="utf-8")
        else:
            (folder / name).unlink(missing_ok=True)
