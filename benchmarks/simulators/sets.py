"""Jepsen's set workload, as EDN."""

from collections.abc import Iterator
from random import Random

CLIENTS = 10


def set_run(elements: int, reads: int, random: Random, lost: int | None = None) -> Iterator[str]:
    """Clients add in rounds, in which their operations overlap, and one more reads now and then.

    The element `lost` is missing from the last tenth of the reads.
    """
    members: list[int] = []
    reads_done = 0
    for first in range(0, elements, CLIENTS):
        adds = list(enumerate(range(first, min(first + CLIENTS, elements))))
        for kind in ("invoke", "ok"):
            for process, element in random.sample(adds, len(adds)):
                yield f"{{:type :{kind}, :f :add, :value {element}, :process {process}}}\n"
        members += [element for _, element in adds]
        while reads_done < reads * len(members) // elements:
            reads_done += 1
            missing = lost if reads_done > 0.9 * reads else None
            found = " ".join(str(element) for element in members if element != missing)
            yield f"{{:type :invoke, :f :read, :value nil, :process {CLIENTS}}}\n"
            yield f"{{:type :ok, :f :read, :value #{{{found}}}, :process {CLIENTS}}}\n"
