"""What is measured, and against which targets."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from harness import cases
from harness import scans as scan_histories
from harness import vbox as vbox_logs
from harness.bench import Bench, Measurement
from harness.histories import History
from harness.targets import (LowerBound, Target, geometric_mean, memory_ratio, slowdown, speedup,
                             time_ratio)
from harness.tools import (LINEARIZABLE, SERIALIZABLE, SNAPSHOT, SURVEY, Awdit, Baseline, Porcupine,
                           Vbox, VeriStrong)

REAL_TIME_LEVELS = ["strong-read-uncommitted", "strong-read-committed",
                    "strong-snapshot-isolation", "strict-serializable"]
UNTIMED_LEVELS = [
    "read-uncommitted", "read-committed", "read-atomic", "parallel-snapshot-isolation",
    "strong-session-read-uncommitted", "strong-session-read-committed", "monotonic-atomic-view",
    "cursor-stability", "repeatable-read", "strong-session-read-atomic",
    "snapshot-isolation", SNAPSHOT, "serializable", SERIALIZABLE, "sequential", "prefix",
    "transactional-causal", "read-my-writes", "monotonic-reads", "monotonic-writes",
    "writes-follow-reads", "causal"]
UNIQUE_VALUES = ["cobra/chengRM-10000", "cobra/chengRW-10000", "cobra/rubis-10000",
                 "cobra/tpcc-10000", "cobra/twitter-10000", "dbcop/write-heavy-10000.bincode"]
REPEATED_VALUES = ["dbcop/repeated-values-BL-10000.bincode",
                   "dbcop/repeated-values-HD-10000.bincode"]
LARGEST = "cobra/chengRW-100000"

WORKLOAD = {"--sessions": "24", "--keys": "10000", "--operations": "8"}
SHAPES = {
    "serial": "",
    "hot-key": "--hot-key",
    "5000-sessions": "--sessions 5000",
    "no-sessions": "--no-sessions",
    "no-sessions-no-times": "--no-sessions --no-times",
    "by-session-no-times": "--by-session --no-times",
    "aborts-and-unknowns": "--aborts 0.05 --unknowns 0.01",
}
WEAK_STORES = ["snapshot-isolation", "parallel-snapshot-isolation", "transactional-causal",
               "sequential", "read-committed"]
# How many of the worst ratios a comparison names.
WORST = 10


@dataclass
class Context:
    bench: Bench
    corpus: dict[str, History]
    # Multiplies the size of every generated history.
    scale: float
    # Recorded histories with scans.
    recorded: dict[str, History]
    # Holds a folder of logs for each of Vbox's histories.
    vbox_data: Path | None
    # Seconds by number of transactions, for each line of the growth plot.
    curves: dict[str, dict[int, float]] = field(default_factory=dict)

    def size(self, transactions: int) -> int:
        return max(10, round(transactions * self.scale))

    def generate(self, name: str, transactions: int, flags: str = "",
                 level: str = SERIALIZABLE) -> History:
        words = flags.split()
        for flag, value in WORKLOAD.items():
            if flag not in words:
                words += [flag, value]
        return self.bench.generator.generate(name, level, self.size(transactions), words)

    def beside(self, peer: str, name: str, level: str) -> tuple[Measurement, Measurement | None]:
        """Ours and the named peer's, on a corpus history. Other peers are measured too."""
        if name not in self.corpus:
            raise LookupError(f"the corpus has no {name}")
        found = self.bench.everyone(self.corpus[name], level)
        return found[self.bench.isoproof.name], found.get(peer)


def unique(context: Context) -> Iterator[Target]:
    """Six histories of 10,000 transactions with unique values, beside VeriStrong."""
    speedups = []
    for name in UNIQUE_VALUES:
        for level in (SERIALIZABLE, SNAPSHOT):
            ours, theirs = context.beside(VeriStrong.name, name, level)
            speedups.append(time_ratio(theirs, ours))
            yield Target(f"{name}, {level}: times faster", speedups[-1], at_least=10)
            yield Target(f"{name}, {level}: share of memory", memory_ratio(ours, theirs),
                         at_most=0.2)
    yield Target("times faster, geometric mean", geometric_mean(speedups), at_least=50)


def smt(context: Context) -> Iterator[Target]:
    """The same six with --engine smt, beside VeriStrong."""
    speedups = []
    for name in UNIQUE_VALUES:
        for level in (SERIALIZABLE, SNAPSHOT):
            _, theirs = context.beside(VeriStrong.name, name, level)
            ours = context.bench.ours(context.corpus[name], level, "--engine", "smt")
            speedups.append(time_ratio(theirs, ours))
            yield Target(f"{name}, {level}: times faster", speedups[-1])
    yield Target("times faster, geometric mean", geometric_mean(speedups), at_least=1)


def repeated(context: Context) -> Iterator[Target]:
    """Two histories of 10,000 transactions whose values repeat, beside VeriStrong."""
    for name in REPEATED_VALUES:
        ours, theirs = context.beside(VeriStrong.name, name, SERIALIZABLE)
        yield Target(f"{name}, {SERIALIZABLE}: times faster", time_ratio(theirs, ours), at_least=10)
        snapshot = context.bench.ours(context.corpus[name], SNAPSHOT)
        yield Target(f"{name}, {SNAPSHOT}: times our {SERIALIZABLE}", slowdown(snapshot, ours),
                     at_most=3)


def violation(context: Context) -> Iterator[Target]:
    """A verdict with its minimal counterexample, beside VeriStrong's bare verdict."""
    ours, theirs = context.beside(VeriStrong.name, "cobra/yuga-G2-a", SERIALIZABLE)
    yield Target("cobra/yuga-G2-a: times faster", time_ratio(theirs, ours), at_least=20)


def planted(context: Context) -> Iterator[Target]:
    """One anomaly in a million transactions."""
    clean = context.bench.ours(context.generate("serial", 10**6), SERIALIZABLE)
    for anomaly in ("write-skew", "lost-update", "long-fork", "fractured-read", "aborted-read"):
        history = context.generate(anomaly, 10**6, f"--anomaly {anomaly}")
        yield Target(f"{history.name}: times the clean history",
                     slowdown(context.bench.ours(history, SERIALIZABLE), clean), at_most=3)


def weak(context: Context) -> Iterator[Target]:
    """Three weak levels on 100,000 transactions, beside AWDIT."""
    for level in Awdit.LEVELS:
        ours, theirs = context.beside(Awdit.name, LARGEST, level)
        yield Target(f"{LARGEST}, {level}: times faster", time_ratio(theirs, ours), at_least=1)
        yield Target(f"{LARGEST}, {level}: share of memory", memory_ratio(ours, theirs), at_most=1)


def vbox(context: Context) -> Iterator[Target]:
    """Vbox's item histories of 10,000 to 100,000 transactions, beside Vbox."""
    bench = context.bench
    assert context.vbox_data
    peer = next((each for each in bench.peers if isinstance(each, Vbox)), None)
    speedups = []
    for logs, copy in vbox_logs.histories(context.vbox_data, bench.generator):
        ours = bench.everyone(copy, LINEARIZABLE)[bench.isoproof.name]
        theirs = bench.theirs(peer, logs, LINEARIZABLE) if peer else None
        speedups.append(time_ratio(theirs, ours))
        yield Target(f"{copy.name}: times faster", speedups[-1])
    if not speedups:
        raise LookupError(f"{context.vbox_data} has none of Vbox's item histories")
    yield Target(f"times faster, geometric mean of {len(speedups)}", geometric_mean(speedups),
                 at_least=10)


def _grow(context: Context, name: str, level: str) -> list[Measurement]:
    """A peer drops out at the first size that it cannot answer."""
    bench = context.bench
    peers = list(bench.peers)
    ours = []
    for transactions in (10**3, 10**4, 10**5, 10**6):
        history = context.generate(name, transactions, level=level)
        ours.append(bench.ours(history, level))
        theirs = {peer: bench.theirs(peer, history, level) for peer in peers}
        peers = [peer for peer, result in theirs.items() if result and result.answered]
        for result in (ours[-1], *theirs.values()):
            if result and result.answered:
                curve = context.curves.setdefault(f"{result.tool}, {level}", {})
                curve[context.size(transactions)] = result.seconds
    return ours


def _growth(smaller: Measurement, larger: Measurement) -> Iterator[Target]:
    name = f"{larger.history}, {larger.level}"
    yield Target(f"{name}: times a tenth of the size", slowdown(larger, smaller), at_most=15)
    yield Target(f"{name}: MB", larger.megabytes if larger.answered else None, at_most=2000)


def _beside_reading(result: Measurement, at_most: float) -> Target:
    read = result.read_seconds
    ratio = result.seconds / read if result.answered and read else None
    return Target(f"{result.history}, {result.level}: times reading the file", ratio,
                  at_most=at_most)


def _million_lists(context: Context) -> Measurement:
    lists = context.generate("lists", 10**6, "--model list --keys 100", LINEARIZABLE)
    edn = replace(context.bench.generator.convert(lists, "edn"), name=lists.name + ".edn")
    return context.bench.ours(edn, LINEARIZABLE)


def growth(context: Context) -> Iterator[Target]:
    """From a thousand to a million transactions, and a million of Jepsen's list-append."""
    for name, level in (("serial", SERIALIZABLE), ("snapshot", SNAPSHOT),
                        ("transactional-causal", "transactional-causal")):
        *_, smaller, larger = _grow(context, name, level)
        yield from _growth(smaller, larger)
    yield _beside_reading(_million_lists(context), 4)


def reading(context: Context) -> Iterator[Target]:
    """The time to read a million transactions, as native lines and as EDN, beside the baseline."""
    bench = context.bench
    native = bench.ours(context.generate("serial", 10**6), SERIALIZABLE)
    for ours in (native, _million_lists(context)):
        earlier = bench.baseline(ours)
        now, before = (each.read_seconds if each and each.answered else None
                       for each in (ours, earlier))
        yield Target(f"{ours.history}: seconds to read", now)
        yield Target(f"{ours.history}: read, times faster than the baseline",
                     before / now if before and now else None, at_least=2)


def scans(context: Context) -> Iterator[Target]:
    """Scans beside plain operations, their growth to a million transactions, and a large set."""
    bench = context.bench
    for packed in context.recorded.values():
        history = scan_histories.unpacked(packed, bench.generator)
        plain = scan_histories.plain_counterpart(history, bench.generator)
        for level in history.labels:
            yield Target(f"{history.name}, {level}: times {plain.name}",
                         slowdown(bench.ours(history, level), bench.ours(plain, level)), at_most=5)
    for level in (SERIALIZABLE, SNAPSHOT, "read-committed"):
        smaller, larger = (
            bench.ours(context.generate(f"scans-{level}", size, "--model scan", level), level)
            for size in (10**5, 10**6))
        yield from _growth(smaller, larger)
    for loses in (False, True):
        history = scan_histories.set_history(bench.generator, context.size(10**5), loses)
        yield _beside_reading(bench.ours(history, LINEARIZABLE), 2)


def huge(context: Context) -> Iterator[Target]:
    """Ten million transactions."""
    result = context.bench.ours(context.generate("serial", 10**7), SERIALIZABLE)
    if result.answered:
        curve = context.curves.setdefault(f"{result.tool}, {SERIALIZABLE}", {})
        curve[context.size(10**7)] = result.seconds
    yield Target(f"{result.history}: seconds", result.seconds if result.answered else None)
    yield Target(f"{result.history}: MB", result.megabytes if result.answered else None,
                 at_most=4000)
    yield Target(f"{result.history}: times faster than the baseline",
                 speedup(result, context.bench.baseline(result)), at_least=2)


def _corner(context: Context, history: History, timed: bool, baseline: History) -> Iterator[Target]:
    bench = context.bench
    base = bench.ours(baseline, SERIALIZABLE)
    levels = UNTIMED_LEVELS + (REAL_TIME_LEVELS if timed else [])
    slowest = max((bench.ours(history, level) for level in levels),
                  key=lambda result: (not result.answered, result.seconds))
    unit = f"times {SERIALIZABLE}" + ("" if baseline == history else f" on {baseline.name}")
    yield Target(f"{history.name}, slowest level ({slowest.level}): {unit}",
                 slowdown(slowest, base), at_most=10)
    yield Target(f"{history.name}, survey: {unit}", slowdown(bench.ours(history, SURVEY), base),
                 at_most=10)


def _beside_serial(context: Context, shape: str) -> Target:
    history, serial = (context.generate(name, 10**5, SHAPES[name]) for name in (shape, "serial"))
    return Target(f"{history.name}, {SERIALIZABLE}: times {serial.name}",
                  slowdown(context.bench.ours(history, SERIALIZABLE),
                           context.bench.ours(serial, SERIALIZABLE)),
                  at_most=5 if shape == "5000-sessions" else None)


def sessions(context: Context) -> Iterator[Target]:
    """One figure of corners alone: 5,000 sessions beside 24."""
    yield _beside_serial(context, "5000-sessions")


def corners(context: Context) -> Iterator[Target]:
    """Every level and the survey, on 100,000 transactions of many shapes."""
    if LARGEST in context.corpus:
        yield from _corner(context, context.corpus[LARGEST], False, context.corpus[LARGEST])
    serial = context.generate("serial", 10**5)
    for name, flags in SHAPES.items():
        history = context.generate(name, 10**5, flags)
        yield from _corner(context, history, "--no-times" not in flags, history)
        if history != serial:
            yield _beside_serial(context, name)
    # A violation may be found at once, so these are held to the serial history's time.
    for level in WEAK_STORES:
        history = context.generate(f"weak-{level}", 10**5, "--keys 1000", level)
        yield from _corner(context, history, True, serial)


def _register_runs(context: Context, case: cases.RegisterCase) -> dict[str, History]:
    return case.histories(context.bench.generator, context.size(case.size))


def registers(context: Context) -> Iterator[Target]:
    """Compare-and-set registers, valid and with one fault, beside Porcupine."""
    bench = context.bench
    for case in cases.REGISTERS:
        histories = _register_runs(context, case)
        valid = bench.ours(histories["valid"], LINEARIZABLE)
        for fault, history in histories.items():
            ours = bench.ours(history, LINEARIZABLE)
            theirs = bench.everyone(history, LINEARIZABLE).get(Porcupine.name)
            yield Target(f"{history.name}: times faster", speedup(ours, theirs),
                         at_least=3 if fault == "valid" and case.size == 10**5 else 1)
            if fault != "valid":
                yield Target(f"{history.name}: times the valid history", slowdown(ours, valid),
                             at_most=3 if fault.startswith("stale") else None)


def _survey(bench: Bench, history: History) -> Iterator[Target]:
    survey = bench.within(8, history, SURVEY)
    undecided = survey.undecided
    # Only what the survey left can miss the target, so only that is tried alone.
    starved = sum(bench.within(1, history, level).answered for level in undecided)
    yield Target(f"{history.name}, survey: levels undecided",
                 len(undecided) if survey.answered else None)
    yield Target(f"{history.name}, survey: of those, decided alone in 1 s",
                 starved if survey.answered else None, at_most=0)


def _seconds(result: Measurement, at_most: float | None) -> Target:
    return Target(f"{result.history}, {result.level}: seconds",
                  result.seconds if result.answered else float("inf"), at_most=at_most)


def untidy(context: Context) -> Iterator[Target]:
    """Stores with stalls, partitions, crashes, few values or thousands of sessions."""
    bench = context.bench
    for case in cases.UNTIDY:
        history = case.history(bench.generator, context.size(case.size))
        [level] = history.labels
        required = case not in cases.NO_HINTS
        yield _seconds(bench.within(8, history, level, required=required), 5 if required else None)
        if case is cases.MANY_SESSIONS:
            yield _seconds(bench.within(8, history, SURVEY, "--witness", required=True), 5)
        else:
            yield from _survey(bench, history)


def small(context: Context) -> Iterator[Target]:
    """Every level of 2,000 generated histories of up to 150 transactions with few values."""
    bench = context.bench
    surveys = []
    methods: Counter[str] = Counter()
    for number in range(context.size(2000)):
        history = cases.small(bench.generator, UNTIMED_LEVELS + REAL_TIME_LEVELS, number)
        survey = bench.within(2, history, SURVEY, "--shrink-timeout", "0")
        surveys.append(survey)
        for result in (survey, *(bench.within(2, history, level) for level in survey.undecided)):
            if result.answered:
                methods.update(result.decided_by.values())
            else:
                why = ", ".join([result.outcome, *result.undecided.values()])
                yield Target(f"{history.name}, {result.level}: {why}", 1, at_most=0)
    levels = sum(len(each.decided_by) + len(each.undecided) for each in surveys)
    yield Target(f"histories without a right survey, of {len(surveys)}",
                 sum(not each.answered for each in surveys), at_most=0)
    yield Target("levels that a survey left", sum(len(each.undecided) for each in surveys))
    yield Target(f"levels not decided, of {levels}", levels - methods.total(), at_most=0)
    for method, count in methods.most_common():
        yield Target(f"levels decided by {method}", count)
    yield Target("seconds in surveys", sum(each.seconds for each in surveys))
    if earlier := list(filter(None, map(bench.baseline, surveys))):
        yield Target("the baseline's seconds in surveys", sum(each.seconds for each in earlier))


def lost(context: Context) -> Iterator[Target]:
    """Verdicts that are easily lost in the search, in shrinking or in confirming."""
    for history, level in cases.lost(context.bench.generator, context.size):
        result = context.bench.within(2, replace(history, needs_minimal=False), level,
                                      required=True)
        yield Target(f"{history.name}, {level}: verdicts", int(result.answered), at_least=1)


def corpus(context: Context) -> Iterator[Target]:
    """Every row of the corpus's expected.tsv, with every peer that can check it."""
    missed = 0
    for history in context.corpus.values():
        for level in history.labels:
            found = context.bench.everyone(history, level)
            missed += not found[context.bench.isoproof.name].answered
    yield Target("rows without the right verdict", missed, at_most=0)


def defects(bench: Bench) -> Iterator[Target]:
    """Over all that the suites measured, the reasons for "unknown" that fail the run."""
    found = [Target(f"{each.history}, {each.level}: {level} is {reason}", 1, at_most=0)
             for each in bench.measurements() if each.tool == bench.isoproof.name
             for level, reason in each.defects.items()]
    yield from found
    yield Target("unconfirmed, or an internal error", len(found), at_most=0)


def _worst(ratios: list[tuple[float, Measurement]], unit: str,
           at_most: float | None = None) -> Iterator[Target]:
    for ratio, result in sorted(ratios, key=lambda each: -each[0])[:WORST]:
        yield Target(f"{result.history}, {result.level}: {unit}", ratio, at_most=at_most)


def against_baseline(bench: Bench) -> Iterator[Target]:
    """Wherever the baseline gave a verdict, but for the sweep, whose single runs are too noisy."""
    pairs = [(ours, earlier) for ours, earlier in bench.pairs(Baseline.name)
             if earlier.answered and not ours.swept]
    slower = [(ratio, ours, earlier) for ours, earlier in pairs
              if (ratio := slowdown(ours, earlier) or 0) > 1.1]
    yield from _worst([each[:2] for each in slower], "times the baseline's time", 1.1)
    yield Target(f"over 10% slower, of {len(pairs)} measurements", len(slower) if pairs else None,
                 at_most=0)
    yield Target("of those, slower in every run than in the baseline's slowest",
                 sum(not ours.answered or ours.fastest > earlier.slowest
                     for _, ours, earlier in slower) if pairs else None)
    yield Target("times faster, geometric mean",
                 geometric_mean([time_ratio(earlier, ours) for ours, earlier in pairs]))


def against_without(bench: Bench, tool: str) -> Iterator[Target]:
    """What it costs to switch one method off, wherever ours gave a verdict."""
    ratios = []
    losses = 0
    for ours, theirs in bench.pairs(tool):
        name = f"{ours.history}, {ours.level}"
        if theirs.outcome == "wrong":
            yield Target(f"{name}: wrong", 1, at_most=0)
        elif ours.answered:
            gone = [level for level in ours.decided_by if level not in theirs.decided_by]
            losses += len(gone)
            if gone:
                yield Target(f"{name}: lost {' '.join(gone)}", len(gone))
            # The time to crash says nothing, and the time to give up is a lower bound.
            if theirs.decided_by or theirs.undecided or theirs.outcome == "timeout":
                ratio = theirs.seconds / ours.seconds
                ratios.append((LowerBound(ratio) if gone else ratio, ours))
    yield Target("verdicts lost", losses)
    yield from _worst(ratios, "times our time")
    yield Target(f"times our time, geometric mean of {len(ratios)}",
                 geometric_mean([ratio for ratio, _ in ratios]))


Suite = Callable[[Context], Iterator[Target]]
SUITES: dict[str, Suite] = {
    suite.__name__: suite
    for suite in (unique, smt, repeated, violation, planted, weak, vbox, growth, reading, huge,
                  corners, sessions, registers, untidy, small, lost, scans, corpus)}
# The flag that gives a suite its histories.
NEEDS = {**dict.fromkeys(("unique", "smt", "repeated", "violation", "weak", "corpus"), "--corpus"),
         "vbox": "--vbox-data"}
# The suites whose histories can be made without measuring anything.
WRITABLE: dict[str, Callable[[Context], list[History]]] = {
    "registers": lambda context: [history for case in cases.REGISTERS
                                  for history in _register_runs(context, case).values()],
    "untidy": lambda context: [case.history(context.bench.generator, context.size(case.size))
                               for case in cases.UNTIDY]}
