"""The benchmark command, on tiny histories and with stand-ins for peers."""

import csv
import json
import os
import shutil
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("ISOPROOF_PROGRAM", str(ROOT / "build/isoproof"))


def vbox_transaction(name: int, start: int, last: bytes, *operations: tuple[int, ...]) -> bytes:
    """It takes 9 ticks. A write is (id, key), and a read (id, key, its writer, the write's id)."""
    log = struct.pack("<cIQQ", b"T", name, start, start + 9)
    log += struct.pack("<cIQQ", b"S", 900 + name, start, start + 1)
    for number, key, *source in operations:
        log += struct.pack("<cIQQQ", b"R" if source else b"W", number, start + 2, start + 3, key)
        log += struct.pack("<II", *source) if source else struct.pack("<QI", 77, 0)
    return log + struct.pack("<cIQQ", last, 800 + name, start + 8, start + 9)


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

    def bench_stand_in(self, suite: str, results: str, *arguments: str,
                       options: str = "--without --shrink-timeout"
                       ) -> "subprocess.CompletedProcess[str]":
        """In place of `isoproof check`, a script that runs `results`, with any level in $6."""
        script = self.script("stand-in", f"""
            [ "$1" = check ] || exec '{PROGRAM}' "$@"
            [ "$2" != --help ] || exec echo {options}
            say() {{ printf '{{"level": "%s", "verdict": "%s", ' "$1" "$2"
                     printf '"reason": "%s", "decided_by": "%s", ' "$3" "$3"
                     printf '"counterexample": {{"minimal": %s}}}}' "${{minimal:-true}}"; }}
            case "$2" in
              *-stale-* | *-lost-* | *-partition.* | *-fractured-* | */stock-* | */ring-* |\\
                *-isolation-12-*) label=violated ;;
              *) label=holds ;;
            esac
            echo '{{"results": ['; {results}; echo ']}}'
            """)
        return self.bench(suite, "--scale", "0.001", "--isoproof", script, *arguments)

    def script(self, name: str, body: str) -> str:
        path = self.folder / name
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return str(path)

    def bench_vbox(self, logs: dict[str, bytes]) -> "subprocess.CompletedProcess[str]":
        for name, content in logs.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_bytes(content)
        ours = self.script("ours", f'cp "$2" "{self.folder}/copy"; exec "{PROGRAM}" "$@"')
        peer = self.script("peer", '[ -f "$1/2.log" ] && [ $# = 9 ] && echo "Accept: 1"')
        return self.bench("vbox", "--isoproof", ours, "--vbox", peer,
                          "--vbox-data", str(self.folder))

    def test_vbox_item_logs_are_converted(self) -> None:
        key = 2**64 - 1
        result = self.bench_vbox({
            "ctwitter_10000/10.log": (vbox_transaction(1, 100, b"C", (11, key))
                                      + vbox_transaction(2, 110, b"A", (12, 5))),
            "ctwitter_10000/2.log": vbox_transaction(3, 120, b"C", (13, key, 1, 11), (14, 5, 0, 0)),
            "tpcc_10000/2.log": struct.pack("<cIQQ", b"T", 1, 0, 9) + b"P"})
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(self.outcomes(), {("isoproof", "holds"), ("Vbox", "holds")})
        self.assertRegex(result.stdout, r"geometric mean of 1 +\| [0-9.]+ +\| at least 10 ")
        self.assertEqual(list(map(json.loads, (self.folder / "copy").read_text().splitlines())), [
            {"id": 3, "session": 2, "start": 122, "end": 129,
             "ops": [["r", key, 11], ["r", 5, None]]},
            {"id": 1, "session": 10, "start": 102, "end": 109, "ops": [["w", key, 11]]},
            {"id": 2, "session": 10, "status": "aborted", "start": 112, "end": 119,
             "ops": [["w", 5, 12]]}])

    def test_missing_or_cut_vbox_logs_are_refused(self) -> None:
        cut = {"ctwitter_10000/2.log": vbox_transaction(1, 0, b"C")[:-1]}
        for result, message in ((self.bench("vbox"), "needs --vbox-data"),
                                (self.bench_vbox({}), "none of Vbox's item histories"),
                                (self.bench_vbox(cut), "no whole record at byte 42")):
            self.assertEqual(result.returncode, 2)
            self.assertIn(message, result.stderr)

    def bench_versions(self, ours: str, baseline: str, *arguments: str
                       ) -> "subprocess.CompletedProcess[str]":
        """Each version runs its own commands before it checks a history."""
        first, second = (self.script(name, f'[ "$1" != check ] || {{ {body}; }}\n'
                                           f'exec "{PROGRAM}" "$@"')
                         for name, body in (("ours", ours), ("earlier", baseline)))
        return self.bench("--isoproof", first, "--baseline", second, "--scale", "0.0001",
                          *arguments)

    def test_the_baseline_takes_turns_with_ours(self) -> None:
        order = self.folder / "order"
        result = self.bench_versions(f'printf o >>"{order}"', f'printf b >>"{order}"; sleep 0.5',
                                     "huge", "--repeats", "3")
        self.assertEqual(result.returncode, 0, result.stderr)
        # The first run is not timed.
        self.assertEqual(order.read_text(), "oobobob")
        self.assertIn("Times faster than baseline", result.stdout)
        self.assertRegex(result.stdout, r"slower, of 1 measurements +\| 0 .* met")
        self.assertRegex(result.stdout, r"times faster than the baseline .* at least 2 +\| met")
        self.assertFalse((self.folder / "peers.svg").exists())

    def test_slower_counts_only_where_the_baseline_answers(self) -> None:
        result = self.bench_versions("sleep 0.5", 'case "$2" in *5000-sessions*) exit 2; esac',
                                     "sessions")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertIn(("baseline", "failed"), self.outcomes())
        self.assertRegex(result.stdout, r"slower, of 1 measurements +\| 1 .* MISSED")
        self.assertRegex(result.stdout, r"5000-sessions-10, .* at most 5 ")

    def test_confirming_counts_against_the_baseline(self) -> None:
        report = """sleep %s; echo '{"results": [{"level": "'$6'", "verdict": "holds",
                    "statistics": {"confirm_seconds": %s}}]}'; exit"""
        result = self.bench_versions(report % (0.5, 0.5), report % (0, 0), "huge")
        self.assertRegex(result.stdout, r"over 10% slower, of 1 measurements +\| 1 .* MISSED")
        self.assertRegex(result.stdout, r"serial-1000, .*baseline's time .* at most 1.1 +\| MISSED")

    def test_the_sweep_lists_only_what_stays_undecided(self) -> None:
        result = self.bench_stand_in("small", """case "$*" in
            *"--level a "*) say a holds z3 ;;
            *"--level b "*) say b unknown timeout ;;
            *"--timeout 2 --shrink-timeout 0")
              say a unknown; echo ,; say b unknown; echo ,; say c holds states ;;
            esac""")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(result.stdout.count("generate -l "), 10)
        for row in (r"--seed \d+, b --timeout 2: undecided, timeout", r"decided, of 30 +\| 10 ",
                    r"by z3 +\| 10 ", r"by states +\| 10 "):
            self.assertRegex(result.stdout, row)
        self.assertFalse((self.folder / "times.svg").exists())

    def test_an_older_program_gets_no_flag_that_it_lacks(self) -> None:
        results = 'case "$*" in *--shrink*) ;; *) say a holds ;; esac'
        self.assertEqual(self.bench_stand_in("small", results, options="").returncode, 0)
        refused = self.bench_stand_in("small", results, "--without", "z3", options="")
        self.assertIn("has no `check --without`", refused.stderr)

    def test_a_swept_store_keeps_its_own_level(self) -> None:
        result = self.bench_stand_in(
            "small", """say "$(basename "$2" | sed 's/-[0-9].*//')" violated""")
        self.assertEqual((result.returncode, self.outcomes()), (1, {("isoproof", "wrong")}))

    def test_some_reasons_fail_even_a_survey(self) -> None:
        for reason in ("unconfirmed", "internal error: x"):
            result = self.bench_stand_in("small", f"""case "$*" in
                *--level*) say a holds ;; *) say a unknown "{reason}" ;; esac""")
            self.assertEqual(result.returncode, 1, result.stderr)
            self.assertIn(f"a is {reason}", result.stdout)

    def test_a_lost_verdict_need_not_be_minimal(self) -> None:
        for results, code in (('minimal=false; say "$6" $label', 0), ('say "$6" unknown', 1)):
            result = self.bench_stand_in("lost", results)
            self.assertEqual(result.returncode, code, result.stderr)
            self.assertEqual(result.stdout.count("MISSED"), 15 * code)

    def test_without_a_method_a_verdict_may_be_lost_but_not_wrong(self) -> None:
        for verdict, code, losses in (("unknown unconfirmed", 0, 2), ("violated", 1, 0)):
            result = self.bench_stand_in("sessions", f"""case "$*" in
                *"--without z3") say "$6" {verdict} ;; *) say "$6" holds ;; esac""",
                                         "--without", "each")
            self.assertEqual(result.returncode, code, result.stderr)
            self.assertRegex(result.stdout, rf"without-z3 +\| verdicts lost +\| {losses} ")
            self.assertRegex(result.stdout, r"without-states .* geometric mean of 2 +\| [0-9.]+ ")
            self.assertFalse((self.folder / "peers.svg").exists())

    def test_reading_is_compared_by_its_own_figure(self) -> None:
        report = """echo '{"results": [{"level": "'$6'", "verdict": "holds"}],
                           "statistics": {"read_seconds": %d}}'; exit"""
        result = self.bench_versions(report % 2, report % 6, "reading")
        self.assertEqual(result.returncode, 0, result.stderr)
        for name in ("serial-100", "lists-100.edn"):
            self.assertRegex(result.stdout, name + r": read, times faster .*\| 3 .* met")

    def test_porcupine_is_measured_on_registers(self) -> None:
        result = self.bench_stand_in("registers", 'say "$6" $label', "--porcupine", "true")
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(self.outcomes(), {("isoproof", "holds"), ("isoproof", "violated"),
                                           ("Porcupine", "holds"), ("Porcupine", "wrong")})
        self.assertEqual(result.stdout.count("at least 3 "), 3)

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
