"""Scans go wherever a history goes."""

import json

from program import ROOT, ProgramTest

PHANTOMS = ROOT / "tests" / "cases" / "phantoms"
BOOKING = str(PHANTOMS / "double-booking.jsonl")
SAMPLE = str(ROOT / "tests" / "formats" / "samples" / "scans.jsonl")


class Reports(ProgramTest):
    def test_they_speak_of_rows_and_queries(self):
        text = self.text("check", BOOKING, "--level", "serializable", status=1)
        self.assertIn("predicate-write-skew (G2) violates serializable", text)
        self.assertRegex(text, r"t1 scanned room1/ and found nothing, missing t2's insert")

    def test_surplus_rows_get_a_warning(self):
        for query, rows, words in (({"limit": 1}, [["a", 1], ["b", 2]], "more rows than its limit"),
                                   ({"limit": 2}, [["a", 1], ["a", 1]], 'key "a" twice')):
            lines = [{"ops": [["w", "a", 1], ["w", "b", 2]]}, {"ops": [["scan", query, rows]]}]
            self.assertIn(words, self.run_program("check", self.write("h.jsonl", lines)).stderr)

    def test_each_anomaly_has_its_name(self):
        for name, level, anomaly in (("phantom-insert", "read-atomic", "phantom"),
                                     ("phantom-by-update", "ser", "predicate-write-skew"),
                                     ("row-never-deleted-is-missing", "rc", "missing-row"),
                                     ("row-outside-the-range", "rc", "row-outside-query")):
            line = self.result(str(PHANTOMS / f"{name}.jsonl"), "--level", level, status=1)
            self.assertEqual(line["results"][0]["counterexample"]["anomaly"], anomaly, name)

    def test_a_survey_shows_that_repeatable_read_holds(self):
        self.assertRegex(self.text("check", BOOKING), r"Strongest that hold .*repeatable-read")

    def test_a_key_that_is_returned_twice_is_explained(self):
        path = self.write("twice.jsonl", [
            {"initial": {"a": 1}}, {"ops": [["delete", "a"]]},
            {"ops": [["w", "a", 2], ["scan", {}, [["a", 1], ["a", 2]]]]}])
        self.assertIn("PostgreSQL's repeatable read does that",
                      self.text("check", path, "--level", "si", status=1))

    def test_pictures_show_the_query_as_text(self):
        rooms = [{"ops": [["scan", {"prefix": "<b>"}, []], ["w", f"<b>{guest}", 1]]}
                 for guest in "xy"]
        self.run_program("check", self.write("rooms.jsonl", rooms), "--level", "serializable",
                         "--html", "page.html", "--svg", "graph.svg", status=1)
        for name in ("page.html", "graph.svg"):
            picture = (self.folder / name).read_text()
            self.assertIn("scan", picture)
            self.assertNotIn("<b>x", picture)


class Evidence(ProgramTest):
    def test_every_result_stands(self):
        for path in PHANTOMS.glob("*.jsonl"):
            with self.subTest(path.name):
                self.write("result.json", [self.result(str(path))])
                self.assertIn("claims stand", self.text("verify", str(path), "result.json"))

    def test_a_result_falls_with_another_query(self):
        line = self.result(BOOKING, "--level", "serializable", status=1)
        del line["fingerprint"]
        self.write("result.json", [line])
        with open(BOOKING) as booking:
            other = self.write("other.jsonl", booking.read().replace('"room1/"', '"room2/"'))
        self.run_program("verify", other, "result.json", status=1)

    def test_a_counterexample_violates_by_itself(self):
        self.run_program("generate", "--model", "scan", "--anomaly", "predicate-write-skew",
                         "-n", "300", "-o", "run.jsonl")
        self.run_program("check", "run.jsonl", "--level", "serializable", "--counterexample",
                         "small.jsonl", status=1)
        line = self.result("small.jsonl", "--level", "serializable", status=1)
        self.assertEqual(line["transactions"], 2)
        self.run_program("check", "small.jsonl", "--level", "snapshot-isolation")

    def test_compare_finds_a_phantom(self):
        answer = json.loads(self.text("compare", "serializable", "repeatable-read", "--json"))
        self.assertEqual(answer["relation"], "stronger")
        self.write("found.jsonl", answer["only_second"])
        self.assertIn("phantom (G-single) violates",
                      self.text("check", "found.jsonl", "-l", "serializable", status=1))


class Files(ProgramTest):
    def test_they_survive_each_format_that_can_carry_them(self):
        def native(path):
            return self.run_program("convert", path, "--to", "jsonl").stdout.splitlines()[1:]

        for target in ("notation", "csv", "tsv", "json-rows"):
            self.write(target, self.run_program("convert", SAMPLE, "--to", target).stdout)
            self.assertEqual(native(target), native(SAMPLE), target)

    def test_the_others_say_that_they_cannot(self):
        for target in ("edn", "jepsen-json", "plume", "dbcop-json"):
            refusal = self.run_program("convert", SAMPLE, "--to", target, status=2)
            self.assertIn("scan", refusal.stderr)
        self.assertIn("scan", self.run_program("check", SAMPLE, "-l", "adya:pl-3", status=2).stderr)

    def test_a_bad_query_is_refused_with_its_line(self):
        for query, rows, cause in (({"form": 1}, [], "Did you mean from"),
                                   ({"min": 1}, [], 'belongs inside the query\'s "values"'),
                                   ({"values": {"mod": [2, 2]}}, [], "from 0 to m - 1"),
                                   ({"limit": -1}, [], "a number of rows"),
                                   ({"prefix": 1}, [], "a string"),
                                   ({}, [[None, 1]], "cannot be null"),
                                   ({}, [1], "a row as [key, value]")):
            path = self.write("bad.jsonl", [{"ops": []}, {"ops": [["scan", query, rows]]}])
            error = self.run_program("check", path, status=2).stderr
            self.assertIn(cause, error)
            self.assertRegex(error, r"bad.jsonl(:|: line )2")
