"""Simple histories that are very large in one dimension."""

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
