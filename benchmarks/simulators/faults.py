"""Faults to plant in a linearizable register history.

Where values repeat or clients crash, most faults have an innocent explanation. One is planted only
where some read is left with no source: each write of its value began after the read ended, or was
overwritten by a write that ran wholly between the two.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import accumulate

from simulators.transactions import Operation, Transaction


def _is_read(transaction: Transaction) -> bool:
    return not transaction.writes


def _key(transaction: Transaction) -> int:
    return transaction.operations[0].key


def _reading(read: Transaction, value: int | None) -> Transaction:
    return replace(read, operations=[Operation("r", _key(read), value)])


def _extend(earlier: tuple[int, float], later: tuple[int, float]) -> tuple[int, float]:
    return later[0], max(earlier[1], later[1])


class _Timeline:
    """A history in the order of completion, with its writes indexed by time."""

    def __init__(self, history: list[Transaction], values: int) -> None:
        self.history = history
        self.values = values
        self._committed: dict[int, list[Transaction]] = defaultdict(list)
        spans: dict[Operation, list[tuple[int, float]]] = defaultdict(list)
        for each in history:
            if each.writes and each.status == "committed":
                self._committed[_key(each)].append(each)
                spans[each.writes[0]].append((each.start, each.end))
            elif each.status == "unknown":
                spans[each.writes[0]].append((each.start, math.inf))
        # By write: each start, with the latest end of those begun by then.
        self._reach = {write: list(accumulate(sorted(found), _extend))
                       for write, found in spans.items()}

    def recent_writes(self, key: int, time: int) -> list[Transaction]:
        """The last few to end before the time, latest first."""
        writes = self._committed[key]
        count = bisect_left(writes, time, key=lambda write: write.end)
        return writes[max(0, count - 30):count][::-1]

    def hides(self, write: Transaction, read: Transaction) -> bool:
        """Whether the write ran wholly between the read and all its possible sources."""
        wanted = read.operations[0]._replace(kind="w")
        reach = self._reach.get(wanted, [])
        count = bisect_right(reach, (read.end, math.inf))
        return (write.end < read.start and write.writes != [wanted]
                and (count == 0 or reach[count - 1][1] < write.start))

    def is_stale(self, read: Transaction) -> bool:
        return any(self.hides(write, read) for write in self.recent_writes(_key(read), read.start))


# The transactions to replace for a fault at the read in this place. Empty if it might go unseen.
Attempt = Callable[[_Timeline, int], list[Transaction]]


def stale_read(timeline: _Timeline, place: int) -> list[Transaction]:
    """One read returns the latest value that is surely overwritten."""
    read = timeline.history[place]
    for write in timeline.recent_writes(_key(read), read.start):
        stale = _reading(read, write.writes[0].value)
        if timeline.is_stale(stale):
            return [stale]
    return []


def lost_write(timeline: _Timeline, place: int) -> list[Transaction]:
    """A read becomes an acknowledged write, which likewise has no effect."""
    read = timeline.history[place]
    for earlier in reversed(timeline.history[max(0, place - 200):place]):
        if _is_read(earlier) and _key(earlier) == _key(read):
            # A value of the same kind as the others: one of the few, or unique.
            few = timeline.values
            value = earlier.id % few + 1 if few else earlier.id
            lost = replace(earlier, operations=[Operation("w", _key(read), value)])
            if timeline.hides(lost, read):
                return [lost]
    return []


def partitioned_reads(timeline: _Timeline, place: int) -> list[Transaction]:
    """For a fiftieth of the run, a third of the clients read from a replica that is cut off."""
    history = timeline.history
    cut = history[place].end
    reads = []
    for each in history[place:place + max(60, len(history) // 50)]:
        if _is_read(each) and each.client % 3 == 0 and each.start > cut:
            known = timeline.recent_writes(_key(each), cut)
            reads.append(_reading(each, known[0].writes[0].value if known else None))
    return reads if any(map(timeline.is_stale, reads)) else []


def lagging_reads(timeline: _Timeline, place: int) -> list[Transaction]:
    """For a fiftieth of the run, reads lag by five writes: too often for crashes to explain.

    A crashed write takes effect once, so it cannot serve two reads with another write between.
    """
    history = timeline.history
    committed = _Timeline([each for each in history if each.status == "committed"], timeline.values)
    excuses = Counter(each.writes[0] for each in history if each.status == "unknown")
    excused_until: dict[Operation, int] = defaultdict(int)
    reads = []
    for each in filter(_is_read, history[place:place + max(60, len(history) // 50)]):
        missed = timeline.recent_writes(_key(each), each.start)[:6]
        if missed:
            source = missed.pop().writes[0]
            reads.append(_reading(each, source.value))
            if any(write.start > excused_until[source] and committed.hides(write, reads[-1])
                   for write in missed):
                excuses[source] -= 1
                excused_until[source] = each.end
    return reads if min(excuses.values(), default=0) < 0 else []


@dataclass(frozen=True)
class Fault:
    attempt: Attempt
    # As a share of the history. The fault lands on the nearest read that shows it.
    position: float = 0.5

    def plant(self, history: list[Transaction], values: int) -> list[Transaction]:
        """`values` is the number of distinct values, or 0. Empty if no read near would show it."""
        timeline = _Timeline(history, values)
        aim = self.position * len(history)
        reads = [place for place, each in enumerate(history)
                 if _is_read(each) and abs(place - aim) <= len(history) / 10]
        for place in sorted(reads, key=lambda place: abs(place - aim)):
            if changed := {each.id: each for each in self.attempt(timeline, place)}:
                return [changed.get(each.id, each) for each in history]
        return []
