"""A verdict that has been found is given, whatever becomes of its evidence."""

import json
import signal
import sys
from dataclasses import replace
from random import Random

from program import PATIENCE, ROOT, ProgramTest

sys.path.insert(0, str(ROOT / "benchmarks"))
from simulators.clients import Clients  # noqa: E402
from simulators.registers import Registers  # noqa: E402
from simulators.transactions import Operation  # noqa: E402

SESSIONS = "strong-session-serializable"
LINEARIZABLE = "strict-serializable"
ONLY_STATES = [word for method in ("orders", "clauses", "nearby", "annealing", "z3", "counting")
               for word in ("--without", method)]


def crashes_spent_twice(key):
    """One crashed write of 9, and two reads of 9 with other writes between them."""
    run = Registers(Clients(3)).simulate(900, Random(1))
    reads = [each for each in run if not each.writes and each.status == "committed"]
    write = next(each for each in run if each.operations[0].kind == "w")
    changed = {read.id: replace(read, operations=[Operation("r", 0, 9)])
               for read in (reads[100], reads[200])}
    crashed = replace(write, id=10**6, session=10**6, status="unknown",
                      operations=[Operation("w", 0, 9)])
    lines = [json.loads(changed.get(each.id, each).line()) for each in [crashed, *run]]
    return [{**line, "id": f"{key}{line['id']}", "session": f"{key}{line['session']}",
             "ops": [[kind, key, value] for kind, _, value in line["ops"]]} for line in lines]


class VerdictFirst(ProgramTest):
    def hard_to_shrink(self):
        self.run_program("generate", "-l", "psi", "-n", "60", "--values", "3", "--keys", "6",
                         "--sessions", "8", "--no-times", "--seed", "12", "-o", "hard.jsonl")
        return "hard.jsonl"

    def violation(self, history, *flags):
        """Its result must also pass `verify`."""
        line = self.result(history, *flags, status=1)
        self.run_program("verify", history, self.write("result.json", json.dumps(line)))
        return line["results"][0]

    def test_no_time_for_evidence_leaves_a_violation_that_verifies(self):
        result = self.violation(self.hard_to_shrink(), "-l", SESSIONS, "--shrink-timeout", "0")
        self.assertFalse(result["counterexample"]["minimal"])
        self.assertEqual(result["counterexample"]["confirmed_by"], ["kernel"])

    def test_a_signal_while_shrinking_keeps_the_verdict(self):
        process = self.start("check", self.hard_to_shrink(), "-l", SESSIONS,
                             "--shrink-timeout", "1000")
        self.assertIn(f"Violated: {SESSIONS}", process.stdout.readline())
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(process.returncode, 1)
        self.assertNotIn("internal error", output + errors)

    def test_a_long_ring_is_violated_without_being_minimal(self):
        ring = [{"ops": [["r", (i - 1) % 4000, 1], ["w", i, 1]]} for i in range(4000)]
        result = self.violation(self.write("ring.jsonl", ring), "-l", "read-committed",
                                "--shrink-timeout", "0.05")
        self.assertEqual(len(result["counterexample"]["transactions"]), 4000)

    def test_a_refutation_by_states_shrinks_to_a_short_proof(self):
        history = self.write("crash.jsonl", crashes_spent_twice("x"))
        result = self.violation(history, "-l", LINEARIZABLE, "--shrink-timeout", "100",
                                *ONLY_STATES)
        self.assertIn(result["decided_by"], ("states", "beam"))
        found = result["counterexample"]
        self.assertTrue(found["minimal"])
        self.assertIn("proof", found["confirmed_by"])
        self.assertLessEqual(len(found["culprits"]), 6)

    def test_keys_that_no_transaction_shares_are_searched_apart(self):
        faulty = crashes_spent_twice("x")
        sound = [line for line in crashes_spent_twice("y") if ["r", "y", 9] not in line["ops"]]
        flags = ["-l", LINEARIZABLE, *ONLY_STATES, "--without", "states", "--without", "beam"]
        result = self.violation(self.write("two.jsonl", sound + faulty), *flags)
        self.assertEqual(result["decided_by"], "single-keys")
        faulty = [line for line in faulty if ["r", "x", 9] not in line["ops"]]
        (result,) = self.result(self.write("two.jsonl", sound + faulty), *flags)["results"]
        self.assertEqual((result["verdict"], result["decided_by"]), ("holds", "single-keys"))

    def test_z3_decides_what_the_other_methods_leave(self):
        others = [word for method in ("orders", "clauses", "nearby", "annealing", "states", "beam")
                  for word in ("--without", method)]
        bank = str(ROOT / "examples" / "bank.jsonl")
        results = self.result(bank, "-l", "si", "-l", "ser", *others, status=1)["results"]
        self.assertEqual([(each["verdict"], each["decided_by"]) for each in results],
                         [("holds", "z3"), ("violated", "z3")])
