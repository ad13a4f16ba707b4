"""--svg as an XML parser reads it, and --dot as Graphviz draws it."""

import subprocess
from xml.etree import ElementTree

from histories import (BANK, CLASSIC, HOSTILE, ProgramTest, simpler_at_a_stronger_level, stale_read,
                       write_skew)

SVG = "{http://www.w3.org/2000/svg}"


def texts(element):
    return [(text.text or "").replace("\xa0", " ").strip() for text in element.iter(SVG + "text")]


def groups(root, name):
    return [g for g in root.iter(SVG + "g") if name in g.get("class", "").split()]


class GraphTest(ProgramTest):
    def both(self, history, *flags):
        """Our drawing and Graphviz's, each with its classes for nodes and for labelled edges."""
        dot = subprocess.run(["dot", "-Tsvg", self.picture("dot", history, *flags)],
                             capture_output=True, check=True)
        self.assertEqual(dot.stderr, b"")
        ours = ElementTree.parse(self.picture("svg", history, *flags)).getroot()
        return [(ours, "card", "label"), (ElementTree.fromstring(dot.stdout), "node", "edge")]

    def test_write_skew_is_two_transactions_that_miss_each_other(self):
        for root, node, edge in self.both(BANK, "--level", "serializable"):
            self.assertIn("Write skew (G2-item)", texts(root))
            self.assertEqual(len(groups(root, node)), 2)
            self.assertEqual(sorted(texts(g)[0] for g in groups(root, edge)),
                             ["rw checking", "rw savings"])

    def test_the_readme_shows_what_the_program_draws(self):
        committed = CLASSIC.parents[2] / "docs" / "images" / "write-skew.svg"
        self.assertEqual(self.picture("svg", BANK, "--level", "serializable").read_text(),
                         committed.read_text())

    def test_a_survey_draws_the_weakest_failure_only(self):
        for root, _, _ in self.both(BANK):
            self.assertEqual([text for text in texts(root) if "violate" in text],
                             ["2 transactions violate serializable"])

    def test_a_survey_leads_with_the_fewest_culprits(self):
        for root, _, _ in self.both(simpler_at_a_stronger_level()):
            captions = [text for text in texts(root) if "violate" in text]
            self.assertEqual([caption[0] for caption in captions], ["2", "3"])
            self.assertEqual(captions[1], "3 transactions violate read-committed")

    def test_rivals_are_counted_and_the_failing_read_is_marked(self):
        for root, _, edge in self.both(stale_read(101), "--level", "linearizable"):
            self.assertEqual(len(groups(root, edge)), 2)
            self.assertEqual([text for text in texts(root) if "writers of" in text],
                             ["100 writers of 1 to key x, aborted",
                              "50 writers of 1 to key x, overwritten before the read began",
                              "50 writers of 1 to key x, began after the read ended"])
            self.assertEqual(sum("line" in text for text in texts(root)
                                 if "violate" not in text), 2)
            [reader] = [g for g in groups(root, "card") + groups(root, "node")
                        if "failing read" in " ".join(texts(g))]
            self.assertIn("r(x, 1)", " ".join(texts(reader)))

    def test_a_cycle_named_by_its_code_keeps_the_spelling(self):
        history = [{"session": "a", "ops": [["w", "x", 1]]},
                   {"session": "a", "ops": [["r", "y", None]]},
                   {"session": "b", "ops": [["w", "y", 1], ["r", "x", None]]}]
        for root, _, _ in self.both(history, "--level", "strong-session-serializable"):
            self.assertIn("G2-item-process", texts(root))

    def test_arrows_of_one_case_are_dashed(self):
        for history, has_cases in ((CLASSIC / "no-forced-cycle.jsonl", True), (BANK, False)):
            for root, _, _ in self.both(history, "--level", "serializable"):
                paths = [path for g in groups(root, "arrow") + groups(root, "edge")
                         for path in g.iter(SVG + "path")]
                self.assertEqual(any("stroke-dasharray" in p.attrib for p in paths), has_cases)

    def test_without_a_violation_the_picture_says_so(self):
        for root, _, _ in self.both(BANK, "--level", "snapshot-isolation"):
            self.assertEqual(texts(root),
                             ["No counterexample: every level that was checked holds."])

    def test_users_text_stays_text(self):
        for text in HOSTILE:
            with self.subTest(text):
                history = write_skew(x=text, names=(text, "t2"))
                (ours, _, _), (theirs, _, _) = drawings = self.both(history, "--level", "ser")
                for root, node, edge in drawings:
                    self.assertEqual((len(groups(root, node)), len(groups(root, edge))), (2, 2))
                self.assertLessEqual({element.tag.removeprefix(SVG) for element in ours.iter()},
                                     {"svg", "g", "rect", "text", "path", "polygon"})
                self.assertEqual(sorted(texts(g) for g in groups(ours, "label")),
                                 sorted(texts(g) for g in groups(theirs, "edge")))
                if text.isprintable():
                    self.assertIn(text, "\n".join(texts(ours)))
                    self.assertIn(text, "\n".join(texts(theirs)))
