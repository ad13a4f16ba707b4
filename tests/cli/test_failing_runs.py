"""What a person sees when a level fails, or is hard to decide."""

import json
import signal

from program import PATIENCE, ProgramTest, case

LINEARIZABLE = "strict-serializable"


def stale_register(length):
    """One client cycles through three values. In the middle, a read returns the one before."""
    operations = []
    for i in range(length // 2):
        operations += [["w", "x", i % 3], ["r", "x", (i - (i == length // 4)) % 3]]
    return [{"id": f"t{i}", "session": "a", "start": 2 * i, "end": 2 * i + 1, "ops": [operation]}
            for i, operation in enumerate(operations)]


def pigeonholes(holes):
    """More readers than writes to consume, and no two ask alike, so they cannot be counted."""
    lines = [{"ops": [["w", "hole", 0], ["w", f"own{i}", 1]]} for i in range(holes)]
    pigeons = set(range(1, holes + 3))
    lines += [{"ops": [["scan", {"keys": ["hole"], "values": {"in": sorted(pigeons - {i})}}, []],
                       ["w", "hole", i], ["w", f"other{i}", 1]]} for i in pigeons]
    return lines + [{"ops": [["r", f"own{i}", 1]]} for i in range(holes)]


class Culprits(ProgramTest):
    def test_a_stale_read_has_two_however_long_the_history_is(self):
        for length in (100, 10_000):
            history = self.write("stale.jsonl", stale_register(length))
            (row,) = self.result(history, "-l", LINEARIZABLE, status=1)["results"]
            found = row["counterexample"]
            self.assertEqual(found["anomaly"], "stale-read")
            self.assertEqual(found["culprits"], [f"t{length // 2}", f"t{length // 2 + 1}"])
            self.assertGreater(len(found["transactions"]), length // 7)
            text = self.run_program("check", history, "-l", LINEARIZABLE, status=1).stdout
            self.assertLess(len(text.splitlines()), 30)

    def test_a_failed_test_names_a_weaker_level_that_fails_too(self):
        flags = [case("list-incompatible-order"), "-l", "serializable"]
        self.assertIn("The weaker read-uncommitted is violated too",
                      self.text("check", *flags, status=1))
        self.assertNotIn("violated too",
                         self.text("check", case("aborted-read"), "-l", "rc", status=1))


class Surveys(ProgramTest):
    def test_the_shortest_story_comes_first(self):
        history = self.write("two.txt", "\n".join([
            "r(x,null) w(y,1) start=1 end=9", "r(y,null) w(z,2) start=1 end=9",
            "r(z,null) w(x,3) start=1 end=9", "w(k,1) start=10 end=11",
            "r(k,null) start=12 end=13"]))
        text = self.text("check", history)
        self.assertLess(text.index("stale-read violates"), text.rindex("G2-item"))

    def test_a_hard_level_starves_no_other(self):
        lines = pigeonholes(40) + [{"session": "a", "ops": [["w", "k", 1]]},
                                   {"session": "a", "ops": [["r", "k", None]]}]
        process = self.start("check", self.write("hard.jsonl", lines))
        first_report = ""
        while "misses-own-write violates" not in first_report:
            line = process.stdout.readline()
            self.assertTrue(line, first_report)
            first_report += line
        self.assertRegex(first_report, "Also hold .*read-uncommitted")
        process.send_signal(signal.SIGINT)
        self.assertIn("interrupted", process.communicate(timeout=PATIENCE)[0])


class Witnesses(ProgramTest):
    def test_an_execution_that_serves_every_session_is_written_once(self):
        history = self.write("many.jsonl", [{"session": i, "ops": [["w", i, 1]]}
                                            for i in range(500)])
        result = self.result(history, "-l", "causal", "--witness")
        self.assertEqual(len(result["results"][0]["witness"]), 1)
        self.run_program("verify", history, self.write("result.json", json.dumps(result)))

    def test_sessions_that_disagree_share_what_they_can(self):
        lines = [{"session": "a", "ops": [["w", "x", 1]]}, {"session": "b", "ops": [["w", "x", 2]]},
                 {"session": "a", "ops": [["r", "x", 2]]}, {"session": "b", "ops": [["r", "x", 1]]}]
        lines += [{"session": i, "ops": [["w", i, 1]]} for i in range(1000)]
        history = self.write("many.jsonl", lines)
        result = self.result(history, "-l", "causal", "--witness")
        self.assertIn(len(result["results"][0]["witness"]), range(2, 50))
        self.run_program("verify", history, self.write("result.json", json.dumps(result)))
        result["results"][0]["witness"].pop()
        forged = self.write("forged.json", json.dumps(result))
        self.run_program("verify", history, forged, status=1)
