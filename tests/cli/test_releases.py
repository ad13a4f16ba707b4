"""What each release saved, with tests/releases/save.sh, still opens and means the same."""

import json
import shutil

from program import ROOT, ProgramTest, squeezed

RELEASES = sorted(path for path in (ROOT / "tests" / "releases").iterdir() if path.is_dir())


def lines_of(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def verdicts(line):
    return [(result["level"], result["verdict"]) for result in line["results"]]


def violates(line):
    return any(verdict == "violated" for _, verdict in verdicts(line))


class Releases(ProgramTest):
    def saved_files(self):
        """Yields each file of results, with its release's histories at the paths that it names."""
        self.assertTrue(RELEASES)
        for release in RELEASES:
            shutil.rmtree(self.folder / "histories", ignore_errors=True)
            shutil.copytree(release / "histories", self.folder / "histories")
            yield from sorted((release / "results").iterdir())

    def saved_results(self):
        for path in self.saved_files():
            yield from ((path, line) for line in lines_of(path) if "error" not in line)

    def test_every_history_has_a_result(self):
        histories = {path for release in RELEASES for path in (release / "histories").iterdir()}
        checked = {path.parents[1] / line["history"] for path, line in self.saved_results()}
        self.assertEqual(checked, histories)

    def test_histories_open_whole_and_get_the_same_verdicts(self):
        for path, saved in self.saved_results():
            with self.subTest(file=path, history=saved["history"]):
                flags = [f"--level={level}" for level, _ in verdicts(saved)]
                if any(result.get("single_execution") for result in saved["results"]):
                    flags.append("--single-execution")
                fresh = self.result(saved["history"], *flags, status=int(violates(saved)))
                for field in ("format", "fingerprint", "transactions", "sessions"):
                    self.assertEqual(fresh[field], saved[field], field)
                self.assertEqual(verdicts(fresh), verdicts(saved))

    def test_results_stand(self):
        for path, saved in self.saved_results():
            with self.subTest(file=path, history=saved["history"]):
                text = self.text("verify", saved["history"], "-", "--strict",
                                 input=json.dumps(saved))
                self.assertIn("Verified:", text)

    def test_merge_reads_them(self):
        for path in self.saved_files():
            with self.subTest(file=path):
                lines = lines_of(path)
                errors = [line["error"] for line in lines if "error" in line]
                tests = [line for line in lines if "results" in line and "survey" not in line]
                status = 2 if errors else int(any(map(violates, tests)))
                text = self.text("merge", str(path), "--verbose", status=status)
                for words in (*errors, *(line["history"] for line in lines)):
                    self.assertIn(squeezed(words), text)
