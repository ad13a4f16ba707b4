"""Histories for the picture tests, and a way to run the program on them."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

CLASSIC = Path(__file__).resolve().parents[1] / "cases" / "classic"
BANK = CLASSIC / "bank-write-skew.jsonl"

# Each is short enough to be shown whole.
HOSTILE = ["</script><img src=x>", "<!--<script>", "\"]; a -> b; //", "\\N \\l \\", "&amp; ]]> '",
           "</svg><b>", "__proto__", "\u0000\u202e\uffff\n", "日本語 😀"]


def write_skew(x="x", y="y", names=("t1", "t2"), **extra):
    return [{"id": name, "session": name, "ops": [["r", x, None], ["r", y, None], ["w", key, key]],
             **extra} for name, key in zip(names, (x, y))]


def long_cycle(length):
    """Each transaction misses the next one's write."""
    return [{"ops": [["r", i, None], ["w", (i - 1) % length, 1]]} for i in range(length)]


def relay(length):
    """Each transaction reads what the one before it wrote."""
    return [{"session": i % 3, "ops": [["r", "x", i - 1 if i else None], ["w", "x", i]]}
            for i in range(length)]


def timed(session, start, *ops, **extra):
    """A transaction that takes 8 units of time, unless its outcome is unknown."""
    end = {} if extra.get("status") == "unknown" else {"end": start + 8}
    return {"session": session, "start": start, **end, "ops": list(ops), **extra}


def stale_read(rounds):
    """Halfway through many writes of x = 1, one read misses a write of x = 2."""
    half = 20 * (rounds // 2)
    lines = [line for at in range(0, 20 * rounds, 20) if at != half
             for line in (timed("a", at, ["w", "x", 1]),
                          timed("b", at + 2, ["w", "x", 1], status="aborted"))]
    return sorted(lines + [timed("a", half, ["w", "x", 2], id="writer"),
                           timed("c", half + 10, ["r", "x", 1], id="reader"),
                           timed("d", half + 11, ["w", "y", 7], status="unknown"),
                           timed("e", half + 9, ["r", "z", None])],
                  key=lambda line: line["start"])


def simpler_at_a_stronger_level():
    """Three read from each other in a ring. By the clock, two of them are wrong enough."""
    return [timed(i, 20 * i, ["w", i, 1], ["r", (i + 1) % 3, 1]) for i in range(3)]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def picture(self, form, history, *flags):
        """Checks a file or a list of native lines, and returns the path of the picture."""
        if not isinstance(history, Path):
            lines = "".join(json.dumps(line) + "\n" for line in history)
            history = self.folder / "<b>history.jsonl"
            history.write_text(lines)
        output = self.folder / f"{len(list(self.folder.iterdir()))}.{form}"
        command = [os.environ["ISOPROOF"], "check", history, f"--{form}", output, *flags]
        run = subprocess.run(command, capture_output=True, text=True, timeout=300)
        self.assertIn(run.returncode, (0, 1, 3), run.stderr)
        return output
