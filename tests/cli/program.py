"""Runs the built program, each test in a folder of its own."""

import csv
import json
import os
import pty
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("ISOPROOF_PROGRAM", str(ROOT / "build" / "isoproof"))
CLASSIC = ROOT / "tests" / "cases" / "classic"
BANK = str(ROOT / "examples" / "bank.jsonl")
# Only a hang lasts this long.
PATIENCE = 120


def case(name):
    return str(CLASSIC / f"{name}.jsonl")


def expected_verdicts():
    """Maps each classic history's name to its verdict at each level."""
    with open(CLASSIC / "expected.tsv") as table:
        return {row.pop("history"): row for row in csv.DictReader(table, delimiter="\t")}


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError("the condition never came true")
        time.sleep(0.01)
    return value


def open_once_read(fifo):
    """Waits for a reader of the named pipe, and returns a descriptor that keeps it waiting."""

    def attempt():
        try:
            return os.open(fifo, os.O_WRONLY | os.O_NONBLOCK)
        except OSError:
            return None

    return wait_for(attempt)


def squeezed(text):
    return " ".join(text.split())


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_program(self, *arguments, status=0, **options):
        options.setdefault("stdout", subprocess.PIPE)
        if "input" not in options:
            options.setdefault("stdin", subprocess.DEVNULL)
        done = subprocess.run(
            [PROGRAM, *arguments], stderr=subprocess.PIPE, encoding="utf-8", cwd=self.folder,
            timeout=PATIENCE, **options)
        self.assertEqual(done.returncode, status, f"{arguments}\n{done.stdout}\n{done.stderr}")
        return done

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen(
            [PROGRAM, *arguments], encoding="utf-8", cwd=self.folder, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def text(self, *arguments, **options):
        return squeezed(self.run_program(*arguments, **options).stdout)

    def results(self, *arguments, **options):
        output = self.run_program("check", "--json", *arguments, **options).stdout
        return [json.loads(line) for line in output.splitlines()]

    def result(self, *arguments, **options):
        (only,) = self.results(*arguments, **options)
        return only

    def write(self, name, lines):
        """Writes text as it is, or a list as JSON Lines."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        is_text = isinstance(lines, str)
        path.write_text(lines if is_text else "".join(json.dumps(line) + "\n" for line in lines))
        return name

    def files(self):
        return sorted(path.name for path in self.folder.iterdir())

    def terminal(self):
        """Returns the side of a new terminal to read from, and the side for the program."""
        sides = pty.openpty()
        for side in sides:
            self.addCleanup(os.close, side)
        return sides
