"""The timeline of a counterexample: its culprits, their neighbours and the axis."""

import itertools
import random

from histories import CLASSIC, HOSTILE, long_cycle, stale_read, timed, write_skew
from page_test_case import PageTestCase, overlap


def missed_write(at, *others):
    return [timed("a", 0, ["w", "x", 1]), *others, timed("b", at, ["r", "x", None])]


class TimelineTest(PageTestCase):
    def assert_in_sight(self, selector):
        [frame] = self.tab.boxes(".timeline .viewport")
        [names] = self.tab.boxes(".timeline .corner")
        boxes = self.tab.boxes(selector)
        self.assertTrue(boxes, selector)
        for box in boxes:
            self.assertGreaterEqual(box["left"], names["right"] - 1, selector)
            self.assertLessEqual(box["right"], frame["right"] + 1, selector)
            self.assertLessEqual(box["bottom"], min(frame["bottom"], 900), selector)

    def test_it_opens_on_the_failing_read_amid_its_neighbours(self):
        self.show(stale_read(1001), "--level", "linearizable")
        self.assertEqual(self.tab.texts(".bar.culprit"), ["writer w(x, 2)", "✕ reader r(x, 1)"])
        self.assertEqual(self.tab.texts(".lane-name"), ["a", "c", "b", "d", "e"])
        self.assertIn("r(z, null)", self.tab.texts(".bar.neighbour.outcome-committed"))
        self.assertEqual(set(self.tab.texts(".bar.rival.outcome-aborted")), {"w(x, 1)"})
        self.assertEqual(self.text(".bar.outcome-unknown"), "w(y, 7) ?")
        self.assert_in_sight(".bar")
        looks = "e => [getComputedStyle(e).borderTopStyle, " \
                "getComputedStyle(e.firstChild).textDecorationLine].join()"
        self.assertEqual([self.tab.each(f".bar.neighbour.outcome-{outcome}", looks)[0]
                          for outcome in ("committed", "aborted", "unknown")],
                         ["solid,none", "solid,line-through", "dashed,none"])

    def test_it_marks_the_faults_between_the_culprits(self):
        faults = [{"fault": "early", "start": -90, "end": -80},
                  {"fault": HOSTILE[0], "start": 40, "end": 50}, {"fault": "late", "start": 900}]
        self.show(missed_write(100, *faults), "--level", "linearizable")
        [mark] = self.tab.boxes(".timeline .fault")
        writer, reader = self.tab.boxes(".bar.culprit")
        self.assertLess(writer["right"], mark["left"])
        self.assertLess(mark["left"], reader["left"])
        self.assertIn("fault 2 (", self.text(".timeline .fault"))
        self.assertIn("began was fault 1 (early)", self.text(".timeline"))
        self.assertIn("Acknowledged writes were lost", self.text("header"))

    def test_more_neighbours_are_a_click_away(self):
        self.show(stale_read(1001), "--level", "linearizable")
        few = len(self.tab.texts(".bar"))
        promised = int(self.text(".timeline button").split()[1])
        self.tab.click(".timeline button")
        self.assertEqual(len(self.tab.texts(".bar")), few + promised)
        self.assertGreater(promised, 100)
        self.assert_in_sight(".bar.culprit")

    def test_bars_overlap_just_if_their_transactions_did(self):
        chance = random.Random(3)
        others = [timed(i % 7, chance.randrange(150), ["w", "y", i]) for i in range(40)]
        for line in others:
            line["end"] = line["start"] + chance.choice((0, 1, 5, 40))
        history = missed_write(70, *others)
        self.show(history, "--level", "linearizable")
        self.tab.click(".timeline button")
        lines = [history[int(name[1:]) - 1]
                 for name in self.tab.each(".bar", "e => e.title.split(' ')[0]")]
        self.assertEqual(len(lines), len(history))
        for (a, left), (b, right) in itertools.permutations(zip(lines, self.tab.boxes(".bar")), 2):
            self.assertEqual(a["end"] < b["start"], left["right"] <= right["left"], (a, b))
            self.assertFalse(overlap(left, right), (a, b))
        self.assertFalse(any(self.tab.each(".bar", "e => e.scrollWidth > e.clientWidth")))

    def test_the_axis_breaks_between_distant_culprits(self):
        others = [timed("c", 10 * i, ["w", "y", i]) for i in range(1, 3001)]
        self.show(missed_write(30_010, *others), "--level", "linearizable")
        self.assert_in_sight(".bar.culprit")
        skipped = 3000 - len(self.tab.texts(".bar.neighbour"))
        self.assertEqual(self.text(".break"), f"{skipped:,} not shown")
        self.show(missed_write(10**12), "--level", "linearizable")
        self.assertEqual(self.text(".break"), "gap")

    def test_distant_culprits_give_up_their_neighbours_to_fit(self):
        cycle = [timed(i, 1000 * i, *line["ops"]) for i, line in enumerate(long_cycle(4))]
        others = [timed("c", 10 * i + 3, ["w", "y" * 10, i]) for i in range(400)]
        self.show(cycle + others, "--level", "serializable")
        self.assertIn("Only the period around", self.text(".timeline .key"))
        self.assert_in_sight(".bar.culprit")
        self.assert_in_sight(".bar.neighbour")

    def test_of_too_many_culprits_the_failing_one_is_in_sight(self):
        self.show(long_cycle(150), "--level", "serializable")
        self.assert_in_sight(".bar.failing")
        self.assertRegex(self.text(".unseen"), r"Scroll for \d+ more culprits")

    def test_a_crowd_of_sessions_is_counted(self):
        crowd = [timed(i, 15, ["w", "y", i]) for i in range(3000)]
        page = self.show(missed_write(20, *crowd), "--level", "linearizable")
        self.assertLess(page.stat().st_size, 200_000)
        self.assertIn("2,800 transactions", self.text(".timeline .notice"))
        self.assert_in_sight(".bar.culprit")

    def test_a_wide_transaction_shows_what_matters(self):
        writes = [["w", key, 1] for key in range(2000)]
        reads = [["r", key, 1 if key < 1999 else None] for key in range(2000)]
        beside = [["w", -key, 2] for key in range(1, 2000)] + [["r", 1999, None]]
        page = self.show([{"ops": ops} for ops in (writes, reads, beside)], "-l", "read-atomic")
        self.assertLess(page.stat().st_size, 100_000)
        self.assertEqual(self.text(".bar code.failing"), "r(1999, null)")
        self.assertEqual(self.text(".bar.neighbour"), "r(1999, null) +1,999")

    def test_the_text_of_neighbours_stays_text(self):
        others = [timed(text, 9, ["w", "y", text], id=text) for text in HOSTILE]
        self.show(missed_write(20, *others), "--level", "linearizable")
        for text in filter(str.isprintable, HOSTILE):
            self.assertIn(text, self.tab.texts(".lane-name"))
        self.assertEqual(len(self.tab.texts(".bar.neighbour")), len(HOSTILE))
        self.assertEqual(len(self.tab.texts("script, img")), 2)

    def test_a_transaction_may_lack_either_time(self):
        first, second = write_skew()
        self.show([{**first, "end": 5}, {**second, "start": 7}, {"ops": [["w", "z", 1]]}],
                  "--level", "serializable")
        first, second = self.tab.boxes(".bar")
        self.assertLess(first["right"], second["left"])
        self.assertEqual((len(self.tab.texts(".open-left")), len(self.tab.texts(".open-right"))),
                         (1, 1))

    def test_it_keeps_nanoseconds_apart_and_every_digit(self):
        epoch, key = 1_700_000_000_000_000_000, 2**64 - 1
        self.show([{"start": epoch, "end": epoch + 1, "ops": [["w", key, 2**53 + 1]]},
                   {"start": epoch + 2, "end": epoch + 3, "ops": [["r", key, None]]}],
                  "--level", "strict-serializable")
        first, second = self.tab.boxes(".bar")
        self.assertLess(first["right"], second["left"])
        self.assertEqual(self.tab.texts(".tick"), ["-2", "-1", "0", "+1"])
        self.assertIn(str(epoch + 2), self.text(".timeline figcaption"))
        for number in (epoch + 1, key, 2**53 + 1):
            self.assertIn(str(number), self.text(".record table"))

    def test_touching_times_are_drawn_as_concurrent(self):
        first, second = write_skew()
        self.show([{**first, "start": 0, "end": 5}, {**second, "start": 5, "end": 5}],
                  "--level", "serializable")
        first, second = self.tab.boxes(".bar")
        self.assertLess(second["left"], first["right"])

    def test_without_times_a_session_keeps_its_order(self):
        self.show([{"session": "a", "ops": [["w", "x", 1]]},
                   {"session": "a", "ops": [["r", "x", None]]}], "--level", "read-my-writes")
        first, second = self.tab.boxes(".bar")
        self.assertEqual(first["top"], second["top"])
        self.assertLessEqual(first["right"], second["left"])
        self.assertIn("No times", self.text(".timeline figcaption"))

    def test_without_times_neighbours_are_those_of_the_file(self):
        first, second = write_skew()
        others = [{"session": "c", "ops": [["w", "z", i]]} for i in range(1000)]
        self.show(others[:500] + [first, others[500], second] + others[501:], "-l", "serializable")
        order = sorted(zip((box["left"] for box in self.tab.boxes(".bar")),
                           (text.lstrip("✕ ")[:9] for text in self.tab.texts(".bar"))))
        self.assertIn("w(z, 499)|t1 r(y, n|w(z, 500)|t2 r(x, n|w(z, 501)",
                      "|".join(text for _, text in order))

    def test_outcomes_are_marked(self):
        for case, outcome in (("aborted-read", "aborted"), ("unknown-outcome-torn", "unknown")):
            self.show(CLASSIC / f"{case}.jsonl", "--level", "serializable")
            self.assertIn(outcome, self.text(".bar.culprit:not(.outcome-committed)"))
            self.assertIn(outcome, self.text(".graph"))
