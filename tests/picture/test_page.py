"""--html, as a person sees and uses it in Chromium."""

from histories import (BANK, CLASSIC, HOSTILE, long_cycle, relay, simpler_at_a_stronger_level,
                       stale_read, write_skew)
from page_test_case import PageTestCase, overlap


class PageTest(PageTestCase):
    def test_a_survey_opens_with_the_answer_and_the_lattice(self):
        self.show(BANK)
        self.assertEqual(self.text("h1"), "4 of 26 levels are violated")
        self.assertEqual(self.text("header .violated.chip"), "serializable write skew")
        self.assertEqual(self.text("h3"), "Write skew (G2-item)")
        self.tab.click(".levels summary")
        self.assertEqual(len(self.tab.texts(".lattice a.holds")), 22)
        tops = [self.tab.boxes(f".lattice [href='#{level}']")[0]["top"]
                for level in ("strict-serializable", "serializable", "read-committed")]
        self.assertEqual(tops, sorted(set(tops)))

    def test_a_survey_opens_with_the_fewest_culprits(self):
        self.show(simpler_at_a_stronger_level())
        self.assertEqual(len(self.tab.texts(".record [scope=row]")), 2)
        self.assertEqual(self.tab.texts("header dt")[:2], ["Simplest to see", "Weakest that fail"])
        self.assertLess(self.tab.boxes(".bar.failing")[0]["bottom"], 600)
        self.tab.click("header .chip.violated", 1)
        self.assertEqual(self.tab.texts(".record [scope=row]"), ["t1", "t2", "t3"])

    def test_the_table_names_the_culprits_and_counts_the_rivals(self):
        page = self.show(stale_read(5001), "--level", "linearizable")
        self.assertLess(page.stat().st_size, 200_000)
        self.assertEqual(self.tab.texts(".record [scope=row]"), ["writer", "reader"])
        self.assertEqual(self.text(".record .failing"), 'r("x", 1)')
        self.assertEqual([row.split(" of")[0] for row in self.tab.texts(".record .rivals")],
                         ["5,000 writers", "2,500 writers", "2,500 writers"])
        self.assertEqual(len(self.tab.texts(".card")), 2)

    def test_no_level_of_the_lattice_covers_another(self):
        for history in (BANK, CLASSIC / "list-serial.jsonl", write_skew(),
                        write_skew(level="serializable"), [{"ops": [["append", "x", 1]]}]):
            self.show(history)
            self.tab.each(".levels", "levels => { levels.open = true; }")
            boxes = self.tab.boxes(".lattice a")
            self.assertGreaterEqual(len(boxes), 16)
            self.assertEqual(sum(overlap(a, b) for a in boxes for b in boxes), len(boxes))

    def test_choosing_a_level_shows_its_evidence(self):
        self.show(BANK)
        self.tab.click(".levels summary")
        self.tab.click(".lattice [href='#snapshot-isolation']")
        self.assertEqual(self.text(".evidence h2"), "snapshot-isolation holds")
        self.assertEqual(self.tab.texts(".node"), ["s0", "s1", "s2"])
        self.tab.each(".lattice [href='#serializable']", "link => link.focus()")
        self.tab.press("Enter")
        self.assertEqual(self.text(".evidence h2"), "serializable is violated")
        self.assertEqual(len(self.tab.texts("figure")), 2)

    def test_pointing_at_a_sentence_lights_its_operations_in_both_pictures(self):
        self.show(BANK, "--level", "serializable")
        self.assertEqual(self.text("h1"), "serializable is violated")
        self.tab.point_at("h1")
        self.assertEqual(self.tab.texts(".lit"), [])
        seen = set()
        for place in range(len(self.tab.texts(".sentence"))):
            self.tab.point_at(".sentence", place)
            lit = tuple(sorted(self.tab.texts(".timeline .operation.lit")))
            self.assertEqual(tuple(sorted(self.tab.texts(".card > .lit text"))), lit)
            seen.add(lit)
        self.assertLessEqual({("r(savings, 30)", "w(savings, -10)"),
                              ("r(checking, 30)", "w(checking, -10)")}, seen)
        self.tab.point_at("h1")
        self.assertEqual(self.tab.texts(".lit"), [])
        self.tab.point_at(".graph .label")
        self.assertTrue(self.tab.texts(".sentence.echo"))

    def test_the_keyboard_walks_through_the_cases(self):
        self.show(CLASSIC / "no-forced-cycle.jsonl", "--level", "serializable")
        self.assertEqual(len(self.tab.texts(".card")), 8)
        self.assertTrue(self.tab.texts(".case .sentence"))
        self.tab.press("Tab")
        for sentence in self.tab.texts(".sentence")[:4]:
            self.assertEqual(self.text(".sentence.lit"), sentence)
            self.tab.press("ArrowDown")
        self.tab.press("Escape")
        self.assertEqual(self.tab.texts(".lit"), [])

    def test_a_supposition_lights_its_whole_case(self):
        self.show(CLASSIC / "no-forced-cycle.jsonl", "--level", "serializable")
        cases = []
        for place in range(2):
            self.tab.point_at(".sentence:has(+ .case)", place)
            cases.append(set(self.tab.each(".arrow.lit", "arrow => arrow.dataset.mark")))
            self.assertGreater(len(cases[-1]), 4)
        self.assertNotEqual(*cases)

    def test_several_counterexamples_are_a_menu(self):
        self.show(write_skew() + write_skew("p", "q", ("t3", "t4")),
                  "--level", "serializable", "--max-anomalies", "5")
        self.assertEqual(sorted(self.tab.texts("option")), ["t1, t2", "t3, t4"])
        for place, option in enumerate(self.tab.texts("option")):
            self.choose(place)
            self.assertEqual(", ".join(self.tab.texts(".record [scope=row]")), option)

    def test_a_long_cycle_scrolls_to_what_is_lit(self):
        self.show(long_cycle(200), "--level", "serializable")
        self.assertEqual(len(self.tab.texts(".card")), 200)
        self.tab.point_at("h1")
        self.tab.each(".graph .viewport", "viewport => viewport.scrollBy(0, 5000)")
        self.tab.point_at(".sentence", 1)
        self.assertTrue(overlap(self.tab.boxes(".graph .lit")[0],
                                self.tab.boxes(".graph .viewport")[0]))

    def spanned(self):
        states = list(zip(self.tab.texts(".node"), self.tab.boxes(".node")))
        return [[name for name, box in states if span["left"] < box["left"] < span["right"]]
                for span in self.tab.boxes(".span")]

    def test_a_witness_steps_through_each_operations_read_states(self):
        self.show(BANK, "--level", "snapshot-isolation")
        self.assertEqual(self.spanned(), [["s0"]] * 4)
        self.tab.click(".next")
        # Of the two reads, one is of the key that the first transaction changed.
        self.assertEqual(sorted(self.spanned()[:2]), [["s0"], ["s0", "s1"]])
        self.assertEqual(self.spanned()[2:], [["s0", "s1"], ["s0"]])
        self.assertIn("That is 1 step older than s1", self.text(".account"))
        for key, counter in (("ArrowRight", "2 of 2"), ("ArrowLeft", "1 of 2")):
            self.tab.press(key)
            self.assertEqual(self.text("output"), counter)

    def test_sessions_that_disagree_get_an_execution_each(self):
        self.show(CLASSIC / "sessions-disagree.jsonl", "--level", "causal")
        orders = set()
        for place in range(len(self.tab.texts("option"))):
            self.choose(place)
            orders.add(tuple(self.tab.texts(".producer")))
        self.assertGreater(len(orders), 1)

    def test_a_long_witness_is_a_searchable_window(self):
        self.addCleanup(self.tab.resize, 1360, 900)
        self.tab.resize(500, 900)
        page = self.show(relay(30_000), "--level", "serializable", "--html-around", "t20000")
        self.assertLess(page.stat().st_size, 2_000_000)
        self.assertIn("of 30,000", self.text(".notice"))
        self.assertEqual(self.text("output"), "20,000 of 30,000")
        self.tab.click("input[type=search]")
        self.assertTrue(overlap(*self.tab.boxes(".current, .viewport")))
        self.tab.type("x, 20500")
        self.assertEqual(self.text(".current .producer"), "t20501")
        self.tab.press("Enter")
        self.assertEqual(self.text(".current .producer"), "t20502")
        self.assertEqual(self.spanned()[0], ["s20501"])
        self.tab.type("0")
        self.assertEqual(self.text(".results"), "No match in the part on this page.")

    def test_long_lists_are_abridged(self):
        elements = list(range(5000))
        page = self.show([{"ops": [["append", "x", i]]} for i in elements] +
                         [{"ops": [["r", "x", elements + [7]]]}], "--level", "serializable")
        self.assertLess(page.stat().st_size, 200_000)
        self.assertIn("4999", self.text(".timeline"))
        self.assertLessEqual(self.tab.evaluate("document.documentElement.scrollWidth"), 1360)

    def test_an_undecided_level_says_why(self):
        self.show(relay(2_000), "--level", "adya:PL-3")
        self.assertEqual(self.text("h1"), "adya:PL-3 is undecided")
        self.assertRegex(self.text(".notice"), "No verdict was reached: .*transactions")

    def test_warnings_about_the_input_reach_the_page(self):
        self.show(write_skew(sesion="a"), "--level", "serializable")
        self.assertIn("sesion", self.text("header .notice"))

    def test_users_text_stays_text(self):
        history = [line for text in HOSTILE
                   for line in write_skew(text, text + "2", (text, text + "2"))]
        self.show(history, "--level", "ser", "--level", "si", "--max-anomalies", "20")
        self.assertIn("<b>history.jsonl", self.text(".source"))
        self.assertEqual(len(self.tab.texts("option")), len(HOSTILE))
        shown = {".timeline": "", ".graph": "", ".sentences": "", ".chain": ""}
        for place in range(len(HOSTILE)):
            self.choose(place)
            for part in (".timeline", ".graph", ".sentences"):
                shown[part] += self.text(part)
        self.tab.click("header .chip.holds")
        for _ in history:
            shown[".chain"] += self.text(".chain")
            self.tab.each(".next", "button => button.click()")
        for part, text in shown.items():
            for hostile in filter(str.isprintable, HOSTILE):
                self.assertIn(hostile, text, part)
            self.assertNotIn("\u202e", text, part)
        self.assertEqual(len(self.tab.texts("script, img")), 2)

    def test_the_policy_refuses_markup_from_text_and_foreign_styles(self):
        self.show(BANK, "--level", "serializable")
        with self.assertRaisesRegex(RuntimeError, "TrustedHTML"):
            self.tab.evaluate("document.body.innerHTML = '<b>'")
        self.tab.evaluate("document.body.setAttribute('style', 'display: none')")
        self.assertEqual(self.tab.evaluate("getComputedStyle(document.body).display"), "block")
        self.assertTrue(self.tab.complaints)
        self.tab.complaints.clear()

    def test_without_scripts_the_answer_the_story_and_the_graph_remain(self):
        self.tab.call("Emulation.setScriptExecutionDisabled", value=True)
        self.addCleanup(self.tab.call, "Emulation.setScriptExecutionDisabled", value=False)
        self.tab.open(self.picture("html", BANK, "--level", "serializable"))
        self.assertEqual(self.tab.texts(".timeline"), [])
        for part in ("h1", ".sentence", ".card"):
            self.assertGreater(self.tab.boxes(part)[0]["height"], 0)

    def test_dark_and_narrow_screens(self):
        self.show(BANK)
        self.addCleanup(self.tab.prefer, "light")
        self.addCleanup(self.tab.resize, 1360, 900)
        paper = "getComputedStyle(document.querySelector('.card .paper')).fill"
        self.assertEqual(self.tab.evaluate(paper), "rgb(255, 255, 255)")
        self.tab.prefer("dark")
        self.assertEqual(self.tab.evaluate(paper), "rgb(27, 31, 38)")
        self.tab.resize(400, 800)
        self.assertLessEqual(self.tab.evaluate("document.documentElement.scrollWidth"), 400)
