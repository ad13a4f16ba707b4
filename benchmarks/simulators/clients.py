"""Concurrent clients that run against a store on a simulated clock."""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from random import Random
from typing import Protocol

from simulators.transactions import Operation, Transaction

# In nanoseconds.
MEAN_PAUSE = 200_000

# Yields how long to sleep before each of its steps.
Process = Iterator[int]


class Store(Protocol):
    def plan(self, number: int) -> list[Operation]:
        """What the transaction with this id asks for."""

    def unanswered(self, planned: list[Operation]) -> list[Operation]:
        """What a client logs if it crashes. Empty if it must not crash here."""

    def execute(self, transaction: Transaction) -> Iterator[None]:
        """Fills in reads and the status. Other clients run wherever it yields."""


@dataclass(frozen=True)
class Clients:
    count: int = 24
    # The slowest client can take this many times as long as the fastest.
    spread: float = 1
    # The share of pauses that last 50 to 500 times as long.
    stalls: float = 0
    # The share of transactions whose client gives up, and goes on as a new session.
    crashes: float = 0
    # Transactions before a client reconnects as a new session; 0 is never.
    session_length: int = 0

    def run(self, store: Store, size: int, random: Random) -> list[Transaction]:
        """In the order of completion."""
        return _Simulation(self, store, size, random).run()


class _Simulation:
    def __init__(self, clients: Clients, store: Store, size: int, random: Random) -> None:
        self._clients = clients
        self._store = store
        self._random = random
        self._ids = iter(range(1, size + 1))
        self._sessions = itertools.count(clients.count)
        self._tickets = itertools.count()
        self._sleepers: list[tuple[int, int, Process]] = []
        self._now = 0
        self._log: list[Transaction] = []

    def run(self) -> list[Transaction]:
        for client in range(self._clients.count):
            self._wake(self._client(client), 0)
        while self._sleepers:
            self._now, _, process = heapq.heappop(self._sleepers)
            delay = next(process, None)
            if delay is not None:
                self._wake(process, delay)
        return self._log

    def _wake(self, process: Process, delay: int) -> None:
        heapq.heappush(self._sleepers, (self._now + delay, next(self._tickets), process))

    def _pause(self, slowness: float) -> int:
        if self._random.random() < self._clients.stalls:
            slowness *= self._random.uniform(50, 500)
        return 1 + int(self._random.expovariate(1) * MEAN_PAUSE * slowness)

    def _request(self, transaction: Transaction, slowness: float) -> Process:
        yield self._pause(slowness)
        for _ in self._store.execute(transaction):
            yield self._pause(slowness)
        yield self._pause(slowness)

    def _abandon(self, transaction: Transaction) -> None:
        """The request is lost, or arrives as usual, or arrives much later."""
        delay = self._random.choice([None, 0, self._pause(500)])
        if delay is not None:
            self._wake(self._request(transaction, 1), delay)

    def _client(self, client: int) -> Process:
        slowness = self._clients.spread ** self._random.random()
        session, length = client, 0
        yield self._pause(slowness)
        for number in self._ids:
            transaction = Transaction(number, self._store.plan(number), client, session, self._now)
            crashes = self._random.random() < self._clients.crashes
            if crashes and (logged := self._store.unanswered(transaction.operations)):
                self._abandon(transaction)
                transaction = replace(transaction, operations=logged, status="unknown")
                yield self._pause(20)
            else:
                yield from self._request(transaction, slowness)
            transaction.end = self._now
            self._log.append(transaction)
            length += 1
            if transaction.status == "unknown" or length == self._clients.session_length:
                session, length = next(self._sessions), 0
            yield self._pause(slowness / 10)
