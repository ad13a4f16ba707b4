"""Simple histories that are very large in one dimension, or very regular."""

from random import Random

from simulators.transactions import Operation, Transaction


def wide_fractured_read(size: int, random: Random) -> list[Transaction]:
    """A reader sees all of a writer's keys but one, which violates read-atomic."""
    missed = random.randrange(size // 2, size)
    reads = [Operation("r", key, None if key == missed else 1) for key in range(size)]
    return [Transaction(1, [Operation("w", key, 1) for key in range(size)], session=0),
            Transaction(2, reads, session=1)]


def many_sessions(size: int, random: Random) -> list[Transaction]:
    """Two transactions a session, and one at a time, so every level holds."""
    state: dict[int, int] = {}
    history = []
    for number in range(size):
        read, written = random.sample(range(100), 2)
        operations = [Operation("r", read, state.get(read)), Operation("w", written, number)]
        state[written] = number
        history.append(Transaction(number, operations, session=number % (size // 2),
                                   start=2 * number, end=2 * number + 1))
    return history


def ring(size: int, _: Random) -> list[Transaction]:
    """Each reads from the one before, so only all of them together violate read-committed."""
    return [Transaction(key, [Operation("r", (key - 1) % size, 1), Operation("w", key, 1)])
            for key in range(size)]


def stock_laps(size: int, _: Random) -> list[Transaction]:
    """A stock counts down from an initial 5, and is refilled at 0. `size` is whole laps and one.

    One item is sold twice, so 4 is taken once more than it is left, which violates serializable.
    """
    stocks = [5 - step % 6 for step in range(size - 1)]
    stocks.insert(size // 12 * 6 + 1, 4)
    return [Transaction(number, [Operation("r", 0, stock), Operation("w", 0, (stock - 1) % 6)])
            for number, stock in enumerate(stocks)]
