"""The files that check writes."""

import json
import os
import resource
import subprocess
from xml.etree import ElementTree

from program import BANK, PATIENCE, ProgramTest, case

SKEW_AMONG_OTHERS = [
    {"session": 1, "ops": [["w", 9, 1]]},
    {"session": 1, "ops": [["r", 1, None], ["r", 9, 1], ["w", 2, 1]]},
    {"session": 2, "ops": [["r", 2, None], ["w", 1, 1], ["w", 8, 1]]},
    {"session": 2, "ops": [["r", 8, 1]]},
]


class Counterexamples(ProgramTest):
    def export(self, history, path, level="ser"):
        self.run_program("check", history, "-l", level, "--counterexample", path, status=1)
        return self.result(path, "-l", level, status=1)

    def test_it_fails_by_itself_in_the_format_of_the_input(self):
        native = self.write("history", SKEW_AMONG_OTHERS)
        for form in ("jsonl", "edn", "plume", "csv"):
            self.write(f"in-{form}", self.run_program("convert", native, "--to", form).stdout)
            result = self.export(f"in-{form}", f"out-{form}")
            self.assertEqual((result["format"], result["transactions"]), (form, 2))
        self.assertEqual(self.export("in-edn", "out.jsonl")["format"], "jsonl")

    def test_only_a_folder_is_written_as_a_folder(self):
        native = self.write("history", SKEW_AMONG_OTHERS)
        self.run_program("convert", native, "--to", "cobra", "--output", "logs")
        self.assertEqual(self.export("logs", "file")["format"], "jsonl")
        self.assertEqual(self.export("logs", "folder/")["format"], "cobra")

    def test_nothing_is_written_where_nothing_is_violated(self):
        done = self.run_program("check", BANK, "-l", "si", "--counterexample", "out")
        self.assertIn("was not written", done.stderr)
        self.assertEqual(self.files(), [])


class Files(ProgramTest):
    def test_pictures(self):
        self.run_program("check", BANK, "--html", "page", "--svg", "svg", "--dot", "dot")
        self.assertRegex((self.folder / "page").read_text(), "(?i)write.skew")
        self.assertIn("digraph", (self.folder / "dot").read_text())
        self.assertTrue(ElementTree.parse(self.folder / "svg").getroot().tag.endswith("svg"))
        done = self.run_program("check", BANK, "--html", "x", "--html-around", "t9", status=2)
        self.assertIn("t9", done.stderr)
        self.assertEqual(self.files(), ["dot", "page", "svg"])

    def test_z3_agrees_on_the_problem(self):
        for level, status, answer in (("si", 0, "sat"), ("ser", 1, "unsat")):
            self.run_program("check", BANK, "-l", level, "--smt2", "problem", status=status)
            done = subprocess.run(["z3", "-smt2", self.folder / "problem"], capture_output=True,
                                  text=True, timeout=PATIENCE)
            self.assertEqual(done.stdout.split()[0], answer)

    def test_a_file_on_standard_output_has_it_to_itself(self):
        for path in ("-", "/dev/stdout"):
            with open(self.folder / "redirected", "w") as redirected:
                done = self.run_program("check", BANK, "--counterexample", path, stdout=redirected)
            lines = (self.folder / "redirected").read_text().splitlines()
            self.assertEqual([json.loads(line).get("id") for line in lines], [None, "t1", "t2"])
            self.assertIn("write-skew", done.stderr)

    def test_a_failed_write_is_an_error_after_the_verdict(self):
        for path in ("absent/out", "/dev/full", "."):
            for flag in ("--counterexample", "--junit"):
                done = self.run_program("check", BANK, flag, path, status=2)
                self.assertIn(f"cannot write {path}", done.stderr)
                self.assertIn("write-skew", done.stdout)

    def test_a_write_that_fails_halfway_leaves_the_old_file(self):
        self.write("out", "old")
        self.run_program("check", case("long-fork"), "--counterexample", "out", status=2,
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50, 50)))
        self.assertEqual((self.folder / "out").read_text(), "old")
        self.assertEqual(self.files(), ["out"])

    def test_links_and_permissions_survive(self):
        target = self.folder / self.write("target", "old")
        target.chmod(0o600)
        os.symlink("target", self.folder / "link")
        self.run_program("check", BANK, "--counterexample", "link")
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertIn("t1", target.read_text())
        self.assertEqual(target.stat().st_mode & 0o777, 0o600)

    def test_the_input_is_never_overwritten(self):
        history = self.write("history", SKEW_AMONG_OTHERS)
        self.run_program("check", history, "--counterexample", "./history", status=2)
        self.assertEqual(self.result(history)["transactions"], 4)
