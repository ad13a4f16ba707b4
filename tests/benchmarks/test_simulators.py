"""The labels of simulated histories, against isoproof's verdicts."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("ISOPROOF_PROGRAM", str(ROOT / "build/isoproof"))


def write(folder: Path, *arguments: str) -> dict[str, bytes]:
    subprocess.run([sys.executable, str(ROOT / "benchmarks/run.py"), "--isoproof", PROGRAM,
                    "--scale", "0.003", "--write-only", str(folder), *arguments], check=True)
    return {path.name: path.read_bytes() for path in folder.glob("*.jsonl")}


def verdict(history: Path, level: str) -> str:
    result = subprocess.run([PROGRAM, "check", str(history), "--level", level, "--json",
                             "--timeout", "60"], capture_output=True, text=True, check=False)
    return str(json.loads(result.stdout)["results"][0]["verdict"])


class SimulatorsTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def test_labels_agree_with_the_verdicts(self) -> None:
        files = write(self.folder)
        with open(self.folder / "expected.tsv", newline="") as table:
            rows = list(csv.DictReader(table, delimiter="\t"))
        self.assertCountEqual([row["history"] for row in rows], files)
        self.assertEqual({row["verdict"] for row in rows}, {"holds", "violated"})
        for row in rows:
            with self.subTest(row["history"]):
                self.assertEqual(verdict(self.folder / row["history"], row["level"]),
                                 row["verdict"])

    def test_weak_stores_break_a_stronger_level(self) -> None:
        write(self.folder, "untidy", "--scale", "0.05")
        for name, level in (("snapshot-stalls-crashes", "strict-serializable"),
                            ("read-committed-stalls-crashes", "read-atomic"),
                            ("causal-partitions-crashes", "prefix"),
                            ("psi-partitions-crashes", "prefix")):
            with self.subTest(name):
                self.assertEqual(verdict(self.folder / f"{name}-1000.jsonl", level), "violated")

    def test_the_seed_decides_the_bytes(self) -> None:
        first = write(self.folder, "--seed", "2")
        other = write(self.folder, "--seed", "3")
        self.assertEqual([name for name in first if first[name] == other[name]], [])
        self.assertEqual(write(self.folder, "untidy", "registers", "--seed", "2"), first)


if __name__ == "__main__":
    unittest.main()
