"""The histories of the suites `registers`, `untidy`, `small` and `lost`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from random import Random

from harness.histories import Generator, History
from harness.tools import LINEARIZABLE, SERIALIZABLE
from simulators import extremes
from simulators.clients import Clients
from simulators.faults import Fault, lagging_reads, lost_write, partitioned_reads, stale_read
from simulators.registers import Registers
from simulators.stores import Causal, ParallelSnapshot, ReadCommitted, Serial, Snapshot, Workload
from simulators.transactions import Transaction

FAULTS = {"stale-early": Fault(stale_read, 0.05), "stale-middle": Fault(stale_read),
          "stale-late": Fault(stale_read, 0.95), "lost-write": Fault(lost_write),
          "partition": Fault(partitioned_reads), "stale-reads": Fault(lagging_reads, 0.6)}
# Fewer operations may leave no place where a fault is sure to show.
FEWEST_FOR_A_FAULT = 500


@dataclass(frozen=True)
class RegisterCase:
    """A valid history, and a copy of it for each fault."""

    name: str
    size: int
    registers: Registers
    faults: str = ""

    def histories(self, generator: Generator, size: int) -> dict[str, History]:
        """By fault, after "valid"."""
        size = max(size, FEWEST_FOR_A_FAULT)
        # Cases that differ only in size can be scaled to the same one.
        name = f"register-{self.name}-{self.size}" + ("" if size == self.size else f"-at-{size}")
        found = {}
        for fault, run in self._runs(size, generator.random(name)).items():
            history = generator.save(f"{name}-{fault}", (each.line() for each in run), LINEARIZABLE,
                                     "holds" if fault == "valid" else "violated")
            found[fault] = replace(history, registers=True)
        return found

    def _runs(self, size: int, random: Random) -> dict[str, list[Transaction]]:
        """A short or crowded run may have no place for a fault, and then another is drawn."""
        for _ in range(200):
            valid = self.registers.simulate(size, random)
            faulty = {name: FAULTS[name].plant(valid, self.registers.values)
                      for name in self.faults.split()}
            if all(faulty.values()):
                return {"valid": valid, **faulty}
        raise LookupError(f"no run of {self.name} has a place for each of {self.faults}")


def _uneven(count: int, crashes: float = 0) -> Clients:
    return Clients(count, spread=10, stalls=0.001, crashes=crashes)


REGISTERS = [
    RegisterCase("5-clients", 10**3, Registers(Clients(5)), "stale-middle lost-write"),
    RegisterCase("10-clients-crashes", 10**3, Registers(Clients(10, crashes=0.01)), "stale-late"),
    RegisterCase("20-clients-uneven", 10**3, Registers(_uneven(20)), "stale-early"),
    RegisterCase("5-clients", 10**4, Registers(Clients(5)),
                 "stale-early stale-middle stale-late lost-write"),
    RegisterCase("5-clients-crashes", 10**4, Registers(Clients(5, crashes=0.0015)),
                 "stale-middle partition"),
    RegisterCase("10-clients-uneven", 10**4, Registers(_uneven(10)), "stale-late partition"),
    RegisterCase("20-clients-unique", 10**4, Registers(_uneven(20), values=0), "stale-middle"),
    RegisterCase("10-clients-unique-crashes", 10**4, Registers(_uneven(10, 0.002), values=0),
                 "lost-write"),
    RegisterCase("10-clients-keys-in-turn-crashes", 10**4,
                 Registers(_uneven(10, 0.03), key_length=200), "stale-middle"),
    RegisterCase("5-clients", 10**5, Registers(Clients(5)), "stale-late"),
    RegisterCase("20-clients-100-keys-crashes", 10**5, Registers(_uneven(20, 0.005), keys=100),
                 "stale-middle partition"),
    RegisterCase("10-clients-keys-in-turn", 10**5, Registers(Clients(10), key_length=500),
                 "stale-late"),
]


@dataclass(frozen=True)
class StoreCase:
    """A simulated store, and how much of its run the file records."""

    name: str
    workload: Workload
    size: int = 20_000
    # By default, the store's own.
    level: str = ""
    sessions: bool = True
    times: bool = True
    # Reorders the run, which is in the order of completion.
    order: Callable[[list[Transaction], Random], list[Transaction]] = lambda run, _: run

    def history(self, generator: Generator, size: int) -> History:
        name = f"{self.name}-{size}"
        random = generator.random(name)
        run = self.order(self.workload.simulate(size, random), random)
        lines = ((each if self.sessions else replace(each, session=None)).line(self.times)
                 for each in run)
        return generator.save(name, lines, self.level or self.workload.store.level, "holds")


@dataclass(frozen=True)
class GeneratedCase:
    """A store of `isoproof generate`."""

    name: str
    level: str
    flags: str
    size: int = 20_000

    def history(self, generator: Generator, size: int) -> History:
        return generator.generate(self.name, self.level, size, self.flags.split())


def _by_session(run: list[Transaction], _: Random) -> list[Transaction]:
    return sorted(run, key=lambda each: each.session or 0)


def _shuffled(run: list[Transaction], random: Random) -> list[Transaction]:
    """Ids would give the order away."""
    return [replace(each, id=place) for place, each in enumerate(random.sample(run, len(run)))]


STALLS = _uneven(24)
CRASHES = _uneven(24, 0.01)
STORES: list[StoreCase | GeneratedCase] = [
    StoreCase("serial-stalls-crashes", Workload(Serial, CRASHES)),
    StoreCase("serial-3-values", Workload(Serial, STALLS, keys=200, values=3)),
    StoreCase("serial-10-values-crashes", Workload(Serial, CRASHES, values=10)),
    StoreCase("serial-2000-clients", Workload(Serial, Clients(2000))),
    StoreCase("snapshot-stalls-crashes", Workload(Snapshot, CRASHES, keys=300)),
    StoreCase("snapshot-no-sessions", Workload(Snapshot, keys=300), level="snapshot-isolation",
              sessions=False, times=False),
    StoreCase("snapshot-3-values", Workload(Snapshot, keys=200, values=3)),
    StoreCase("snapshot-10-values-crashes", Workload(Snapshot, CRASHES, values=10)),
    StoreCase("snapshot-short-sessions", Workload(Snapshot, replace(STALLS, session_length=5))),
    StoreCase("read-committed-stalls-crashes", Workload(ReadCommitted, CRASHES, keys=300)),
    StoreCase("read-committed-3-values", Workload(ReadCommitted, keys=200, values=3)),
    StoreCase("causal", Workload(Causal)),
    StoreCase("causal-partitions-crashes", Workload(Causal, CRASHES, partitions=True)),
    StoreCase("causal-3-values", Workload(Causal, values=3)),
    StoreCase("causal-10-values", Workload(Causal, STALLS, values=10)),
    StoreCase("causal-10-values-partitions", Workload(Causal, values=10, partitions=True)),
    StoreCase("causal-short-sessions", Workload(Causal, Clients(session_length=5))),
    StoreCase("psi-stalls", Workload(ParallelSnapshot, STALLS)),
    StoreCase("psi-partitions-crashes", Workload(ParallelSnapshot, CRASHES, partitions=True)),
    StoreCase("psi-10-values", Workload(ParallelSnapshot, values=10)),
    StoreCase("psi-2000-clients", Workload(ParallelSnapshot, Clients(2000))),
    GeneratedCase("generate-serial-5000-sessions", SERIALIZABLE, "--sessions 5000"),
    GeneratedCase("generate-psi-5000-sessions", ParallelSnapshot.level, "--sessions 5000"),
    GeneratedCase("generate-causal-5000-sessions", Causal.level, "--sessions 5000"),
    GeneratedCase("generate-psi-10-values", ParallelSnapshot.level, "--values 10 --unknowns 0.01"),
    GeneratedCase("generate-causal-10-values", Causal.level, "--values 10 --unknowns 0.01"),
]
NO_HINTS = [
    StoreCase("no-hint-unordered-export", Workload(Serial), 3000, "serializable",
              sessions=False, times=False, order=_shuffled),
    StoreCase("no-hint-client-logs", Workload(Serial, keys=200, values=3), 1000, SERIALIZABLE,
              times=False, order=_by_session),
    StoreCase("no-hint-snapshot", Workload(Snapshot, keys=200, values=3), 1000),
]


@dataclass(frozen=True)
class ExtremeCase:
    name: str
    size: int
    make: Callable[[int, Random], list[Transaction]]
    level: str
    verdict: str
    times: bool
    # Lines before the transactions.
    header: tuple[str, ...] = ()

    def history(self, generator: Generator, size: int) -> History:
        name = f"{self.name}-{size}"
        lines = (each.line(self.times) for each in self.make(size, generator.random(name)))
        return generator.save(name, [*self.header, *lines], self.level, self.verdict)


WIDE = ExtremeCase("wide-fractured-read", 10**5, extremes.wide_fractured_read,
                   "read-atomic", "violated", times=False)
MANY_SESSIONS = ExtremeCase("many-sessions", 20_000, extremes.many_sessions,
                            "causal", "holds", times=True)
UNTIDY: list[StoreCase | GeneratedCase | ExtremeCase] = [*STORES, *NO_HINTS, WIDE, MANY_SESSIONS]


def _by_command(generator: Generator, store: str, size: int, flags: str, seed: int) -> History:
    """Named by the command that makes it again."""
    flags += f" --seed {seed}"
    history = generator.generate(f"{store}-{seed}", store, size, flags.split())
    return replace(history, name=f"generate -l {store} -n {size} {flags}", needs_minimal=False)


def small(generator: Generator, stores: list[str], number: int) -> History:
    """The store's label stands without sessions or times too, since they only add constraints."""
    random = generator.random(f"small-{number}")
    size = random.randint(100, 150) if random.random() < 0.75 else random.randint(10, 99)
    flags = [f"--values {random.randint(2, 10)} --sessions {random.randint(3, 20)}"]
    shares = {f"--keys {random.randint(4, 20)}": 0.5, "--no-times": 0.5, "--no-sessions": 0.25,
              "--unknowns 0.05": 0.5}
    flags += [flag for flag, share in shares.items() if random.random() < share]
    history = _by_command(generator, random.choice(stores), size, " ".join(flags),
                          random.randrange(10**9))
    return replace(history, swept=True)


LAPS = ExtremeCase("stock-laps", 31, extremes.stock_laps, "serializable", "violated", times=False,
                   header=('{"initial":[[0,5]]}\n',))
RING = ExtremeCase("ring", 4000, extremes.ring, "read-committed", "violated", times=False)
LAGGING = RegisterCase("5-clients-any-crashes", 20_000,
                       Registers(Clients(5, crashes=0.002), spared=None), "stale-reads")
# A store, its size, flags and a hard seed; the level to check, and that seed's verdict if known.
HARD_SEEDS = [
    ("parallel-snapshot-isolation", 60, "--values 3 --keys 6 --sessions 8 --no-times", 12,
     SERIALIZABLE, "violated"),
    ("snapshot-isolation", 150, "--values 4 --keys 10 --unknowns 0.05", 102, LINEARIZABLE, None)]


def lost(generator: Generator, scaled: Callable[[int], int]) -> Iterator[tuple[History, str]]:
    """Each history, with the level to check."""
    yield LAPS.history(generator, LAPS.size), LAPS.level
    for store, size, flags, seed, level, verdict in HARD_SEEDS:
        history = _by_command(generator, store, size, flags, seed)
        yield replace(history, labels={level: verdict} if verdict else {}), level
        for other in generator.random(store).sample(range(1000, 10**6), 5):
            yield _by_command(generator, store, size, flags, other), level
    yield LAGGING.histories(generator, scaled(LAGGING.size))["stale-reads"], LINEARIZABLE
    yield RING.history(generator, scaled(RING.size)), RING.level
