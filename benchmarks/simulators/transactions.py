"""Transactions, and their lines in the native format."""

import json
from dataclasses import dataclass
from typing import NamedTuple


class Operation(NamedTuple):
    # "r" or "w".
    kind: str
    key: int
    value: int | None


@dataclass
class Transaction:
    id: int
    operations: list[Operation]
    # A client keeps its number from one session to the next.
    client: int = 0
    session: int | None = None
    start: int = 0
    # Where the outcome is unknown, the time at which the client gave up.
    end: int = 0
    status: str = "committed"

    @property
    def writes(self) -> list[Operation]:
        return [each for each in self.operations if each.kind == "w"]

    def line(self, timed: bool = True) -> str:
        fields = {"id": self.id, "session": self.session,
                  "start": self.start if timed else None,
                  "end": self.end if timed and self.status != "unknown" else None,
                  "status": None if self.status == "committed" else self.status,
                  "ops": self.operations}
        given = {name: value for name, value in fields.items() if value is not None}
        return json.dumps(given, separators=(",", ":")) + "\n"
