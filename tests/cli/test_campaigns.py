"""Many histories: folders, jobs, summaries, JUnit, merging, and GNU parallel."""

import json
import os
import re
import shutil
import signal
import subprocess
from pathlib import Path
from xml.etree import ElementTree

from program import (BANK, CLASSIC, PATIENCE, PROGRAM, ROOT, ProgramTest, case, open_once_read,
                     squeezed, wait_for)
from ssh_server import LOGIN, ssh_server

LEVELS = ["--level", "si", "--level", "ser"]
# The summary's "first in" column follows the order of the results.
IN_ORDER = "--keep-order"


def documented_recipe(over_ssh):
    """The page's commands that distribute the work, and the arguments of its merge."""
    page = (ROOT / "docs" / "campaigns.md").read_text()
    (recipe,) = (block for block in re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
                 if "parallel" in block and ("--sshloginfile" in block) == over_ssh)
    distribute, merge = recipe.split("\nisoproof ")
    return distribute, merge.split()


def child_reading(ancestor, path):
    """The process below `ancestor` that has `path` open."""
    try:
        if any(link.resolve() == path for link in Path(f"/proc/{ancestor}/fd").iterdir()):
            return ancestor
        stats = [(stat.parent.name, stat.read_text()) for stat in Path("/proc").glob("*/stat")
                 if stat.parent.name.isdigit()]
    except OSError:
        return None
    children = [int(pid) for pid, stat in stats if stat.rsplit(")")[-1].split()[1] == str(ancestor)]
    return next(filter(None, (child_reading(child, path) for child in children)), None)


class Campaigns(ProgramTest):
    def setUp(self):
        super().setUp()
        (self.folder / "runs" / "nested").mkdir(parents=True)
        for name in ("lost-update", "serial", "bank-write-skew"):
            shutil.copy(case(name), self.folder / "runs")
        shutil.copy(BANK, self.folder / "runs" / "nested")

    def summary_of_check(self, status):
        return self.run_program("check", "runs", "--json", *LEVELS, status=status).stderr

    def test_a_folder_with_a_bad_file(self):
        self.write("runs/broken.jsonl", '{"ops": [["w", "x"\n')
        done = self.run_program("check", "runs", *LEVELS, "--jobs", "3", status=2)
        self.assertIn("runs/broken.jsonl", done.stderr)
        for words in ("holds runs/serial.jsonl",
                      "violated runs/nested/bank.jsonl: serializable (write-skew)",
                      "5 histories: 1 clean, 3 with violations, 1 with errors",
                      "snapshot-isolation 3 1 0 serializable 1 3 0",
                      "write-skew 2 runs/bank-write-skew.jsonl lost-update 1"):
            self.assertIn(words, squeezed(done.stdout))

    def test_a_folder_without_histories_is_bad_input(self):
        (self.folder / "empty").mkdir()
        self.assertIn("error", self.result("empty", status=2))

    def test_jobs_keep_the_order_given(self):
        paths = [*map(str, CLASSIC.glob("*.jsonl")), "absent"] * 3
        alone, together = (self.results(*paths, *LEVELS, "-j", jobs, status=2) for jobs in "14")
        self.assertEqual([result["history"] for result in together], paths)
        self.assertEqual(alone, together)

    def test_jobs_run_at_once(self):
        pipes = [self.folder / "first", self.folder / "second"]
        for pipe in pipes:
            os.mkfifo(pipe)
        process = self.start("check", "first", "second", "--json", "--jobs", "2")
        for count, pipe in enumerate(reversed(pipes), 1):
            with open(open_once_read(pipe), "w") as writer:
                writer.write('{"ops": []}\n' * count)
        self.assertEqual([json.loads(line)["transactions"] for line in process.stdout], [2, 1])

    def test_junit(self):
        odd = self.write('runs/<&">.jsonl', "nonsense <&")
        self.run_program("check", "runs", *LEVELS, "--junit", "out.xml", status=2)
        root = ElementTree.parse(self.folder / "out.xml").getroot()
        self.assertEqual([root.get(name) for name in ("tests", "failures", "errors")],
                         ["9", "4", "1"])
        self.assertEqual([len(root.findall(f".//{tag}")) for tag in
                          ("testcase", "failure", "error")], [9, 4, 1])
        self.assertEqual(root.find(".//error/..").get("classname"), odd)
        failure = root.find(".//failure")
        self.assertEqual(failure.get("type"), "write-skew")
        self.assertIn("t1, t2", failure.text)

    def test_merge_gives_the_summary_of_one_run(self):
        results = self.results("runs", *LEVELS, status=1)
        files = [self.write("a", results[:3]), self.write("b", results[1:])]
        merged = self.run_program("merge", *files, "--junit", "out.xml", status=1)
        self.assertEqual(merged.stdout, self.summary_of_check(1))
        self.assertEqual(ElementTree.parse(self.folder / "out.xml").getroot().get("failures"), "4")
        self.run_program("merge", self.write("surveys", self.results("runs")))

    def test_merge_of_several_attempts(self):
        def attempt(verdict, **fields):
            return {"history": "h", "results": [{"level": "prefix", "verdict": verdict}], **fields}

        for attempts, status, words in [
            ([attempt("unknown")], 3, "1 undecided"),
            ([attempt("unknown"), attempt("holds"), attempt("unknown")], 0, "1 history: 1 clean"),
            ([{"history": "h", "error": "busy"}, attempt("holds")], 0, "1 history: 1 clean"),
            ([attempt("holds"), attempt("violated")], 2, "disagree"),
            ([attempt("holds", fingerprint="a"), attempt("violated", fingerprint="b")], 1,
             "2 histories"),
        ]:
            self.assertIn(words, self.text("merge", self.write("r", attempts), status=status))

    def test_merge_reports_a_line_that_was_cut(self):
        line = json.dumps(self.result(BANK, "-l", "si"))
        for gap in ("\n", ""):
            text = self.text("merge", self.write("r", f"{line[:40]}{gap}{line}\n"), status=2)
            self.assertRegex(text, "1 clean, 1 with errors.* r, line 1")
        self.run_program("merge", self.write("nothing", ""), status=2)

    def list_histories(self):
        paths = sorted(path.relative_to(self.folder)
                       for path in self.folder.glob("runs/**/*.jsonl"))
        self.write("histories.txt", "".join(f"{path}\n" for path in paths))
        return paths

    def start_workers(self, distribute):
        environment = {**os.environ, "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}",
                       "PARALLEL_HOME": str(self.folder), "PARALLEL": f"--jobs 2 {IN_ORDER}"}
        return subprocess.Popen(["sh", "-c", distribute], cwd=self.folder, env=environment,
                                stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)

    def checked_by(self, distribute):
        """The histories that one more run of the recipe checks."""
        results = self.folder / "results.jsonl"
        before = len(results.read_text().splitlines()) if results.exists() else 0
        with self.start_workers(distribute) as workers:
            self.assertEqual(workers.wait(PATIENCE), 0)
        return [json.loads(line)["history"] for line in results.read_text().splitlines()[before:]]

    def test_the_documented_recipe_resumes_a_changed_list_by_name(self):
        distribute, merge = documented_recipe(over_ssh=False)
        self.write("runs/broken.jsonl", "nonsense <&")
        paths = self.list_histories()
        self.assertEqual(self.checked_by(distribute), [*map(str, paths)])
        # They come first in the list, and one's name starts with that of a finished history.
        added = ["runs/a [new] 'one'.jsonl", "runs/bank-write-skew.jsonl.jsonl"]
        for name in added:
            shutil.copy(BANK, self.folder / name)
        self.list_histories()
        self.assertEqual(self.checked_by(distribute), added)
        self.assertEqual(self.checked_by(distribute), [])
        self.assertIn("7 histories", self.text(*merge, status=2))

    def test_the_documented_recipe_redoes_what_is_undecided_and_still_listed(self):
        distribute, _ = documented_recipe(over_ssh=False)
        # Nothing is written to the pipes, so their time runs out.
        slow = ["runs/dropped.jsonl", "runs/slow.jsonl"]
        for name in slow:
            os.mkfifo(self.folder / name)
        self.write("histories.txt", "".join(f"{name}\n" for name in slow))
        hasty = distribute.replace("--timeout 600", "--timeout 0.1")
        self.assertEqual(self.checked_by(hasty), slow)
        for name in slow:
            (self.folder / name).unlink()
        shutil.copy(BANK, self.folder / slow[1])
        self.write("histories.txt", f"{slow[1]}\n")
        self.assertEqual(self.checked_by(distribute), slow[1:])

    def test_the_documented_recipe_survives_a_killed_worker(self):
        distribute, merge = documented_recipe(over_ssh=False)
        # The victim waits on a named pipe, so that it is sure to die in the middle of its work.
        slow = (self.folder / "runs" / "slow.jsonl").resolve()
        os.mkfifo(slow)
        self.list_histories()
        with self.start_workers(distribute) as workers, open(open_once_read(slow), "w"):
            os.kill(wait_for(lambda: child_reading(workers.pid, slow)), signal.SIGKILL)
            workers.wait(PATIENCE)
        self.assertIn("runs/slow.jsonl: it has no result", self.text(*merge, status=2))

        slow.unlink()
        shutil.copy(case("long-fork"), slow)
        self.assertEqual(self.checked_by(distribute), ["runs/slow.jsonl"])
        self.assertEqual(self.run_program(*merge, status=1).stdout, self.summary_of_check(1))

    def test_the_documented_recipe_over_ssh(self):
        distribute, merge = documented_recipe(over_ssh=True)
        self.write("runs/two words/it's a fork.jsonl", Path(case("long-fork")).read_text())
        paths = self.list_histories()
        self.write("hosts.txt", f"{LOGIN}\n")
        with ssh_server() as (ssh, home):
            # A shared home holds the originals. Neither the copying nor the cleanup may touch them.
            original = home / paths[0]
            original.parent.mkdir()
            original.write_text("kept")
            shutil.chown(original.parent, home.stat().st_uid)
            environment = {**os.environ, "PARALLEL_HOME": str(self.folder), "PARALLEL_SSH": ssh,
                           "PARALLEL": f"{IN_ORDER} --joblog jobs.log"}
            done = subprocess.run(["bash", "-c", distribute], cwd=self.folder, env=environment,
                                  stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8",
                                  timeout=PATIENCE)
            self.assertEqual(done.returncode, 0, done.stderr)
            self.assertEqual(list(home.rglob("*.jsonl")), [original])
            self.assertEqual(original.read_text(), "kept")
        self.assertLessEqual(set(map(str, paths)),
                             set((self.folder / "finished.txt").read_text().splitlines()))
        jobs = (self.folder / "jobs.log").read_text().splitlines()[1:]
        self.assertEqual([job.split("\t")[1] for job in jobs], [LOGIN] * len(paths))
        self.assertEqual(self.run_program(*merge, status=1).stdout, self.summary_of_check(1))
