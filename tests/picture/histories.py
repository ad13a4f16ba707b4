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
