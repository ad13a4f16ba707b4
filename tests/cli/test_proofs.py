"""Proofs in results: what check writes, and what verify makes of them."""

import copy

from program import BANK, ProgramTest, case


def stale_register(writes):
    """A register of two values, and then a read of the one that is gone."""
    lines = [{"start": 2 * i, "end": 2 * i + 1, "ops": [["w", "x", i % 2]]} for i in range(writes)]
    return [*lines, {"id": "reader", "start": 2 * writes, "end": 2 * writes + 1,
                     "ops": [["r", "x", writes % 2]]}]


def places(value, path=()):
    """The path to each value inside a JSON value."""
    items = value.items() if isinstance(value, dict) else \
        enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from places(item, (*path, key))


class Proofs(ProgramTest):
    def violation(self, history, level):
        result = self.result(history, "-l", level, status=1)
        return result, result["results"][0]["counterexample"]

    def verify(self, history, result, status=0):
        return self.text("verify", history, self.write("result.json", [result]), status=status)

    def test_both_checks_are_named(self):
        result, counterexample = self.violation(BANK, "serializable")
        self.assertEqual(counterexample["confirmed_by"], ["z3", "proof"])
        self.assertIn("by its proof", self.verify(BANK, result))
        self.assertIn("Confirmed by Z3 and by a checked proof.",
                      self.text("check", BANK, "-l", "serializable", status=1))

    def test_thousands_of_rivals_take_one_rule(self):
        history = self.write("h.jsonl", stale_register(10000))
        result, counterexample = self.violation(history, "strict-serializable")
        self.assertEqual(len(counterexample["transactions"]), 5002)
        self.assertEqual(counterexample["confirmed_by"], ["z3", "proof"])
        self.assertEqual(counterexample["proof"], {
            "rivals": [{"rule": "overwritten", "read": ["reader", 0], "by": "t10000"}],
            "steps": [{"rule": "has-source", "operation": ["reader", 0], "from": [],
                       "shows": "contradiction"}]})
        self.assertIn("is minimal, by its proof", self.verify(history, result))
        for overwriter in ("t9998", "t9999", "reader"):
            counterexample["proof"]["rivals"][0]["by"] = overwriter
            self.assertIn("its proof is wrong", self.verify(history, result, status=1))
        del counterexample["proof"], counterexample["confirmed_by"]
        self.assertIn("is minimal, by a checked search", self.verify(history, result))

    def test_a_proof_that_lacks_any_part_is_refuted(self):
        for name, level in [("long-fork", "si"), ("causality-violation", "psi")]:
            result, counterexample = self.violation(case(name), level)
            for *path, last in places(counterexample["proof"]):
                forged = copy.deepcopy(result)
                holder = forged["results"][0]["counterexample"]["proof"]
                for key in path:
                    holder = holder[key]
                del holder[last]
                with self.subTest(name=name, lacks=[*path, last]):
                    self.assertIn("its proof", self.verify(case(name), forged, status=1))

    def test_a_proof_serves_no_weaker_level(self):
        result, _ = self.violation(BANK, "serializable")
        result["results"][0]["level"] = "snapshot-isolation"
        self.assertIn("step 0 does not follow", self.verify(BANK, result, status=1))

    def test_a_proof_cannot_vouch_for_fewer_transactions(self):
        result, counterexample = self.violation(BANK, "serializable")
        counterexample["transactions"].pop()
        self.assertIn("t2 is no member", self.verify(BANK, result, status=1))
        counterexample["culprits"].pop()
        self.assertIn("passes", self.verify(BANK, result, status=1))

    def test_a_proof_that_is_claimed_must_be_there(self):
        result, counterexample = self.violation(BANK, "serializable")
        del counterexample["proof"]
        self.assertIn("has none", self.verify(BANK, result, status=1))
