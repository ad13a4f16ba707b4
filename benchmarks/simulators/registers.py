"""Linearizable compare-and-set registers, under Jepsen's mix of reads, writes and cas."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from simulators.clients import Clients
from simulators.transactions import Operation, Transaction


@dataclass(frozen=True)
class Registers:
    clients: Clients
    # Writes take values from 1 to this; with 0 each is unique.
    values: int = 5
    # Keys in use at a time.
    keys: int = 1
    # Operations before the clients move on to fresh keys; 0 is never.
    key_length: int = 0
    # A crashed write can explain any later read of its value. No write of this one crashes, so a
    # single read of it can be surely stale.
    spared: int | None = 1

    def simulate(self, size: int, random: Random) -> list[Transaction]:
        return self.clients.run(_Store(self, random), size, random)


class _Store:
    """Each operation takes effect at one instant after its start, and before any reply."""

    def __init__(self, shape: Registers, random: Random) -> None:
        self._shape = shape
        self._random = random
        self._state: dict[int, int | None] = {}

    def plan(self, number: int) -> list[Operation]:
        shape, random = self._shape, self._random
        key = random.randrange(shape.keys)
        if shape.key_length:
            key += (number - 1) // shape.key_length * shape.keys
        # A guess at a unique value would never be right.
        expected = random.randint(1, shape.values) if shape.values else self._state.get(key)
        read = Operation("r", key, expected)
        write = Operation("w", key, random.randint(1, shape.values) if shape.values else number)
        return random.choice([[read], [write], [read, write]])

    def unanswered(self, planned: list[Operation]) -> list[Operation]:
        last = planned[-1]
        return planned if last.kind == "w" and last.value != self._shape.spared else []

    def execute(self, transaction: Transaction) -> Iterator[None]:
        first, last = transaction.operations[0], transaction.operations[-1]
        current = self._state.get(first.key)
        if last.kind == "r":
            transaction.operations = [first._replace(value=current)]
        elif first.kind == "r" and first.value != current:
            transaction.status = "aborted"
        else:
            self._state[last.key] = last.value
        yield from ()
