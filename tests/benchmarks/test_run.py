"""The benchmark command, on tiny histories and with stand-ins for peers."""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("ISOPROOF_PROGRAM", str(ROOT / "build/isoproof"))


@unittest.skipUnless(shutil.which("time"), "GNU time is not installed")
class RunTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def bench(self, *arguments: str) -> "subprocess.CompletedProcess[str]":
        command = [sys.executable, str(ROOT / "benchmarks/run.py"), "--isoproof", PROGRAM,
                   "--output", str(self.folder), "--repeats", "1", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def bench_corpus(self, label: str, *arguments: str) -> "subprocess.CompletedProcess[str]":
        shutil.copy(ROOT / "tests/cases/classic/lost-update.jsonl", self.folder / "<a>.jsonl")
        (self.folder / "expected.tsv").write_text(
            f"history\tlevel\tverdict\n<a>.jsonl\tserializable\t{label}\n")
        return self.bench("corpus", "--corpus", str(self.folder), *arguments)

    def outcomes(self) -> set[tuple[str, str]]:
        with open(self.folder / "results.csv", newline="") as table:
            return {(row["tool"], row["outcome"]) for row in csv.DictReader(table)}

    def test_generated_suites_give_figures_and_plots(self) -> None:
        result = self.bench("growth", "planted", "--scale", "0.0002")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertNotIn("not measured", result.stdout)
        self.assertEqual(self.outcomes(), {("isoproof", "holds"), ("isoproof", "violated")})
        self.assertIn("polyline", (self.folder / "growth.svg").read_text())

    def test_peers_are_held_to_the_labels(self) -> None:
        result = self.bench_corpus(
            "violated", "--timeout", "2", "--peer", "right=false {history}",
            "--peer", "trusting=true {history}", "--peer", "broken=sh -c 'exit 5' {history}",
            "--peer", "stuck=sh -c 'sleep 600' {history}")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(self.outcomes(), {("isoproof", "violated"), ("right", "violated"),
                                           ("trusting", "wrong"), ("broken", "failed"),
                                           ("stuck", "timeout")})
        self.assertIn("<a>.jsonl", "".join(
            ElementTree.parse(self.folder / "peers.svg").getroot().itertext()))

    def test_a_wrong_verdict_of_ours_fails_the_run(self) -> None:
        result = self.bench_corpus("holds")
        self.assertEqual(result.returncode, 1)
        self.assertIn("MISSED", result.stdout)


if __name__ == "__main__":
    unittest.main()
