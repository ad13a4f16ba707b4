#!/usr/bin/env python3
"""Times isoproof, and any peers given, as whole processes, and checks every verdict."""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness import report
from harness.bench import Bench, Limits
from harness.histories import Generator, read_corpus, write_labels
from harness.suites import (NEEDS, SUITES, WRITABLE, Context, against_baseline, against_without,
                            defects)
from harness.targets import Target
from harness.tools import (METHODS, Awdit, Baseline, Isoproof, OtherPeer, Porcupine, Tool, Vbox,
                           VeriStrong, Without, has_option)

BUILD = Path(__file__).resolve().parent.parent / "build"
MEMORY = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def program(text: str) -> Path:
    found = shutil.which(text)
    if found is None:
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return Path(found).absolute()


def positive(text: str) -> float:
    if not 0 < float(text) < 1e9:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number below a billion")
    return float(text)


def other_peer(text: str) -> Tool:
    name, _, command = text.partition("=")
    reserved = name in ("", Isoproof.name, Baseline.name) or name.startswith(Without.PREFIX)
    if reserved or "{history}" not in command:
        raise argparse.ArgumentTypeError("expected NAME=COMMAND, with {history} in the command")
    return OtherPeer(name, command)


def parse_arguments() -> argparse.Namespace:
    suites = "".join(f"\n  {name:10} {suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(description=__doc__, epilog="suites:" + suites,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="by default, all that can run")
    add("--isoproof", type=program, default=str(BUILD / "isoproof"), metavar="PATH")
    add("--baseline", type=program, metavar="PATH",
        help="an earlier isoproof, to run in turns with ours on every measurement")
    add("--without", choices=[*METHODS, "each"], action="append", default=[], metavar="NAME",
        help="also run ours with this method off, in turns; may be repeated: %(choices)s")
    add("--corpus", type=Path, default=os.environ.get("ISOPROOF_CORPUS") or None, metavar="FOLDER",
        help="holds expected.tsv (default: $ISOPROOF_CORPUS)")
    add("--scans", type=Path, metavar="FOLDER",
        help="holds gzipped native histories with scans, and their expected.tsv")
    add("--veristrong", type=program, metavar="PATH")
    add("--awdit", type=program, metavar="PATH")
    add("--vbox", type=program, metavar="PATH")
    add("--vbox-data", type=Path, metavar="FOLDER", help="Vbox's data/vbox_data")
    add("--porcupine", type=program, metavar="PATH", help="a driver, as README.md describes")
    add("--peer", type=other_peer, action="append", default=[], metavar="NAME=COMMAND",
        help="any checker that takes {history} and {level}, and exits 0 (holds) or 1 (violated)")
    add("--timeout", type=positive, default=300, metavar="SECONDS", help="for a run (default: 300)")
    add("--memory", type=positive, default=0.9 * MEMORY / 1e9, metavar="GB",
        help="for a run (default: 90%% of the machine's)")
    add("--repeats", type=int, default=5, metavar="N", help="runs to take a median of (default: 5)")
    add("--repeat-seconds", type=positive, default=20, metavar="SECONDS",
        help="stop repeating once the runs have taken this long (default: 20)")
    add("--scale", type=positive, default=1, metavar="X", help="multiplies generated sizes")
    add("--seed", type=int, default=1, metavar="N", help="for generated histories")
    add("--output", type=Path, default=BUILD / "benchmarks", metavar="FOLDER",
        help="for the tables and plots (default: build/benchmarks)")
    add("--write-only", type=Path, metavar="FOLDER",
        help=f"write the histories of {' and '.join(WRITABLE)} and their labels; time nothing")

    arguments = parser.parse_args()
    chosen = arguments.without
    arguments.without = [name for name in METHODS if name in chosen or "each" in chosen]
    if chosen and not has_option(arguments.isoproof, "--without"):
        parser.error(f"{arguments.isoproof} has no `check --without`")
    given = {"--corpus": arguments.corpus, "--vbox-data": arguments.vbox_data}
    lacking = {name: flag for name, flag in NEEDS.items() if not given[flag]}
    for name in arguments.suites:
        if name not in SUITES:
            parser.error(f"no suite is called {name}; choose from {', '.join(SUITES)}")
        if name in lacking:
            parser.error(f"the suite {name} needs {lacking[name]}")
        if arguments.write_only and name not in WRITABLE:
            parser.error(f"--write-only takes the suites {' and '.join(WRITABLE)}, not {name}")
    if arguments.write_only:
        arguments.suites = arguments.suites or list(WRITABLE)
    elif not (shutil.which("time") and shutil.which("prlimit")):
        parser.error("GNU time and prlimit are needed: apt-get install time util-linux")
    if not arguments.suites:
        arguments.suites = [name for name in SUITES if name not in lacking]
    return arguments


def make_context(arguments: argparse.Namespace, scratch: Path) -> Context:
    peers: list[Tool] = list(arguments.peer)
    if arguments.veristrong:
        peers.append(VeriStrong(arguments.veristrong))
    if arguments.awdit:
        peers.append(Awdit(arguments.awdit))
    if arguments.vbox:
        peers.append(Vbox(arguments.vbox))
    if arguments.porcupine:
        peers.append(Porcupine(arguments.porcupine))
    limits = Limits(arguments.timeout, int(arguments.memory * 1e9), arguments.repeats,
                    arguments.repeat_seconds)
    variants: list[Isoproof] = [Baseline(arguments.baseline)] if arguments.baseline else []
    variants += [Without(arguments.isoproof, method) for method in arguments.without]
    bench = Bench(Isoproof(arguments.isoproof), variants, peers,
                  Generator(arguments.isoproof, scratch, arguments.seed), limits)
    return Context(bench, read_corpus(arguments.corpus) if arguments.corpus else {},
                   arguments.scale, read_corpus(arguments.scans) if arguments.scans else {},
                   arguments.vbox_data)


def run_suites(arguments: argparse.Namespace, context: Context) -> None:
    """Reports whatever was measured, even if a suite is cut short."""
    targets: dict[str, list[Target]] = {}
    try:
        for name in arguments.suites:
            for target in SUITES[name](context):
                targets.setdefault(name, []).append(target)
    finally:
        targets["all"] = list(defects(context.bench))
        if arguments.baseline:
            targets[Baseline.name] = list(against_baseline(context.bench))
        for tool in (Without.PREFIX + method for method in arguments.without):
            targets[tool] = list(against_without(context.bench, tool))
        measurements = context.bench.measurements()
        text = "\n".join([f"`{shlex.join(sys.argv)}`, on {len(os.sched_getaffinity(0))} cores "
                          f"and {MEMORY / 2**30:.0f} GiB.\n",
                          report.times_table(measurements), report.targets_table(targets)])
        report.write_files(arguments.output, text, measurements, context.curves)
        print(text, end="")


def write_histories(arguments: argparse.Namespace, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    context = make_context(arguments, folder)
    write_labels(folder, [each for name in arguments.suites for each in WRITABLE[name](context)])


def main() -> int:
    arguments = parse_arguments()
    try:
        if arguments.write_only:
            write_histories(arguments, arguments.write_only)
            return 0
        arguments.output.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix="histories-", dir=arguments.output) as scratch:
            context = make_context(arguments, Path(scratch))
            run_suites(arguments, context)
    except subprocess.CalledProcessError as error:
        print(f"run.py: {shlex.join(error.cmd)}: {error.stderr.decode().strip()}", file=sys.stderr)
        return 2
    except (OSError, LookupError) as error:
        print(f"run.py: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return int(any(not each.acceptable if each.tool == Isoproof.name
                   else each.tool.startswith(Without.PREFIX) and each.outcome == "wrong"
                   for each in context.bench.measurements()))


if __name__ == "__main__":
    sys.exit(main())
