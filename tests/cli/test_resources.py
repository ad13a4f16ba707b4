"""Threads, and memory that runs out."""

import json
import os
import resource
import subprocess

from program import PATIENCE, PROGRAM, ProgramTest

MEGABYTE = 1 << 20


class Threads(ProgramTest):
    def test_the_flag_bounds_them_and_changes_no_result(self):
        self.run_program("generate", "-n", "30000", "-o", "long.jsonl")
        outputs = set()
        for threads in (1, 2):
            process = self.start("convert", "long.jsonl", "--threads", str(threads))
            # The pool's threads last until the output has been taken.
            first_line = process.stdout.readline()
            self.assertEqual(len(os.listdir(f"/proc/{process.pid}/task")), threads)
            outputs.add(first_line + process.stdout.read())
        self.assertEqual(len(outputs), 1)

    def test_one_thread_serves_several_jobs(self):
        self.run_program("generate", "-o", "a.jsonl")
        results = self.results("a.jsonl", "a.jsonl", "-l", "si", "--jobs", "4", "--threads", "1")
        self.assertEqual([each["results"][0]["verdict"] for each in results], ["holds"] * 2)


class ScarceMemory(ProgramTest):
    def outcome(self, *arguments, address_space=None):
        """Returns the verdicts and reasons of a check, which must end in good order."""

        def limit():
            resource.setrlimit(resource.RLIMIT_AS, (address_space, address_space))

        done = subprocess.run(
            [PROGRAM, "check", "history.jsonl", "--json", *arguments], capture_output=True,
            encoding="utf-8", cwd=self.folder, timeout=PATIENCE,
            preexec_fn=limit if address_space else None)
        context = f"{arguments} {address_space}\n{done.stdout[:500]}\n{done.stderr}"
        self.assertIn(done.returncode, (0, 1, 3), context)
        if done.stderr.endswith("stopped: out of memory\n"):
            self.assertEqual(done.returncode, 3, context)
            return {"out of memory"}
        return {row.get("reason", row["verdict"]) for row in json.loads(done.stdout)["results"]}

    def sweep(self, *arguments):
        seen = set()
        for megabytes in (1, *range(4, 100, 8), 1000):
            seen |= self.outcome(*arguments, "--max-memory", f"{megabytes}M")
            # The program and its libraries take some 40 MB before it starts.
            seen |= self.outcome(*arguments, address_space=(60 + megabytes) * MEGABYTE)
        return seen

    def test_a_violation_is_found_or_unknown(self):
        self.run_program("generate", "-n", "30000", "--anomaly", "write-skew", "-o",
                         "history.jsonl")
        self.assertEqual(self.sweep("-l", "ser"), {"violated", "out of memory"})

    def test_a_bad_file_may_be_larger_than_the_cap(self):
        good = '{"ops": []}' + " " * 1000 + "\n"
        for text, line in ((good + "oops\n" + good * 50000, 2), (good * 50000 + "oops\n", 50001)):
            (self.folder / "bad.jsonl").write_text(text)
            process = self.start("check", "bad.jsonl", "--max-memory", "40M", "--threads", "1")
            self.assertIn(f"line {line}: ", process.communicate(timeout=PATIENCE)[1])
            self.assertEqual(process.returncode, 2)

    def test_a_survey_keeps_what_it_can(self):
        self.run_program("generate", "-n", "4000", "-l", "psi", "--model", "list", "-o",
                         "history.jsonl")
        self.assertEqual(self.sweep(), {"holds", "violated", "out of memory"})
