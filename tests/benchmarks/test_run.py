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

    def bench_stand_in(self, suite: str, results: str, *arguments: str
                       ) -> "subprocess.CompletedProcess[str]":
        """In place of `isoproof check`, a script that runs `results`, with any level in $6."""
        script = self.folder / "stand-in"
        script.write_text(f"""#!/bin/sh
            [ "$1" = check ] || exec '{PROGRAM}' "$@"
            say() {{ printf '{{"level": "%s", "verdict": "%s", ' "$1" "$2"
                     printf '"counterexample": {{"minimal": true}}}}'; }}
            case "$2" in
              *-stale-* | *-lost-* | *-partition.* | *-fractured-*) label=violated ;;
              *) label=holds ;;
            esac
            echo '{{"results": ['; {results}; echo ']}}'
            """)
        script.chmod(0o755)
        return self.bench(suite, "--scale", "0.001", "--isoproof", str(script), *arguments)

    def test_porcupine_is_measured_on_registers(self) -> None:
        result = self.bench_stand_in("registers", 'say "$6" $label', "--porcupine", "true")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(self.outcomes(), {("isoproof", "holds"), ("isoproof", "violated"),
                                           ("Porcupine", "holds"), ("Porcupine", "wrong")})

    def test_a_survey_may_leave_levels_undecided(self) -> None:
        result = self.bench_stand_in("untidy", """case "$*" in
            *--witness*) say causal holds ;;
            *"--level sequential"* | *no-hint*--level*) say "$6" unknown ;;
            *--level*) say "$6" $label ;;
            *) say prefix unknown; echo ,; say sequential unknown ;;
            esac""")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertRegex(result.stdout, r"causal-20, survey: levels undecided +\| 2 ")
        self.assertRegex(result.stdout, r"causal-20, survey: .* alone in 1 s +\| 1 .*MISSED")

    def test_a_store_must_be_decided_at_its_own_level(self) -> None:
        result = self.bench_stand_in("untidy", """case "$*" in
            *--witness*) say causal holds ;;
            *--level*) say "$6" unknown ;;
            *) say prefix holds ;;
            esac""")
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn(("isoproof", "failed"), self.outcomes())

    def test_generated_suites_give_figures_and_plots(self) -> None:
        result = self.bench("growth", "planted", "scans", "--scale", "0.0002")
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
