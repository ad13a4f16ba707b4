"""Transactional stores. For each, the order of commits is an execution that keeps its level."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from simulators.clients import Clients
from simulators.transactions import Operation, Transaction


@dataclass(frozen=True)
class Workload:
    store: type["TransactionalStore"]
    clients: Clients = Clients()
    keys: int = 1000
    # Writes take values from 1 to this; with 0 each is unique.
    values: int = 0
    # Whether replicas are split in two for three tenths of the run, one tenth at a time.
    partitions: bool = False

    def simulate(self, size: int, random: Random) -> list[Transaction]:
        return self.clients.run(self.store(self, size, random), size, random)


class Version(NamedTuple):
    # The writer's place in the order of commits.
    commit: int
    value: int | None


INITIAL = Version(0, None)


class TransactionalStore(ABC):
    level: str

    def __init__(self, workload: Workload, size: int, random: Random) -> None:
        self._workload = workload
        self._size = size
        self._random = random
        self._commits = 0
        self._versions: dict[int, Version] = {}

    def plan(self, number: int) -> list[Operation]:
        """One to six operations, half of them reads. Keys differ, so none reads its own write."""
        random, values = self._random, self._workload.values
        return [Operation("r", key, None) if random.random() < 0.5 else
                Operation("w", key, random.randint(1, values) if values else number)
                for key in random.sample(range(self._workload.keys), random.randint(1, 6))]

    def unanswered(self, planned: list[Operation]) -> list[Operation]:
        return [each for each in planned if each.kind == "w"]

    @abstractmethod
    def execute(self, transaction: Transaction) -> Iterator[None]:
        ...

    def _latest(self, key: int) -> Version:
        return self._versions.get(key, INITIAL)

    def _commit(self, transaction: Transaction) -> dict[int, Version]:
        self._commits += 1
        written = {key: Version(self._commits, value) for _, key, value in transaction.writes}
        self._versions.update(written)
        return written


def _reads(transaction: Transaction) -> Iterator[tuple[int, int]]:
    """The place and key of each."""
    return ((place, key) for place, (kind, key, _) in enumerate(transaction.operations)
            if kind == "r")


def _answer(transaction: Transaction, place: int, version: Version) -> None:
    transaction.operations[place] = transaction.operations[place]._replace(value=version.value)


class Serial(TransactionalStore):
    """Runs a whole transaction at one instant."""

    level = "strict-serializable"

    def execute(self, transaction: Transaction) -> Iterator[None]:
        for place, key in _reads(transaction):
            _answer(transaction, place, self._latest(key))
        self._commit(transaction)
        yield from ()


class ReadCommitted(TransactionalStore):
    """Each read sees whatever has committed by then."""

    level = "read-committed"

    def execute(self, transaction: Transaction) -> Iterator[None]:
        for place, key in _reads(transaction):
            _answer(transaction, place, self._latest(key))
            yield
        self._commit(transaction)


class Snapshot(TransactionalStore):
    """Reads come from the state at the start, and the first committer wins."""

    level = "strong-session-snapshot-isolation"

    def execute(self, transaction: Transaction) -> Iterator[None]:
        snapshot = self._commits
        for place, key in _reads(transaction):
            _answer(transaction, place, self._latest(key))
        for _ in transaction.operations:
            yield
        if any(self._latest(write.key).commit > snapshot for write in transaction.writes):
            transaction.status = "aborted"
        else:
            self._commit(transaction)


class Causal(TransactionalStore):
    """Each client stays with one replica, where the latest commit wins.

    A replica pulls all that another knows, so what it has seen is closed under causality.
    """

    level = "transactional-causal"
    _REPLICAS = 5
    # Pulls for each transaction.
    _GOSSIP = 0.3

    def __init__(self, workload: Workload, size: int, random: Random) -> None:
        super().__init__(workload, size, random)
        replicas = range(self._REPLICAS)
        self._states: list[dict[int, Version]] = [{} for _ in replicas]
        # What each replica committed itself, and how much of each such log it has applied.
        self._logs: list[list[dict[int, Version]]] = [[] for _ in replicas]
        self._applied = [[0 for _ in replicas] for _ in replicas]

    def execute(self, transaction: Transaction) -> Iterator[None]:
        self._gossip(self._workload.partitions and transaction.id * 10 // self._size % 3 == 1)
        home = transaction.client % self._REPLICAS
        state = self._states[home]
        for place, key in _reads(transaction):
            _answer(transaction, place, state.get(key, INITIAL))
        if self._refuses(transaction, state):
            transaction.status = "aborted"
        else:
            self._logs[home].append(self._commit(transaction))
            self._apply(home, home, len(self._logs[home]))
        yield from ()

    def _refuses(self, transaction: Transaction, state: dict[int, Version]) -> bool:
        return False

    def _gossip(self, partitioned: bool) -> None:
        replica, source = self._random.sample(range(self._REPLICAS), 2)
        reachable = not partitioned or replica % 2 == source % 2
        if reachable and self._random.random() < self._GOSSIP:
            for origin, count in enumerate(self._applied[source]):
                self._apply(replica, origin, count)

    def _apply(self, replica: int, origin: int, count: int) -> None:
        state, applied = self._states[replica], self._applied[replica]
        for written in self._logs[origin][applied[origin]:count]:
            for key, version in written.items():
                state[key] = max(state.get(key, INITIAL), version)
        applied[origin] = max(applied[origin], count)


class ParallelSnapshot(Causal):
    """The first committer wins: a replica may overwrite only a key's latest version."""

    level = "parallel-snapshot-isolation"

    def _refuses(self, transaction: Transaction, state: dict[int, Version]) -> bool:
        return any(state.get(key, INITIAL) != self._latest(key) for _, key, _ in transaction.writes)
