"""The compare and dependencies commands."""

import json
from xml.etree import ElementTree

from program import ProgramTest, case

SMALL = ("--operations", "4", "--irregular-operations", "2")


class CompareTest(ProgramTest):
    def compare(self, *arguments, **options):
        return json.loads(self.run_program("compare", "--json", *arguments, **options).stdout)

    def test_check_confirms_the_printed_histories(self):
        for first, second in [("ser+causal", "ser"), ("strong-si", "adya:PL-3"), ("ru", "rmw")]:
            result = self.compare(first, second)
            self.assertEqual(result["relation"], "incomparable")
            for side, allows, forbids in [("only_first", first, second),
                                          ("only_second", second, first)]:
                path = self.write("only.jsonl", result[side])
                self.run_program("check", path, "--level", allows)
                self.run_program("check", path, "--level", forbids, status=1)

    def test_a_missing_history_is_reported_with_the_bounds(self):
        result = self.compare("si", "psi", "--transactions", "3", "--operations", "5")
        self.assertEqual((result["relation"], result["only_first"], result["only_second"]),
                         ("equivalent", None, None))
        self.assertEqual(result["bounds"]["transactions"], 3)
        text = self.text("compare", "ser", "si", *SMALL)
        self.assertIn("serializable is stronger than snapshot-isolation, within the bounds", text)
        self.assertIn("up to 4 transactions, 4 operations", text)

    def test_single_execution_and_overlap_change_the_question(self):
        result = self.compare("ser+causal", "strong-session-ser", "--single-execution", *SMALL)
        self.assertEqual(result["relation"], "equivalent")
        pair = ("strict-ser", "strong-session-ser", *SMALL)
        self.assertIn("try --overlap", self.text("compare", *pair))
        self.assertEqual(self.compare(*pair, "--overlap")["relation"], "incomparable")

    def test_a_timeout_gives_no_relation(self):
        result = self.compare("si", "ser", "--transactions", "7", "--operations", "14",
                              "--keys", "5", "--timeout", "0.5", status=3)
        self.assertEqual((result["relation"], result["reason"]), ("unknown", "timeout"))

    def test_theorems_and_lattice(self):
        self.assertEqual(self.text("compare", "--theorems", *SMALL).count("holds on all"), 7)
        lattice = self.text("compare", "--lattice", "--transactions", "2", *SMALL)
        self.assertIn("read-atomic --> monotonic-atomic-view", lattice)

    def test_bad_usage(self):
        for arguments, cause in [(["si"], "two levels"), (["si", "mixed"], "mixed"),
                                 (["si", "ser", "--theorems"], "two levels"),
                                 (["si", "serial"], "unknown level"),
                                 (["si", "ser", "--keys", "99"], "bound on keys")]:
            self.assertIn(cause, self.run_program("compare", *arguments, status=2).stderr)


class DependenciesTest(ProgramTest):
    def test_counts_a_history(self):
        self.run_program("dependencies", case("serial"), "--csv", "counts.csv")
        self.assertEqual((self.folder / "counts.csv").read_text().split(),
                         ["position,per_site_si,pl_2_plus", "1,0,0", "2,1,1", "3,2,2"])

    def test_simulates_and_plots(self):
        done = self.run_program("dependencies", "--simulate", "--transactions", "1000", "--json",
                                "--svg", "plot.svg")
        self.assertGreater(json.loads(done.stdout)["means"][-1]["ratio"], 100)
        self.assertTrue(ElementTree.parse(self.folder / "plot.svg").getroot().tag.endswith("svg"))

    def test_bad_usage(self):
        for arguments, cause in [([], "give a history"), (["missing.jsonl"], "missing.jsonl"),
                                 (["--simulate", "--keys", "0"], "at least 1"),
                                 ([case("serial"), "--runs", "2"], "needs --simulate")]:
            self.assertIn(cause, self.run_program("dependencies", *arguments, status=2).stderr)
