"""The verify command, on honest results and on forged ones."""

import json

from program import BANK, ProgramTest, case, expected_verdicts


def holds(level, *orders):
    return {"level": level, "verdict": "holds",
            "witness": [{"session": session, "order": order} for session, order in orders]}


def violated(level, transactions, minimal=True):
    return {"level": level, "verdict": "violated", "counterexample": {
        "anomaly": "any", "transactions": transactions, "minimal": minimal}}


def ring(size):
    """A write skew that needs every one of its transactions, and then a bystander."""
    members = [{"ops": [["r", i, None], ["w", (i + 1) % size, 1]]} for i in range(size)]
    return [*members, {"id": "bystander", "ops": [["w", "other", 1]]}]


class Results(ProgramTest):
    def verify(self, history, *claims, flags=(), status=0, **fields):
        result = self.write("result.json", [{"history": "h", "results": claims, **fields}])
        return self.text("verify", history, result, *flags, status=status)

    def test_every_classic_result_stands(self):
        histories = list(map(case, expected_verdicts()))
        self.write("all.json", self.results(*histories, "--witness"))
        for history in histories:
            text = self.text("verify", history, "all.json", "--strict")
            self.assertIn("Verified: 26 claims stand", text)

    def test_other_kinds_of_result_stand(self):
        for flags in (["-l", "adya:PL-SI,adya:PL-3,cerone:PSI"], ["-l", "ser,ser+causal"],
                      ["-l", "ser+causal", "--single-execution"]):
            result = self.result(BANK, *flags, "--witness", status=1)
            text = self.text("verify", BANK, "-", input=json.dumps(result, indent=2))
            self.assertIn("Verified:", text)

    def test_the_fixed_fields_are_enough(self):
        text = self.verify(BANK, holds("si", (None, ["t2", "t1"])), violated("ser", ["t2", "t1"]),
                           holds("ser+causal", ("alice", ["t1", "t2"]), ("bob", ["t2", "t1"])),
                           transactions=2)
        self.assertIn("Verified: 3 claims stand", text)
        single = violated("ser+causal", ["t1", "t2"])
        self.verify(BANK, single, status=1)
        self.verify(BANK, single, flags=["--single-execution"])

    def test_forgeries_are_refuted_with_a_reason(self):
        both = ["t1", "t2"]
        for claim, reason in [
            (holds("ser", (None, both)), "t2"),
            (holds("adya:PL-3", (None, both)), "G2"),
            (holds("si", (None, ["t1"])), "t2"),
            (holds("si", (None, ["t1", "t2", "t1"])), "t1"),
            (holds("si", (None, ["t1", "t2", "t3"])), 'no transaction "t3"'),
            (holds("si"), "no execution"),
            (holds("ser", ("alice", both), ("bob", both[::-1])), "execution"),
            (holds("causal", ("alice", both)), "bob"),
            (holds("causal", ("alice", both), ("carol", both)), 'no session "carol"'),
            (holds("nonsense", (None, both)), "unknown level"),
            ({"level": "ser", "verdict": "holds"}, "none exists"),
            ({"level": "ser", "verdict": "violated"}, "without a counterexample"),
            ({"level": "ser", "verdict": "maybe"}, "not a verdict"),
            ({**violated("ser", both), "verdict": "holds"}, "with a counterexample"),
            ({"level": "si", "verdict": "holds", "witness": "trust me"}, "expected an array"),
            (violated("si", both), "passes"),
            (violated("adya:PL-SI", both), "passes"),
            (violated("ser", ["t1"]), "passes"),
            (violated("ser", []), "empty"),
            (violated("ser", ["t1", "t2", "t2"]), "twice"),
        ]:
            self.assertRegex(self.verify(BANK, claim, status=1), f"^refuted .*{reason}")

    def test_minimality_is_checked_by_either_search(self):
        for size, method in ((3, "exhaustive search"), (9, "a checked search")):
            history = self.write("ring.jsonl", ring(size))
            members = [f"t{i + 1}" for i in range(size)]
            self.assertIn(method, self.verify(history, violated("ser", members)))
            self.verify(history, violated("ser", members[1:]), status=1)
            padded = [*members, "bystander"]
            self.assertIn("still fails without bystander",
                          self.verify(history, violated("ser", padded), status=1))
            self.verify(history, violated("ser", padded, minimal=False))

    def test_the_operations_said_to_matter_are_checked(self):
        (claim,) = self.result(BANK, "-l", "ser", status=1)["results"]
        claim["counterexample"]["members"][0]["operations"].pop()
        self.assertIn("only the operations", self.verify(BANK, claim, status=1))

    def test_a_result_for_another_history(self):
        self.write("bank.json", [self.result(BANK, "-l", "si", "--witness")])
        with open(BANK) as bank:
            self.write("other.jsonl", bank.read().replace("-10", "-11"))
        self.assertIn("another history", self.text("verify", "other.jsonl", "bank.json", status=1))
        text = self.verify(BANK, holds("si", (None, ["t1", "t2"])), transactions=3, status=1)
        self.assertIn("another history", text)
        self.write("two.json", self.results(BANK, BANK))
        self.assertIn("none is about", self.text("verify", "other.jsonl", "two.json", status=1))

    def test_holds_without_a_witness_is_not_passed_in_silence(self):
        bare = {"level": "si", "verdict": "holds"}
        self.assertRegex(self.verify(BANK, bare), "^not checkable .*Nothing was verified")
        self.assertRegex(self.verify(BANK, bare), "check --witness.*--strict makes this a failure")
        self.verify(BANK, bare, flags=["--strict"], status=1)

    def test_what_is_no_result(self):
        self.verify(BANK, status=1)
        self.verify(BANK, error="unreadable", status=1)
        for text in ("", "{", "holds"):
            self.run_program("verify", BANK, self.write("result.json", text), status=2)
        self.run_program("verify", BANK, "absent.json", status=2)
        self.run_program("verify", BANK, status=2)


class Orders(ProgramTest):
    def test_it_says_which_transaction_fails_which_test(self):
        text = self.text("verify", BANK, "--order", "t2,t1", "-l", "si", "-l", "ser", status=1)
        self.assertRegex(text, "^passes snapshot-isolation fails t1 fails serializable")

    def test_order_from_a_file_and_for_one_session(self):
        flags = ["verify", BANK, "--order-file", self.write("order", "t1\r\nt2\r\n")]
        self.run_program(*flags, "-l", "ser+causal", "--session", "alice")
        self.run_program(*flags, "-l", "ser+causal", "--session", "bob", status=1)

    def test_without_a_level_it_surveys(self):
        text = self.run_program("verify", BANK, "--order", "t1,t2").stdout
        self.assertEqual([line.startswith("passes") for line in text.splitlines()].count(True), 22)
        self.assertIn("t2", self.text("verify", BANK, "--order", "t1", status=1))
        self.assertIn("t7", self.run_program("verify", BANK, "--order", "t7", status=2).stderr)
