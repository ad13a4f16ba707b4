"""Histories that tell of servers and faults."""

from program import ProgramTest

LEVEL = ("--level", "strict-serializable")
FAULT = {"fault": "promote", "start": 35, "end": 38}


def on(server, start, *operations, session=None):
    return {"id": f"t{start}", "session": session or server, "server": server, "start": start,
            "end": start + 4, "ops": list(operations)}


def failover(reader="new", later=()):
    """The values 2 and 3 never reach the new primary."""
    return [on("old", 10, ["w", "x", 1]), on("old", 20, ["w", "x", 2]),
            on("old", 30, ["w", "x", 3]), FAULT, on(reader, 40, ["r", "x", 1]),
            on("new", 50, ["w", "y", 4]), *later]


class Failover(ProgramTest):
    def notes(self, lines):
        line = self.result(self.write("h.jsonl", lines), *LEVEL, status=1)
        return " ".join(line.get("notes", []))

    def test_every_lost_write_is_named(self):
        for lines in (failover(), [line for line in failover() if line != FAULT]):
            self.assertIn("writes were lost, of 2 transactions: t20, t30", self.notes(lines))
        text = self.text("check", self.write("h.jsonl", failover()), *LEVEL, status=1)
        for words in ("lost-write violates", "session new, on new, line 5", "fault 1 (promote)"):
            self.assertIn(words, text)
        found = self.result("h.jsonl", *LEVEL, status=1)["results"][0]["counterexample"]
        self.assertEqual(found["servers"], ["old", "old", "new"])

    def test_they_are_named_although_the_level_holds(self):
        line = self.result(self.write("h.jsonl", failover()), "--level", "read-committed")
        self.assertIn("writes were lost", " ".join(line["notes"]))

    def test_lost_appends_are_named_too(self):
        lines = [on("old", 10, ["append", "x", 1]), on("old", 20, ["append", "x", 2]), FAULT,
                 on("new", 40, ["append", "x", 3]), on("new", 50, ["r", "x", [1, 3]], session="z")]
        self.assertIn("of 1 transaction: t20.", self.notes(lines))

    def test_a_write_that_is_only_late_is_not_lost(self):
        self.assertNotIn("lost", self.notes(failover(reader="replica")))
        caught_up = [on("new", 60, ["r", "x", 2]), on("new", 70, ["r", "x", 3])]
        self.assertNotIn("lost", self.notes(failover(later=caught_up)))
        still_there = [line for line in failover(later=[on("old", 60, ["w", "y", 5])])
                       if line != FAULT]
        self.assertNotIn("lost", self.notes(still_there))

    def test_they_are_kept_or_their_loss_is_told(self):
        path = self.write("h.jsonl", [FAULT, *failover()[:3]])
        copy = self.text("convert", path, "--to", "jsonl", "--strict")
        self.assertIn('"server": "old"', copy)
        self.assertIn('{"fault": "promote", "start": 35, "end": 38}', copy)
        notes = self.run_program("convert", path, "--to", "csv").stderr
        self.assertIn("servers and faults are left out", notes)

    def test_other_uses_of_their_names_are_ignored_as_ever(self):
        path = self.write("h.jsonl", [{"server": {"id": 1}, "fault": "none", "ops": []}])
        self.assertEqual(sum("ignored" in warning for warning in self.result(path)["warnings"]), 2)

    def test_a_fault_needs_its_times_in_order(self):
        for fault, cause in (({"fault": "x", "end": 1}, 'needs a "start"'),
                             ({"fault": "x", "start": 2, "end": 1}, "ends before its start")):
            path = self.write("h.jsonl", [{"ops": []}, fault])
            self.assertIn(f"line 2: {'a' if 'needs' in cause else 'the'} fault {cause}",
                          self.run_program("check", path, status=2).stderr)
