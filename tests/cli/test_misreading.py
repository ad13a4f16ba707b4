"""A file that could pass for something else gets the right answer, or is refused as what it is."""

import struct

from program import ROOT, ProgramTest

INPUTS = ROOT / "tests" / "inputs"
SER = ("--level", "serializable")
HUGE = 2**64 + 5


def reads(*lists):
    return [{"start": 2 * i, "end": 2 * i + 1, "ops": [["r", "l", each]]}
            for i, each in enumerate(lists)]


class Misreading(ProgramTest):
    def test_a_second_insert_fails_a_strict_run(self):
        path = INPUTS / "double-insert.csv"
        self.assertIn('line 3: transaction \'2\' inserts key "user9"',
                      self.run_program("check", path, *SER, "--strict", status=2).stderr)

    def test_a_remainder_is_exact_beyond_64_bits(self):
        for value in (HUGE, -HUGE, 10**40 + 3):
            for wanted in range(7):
                scan = ["scan", {"values": {"mod": [7, wanted]}}, [[1, value]]]
                history = self.write("mod.jsonl", [{"ops": [["w", 1, value]]}, {"ops": [scan]}])
                self.run_program("check", history, *SER, status=int(value % 7 != wanted))

    def test_a_range_delete_is_refused(self):
        refusal = self.run_program("check", INPUTS / "delete-by-prefix.jsonl", status=2).stderr
        self.assertRegex(refusal, "line 2: .* where a key should be. Range deletes")

    def test_a_plus_changes_no_number(self):
        self.run_program("check", INPUTS / "signed-number.csv", *SER, "--strict")

    def test_huge_integers_survive_verify_and_merge(self):
        phantom = [{"id": HUGE + i, "session": -HUGE - i,
                    "ops": [["scan", {"from": HUGE}, []], ["w", HUGE + i, -HUGE]]} for i in (1, 2)]
        table = f"txn,op,key,value\n1,r,x,\n1,w,x,{HUGE}\n2,r,x,\n2,w,x,{HUGE + 1}\n"
        for path in (INPUTS / "huge-integers.jsonl", self.write("phantom.jsonl", phantom),
                     self.write("table.csv", table)):
            with self.subTest(path):
                line = self.result(path, *SER, "--strict", status=1)
                member = line["results"][0]["counterexample"]["members"][0]
                self.assertEqual(abs(member["operations"][-1]["value"]), HUGE)
                self.run_program("verify", path, self.write("result.json", [line]))
                self.assertIn("1 with violations", self.text("merge", "result.json", status=1))
        claim = {"level": "read-uncommitted", "verdict": "holds",
                 "witness": [{"order": [HUGE + 1, HUGE + 2]}]}
        self.run_program("verify", "phantom.jsonl", self.write("own.json", [{"results": [claim]}]))

    def test_what_convert_writes_gets_no_warning(self):
        for model in ("register", "list"):
            made = self.run_program("generate", *SER, "--transactions", "50", "--model", model)
            self.write(f"{model}.jsonl", made.stdout)
        phantoms = sorted((ROOT / "tests" / "cases" / "phantoms").glob("*.jsonl"))
        for path in ("register.jsonl", "list.jsonl", *phantoms):
            for name in ("jsonl", "json-rows", "csv", "notation"):
                with self.subTest(path=path, format=name):
                    text = self.run_program("convert", path, "--strict", "--to", name).stdout
                    self.run_program("convert", "-", "--strict", input=text)


class ListsInExcerpts(ProgramTest):
    def test_reads_that_disagree_still_conflict(self):
        path = INPUTS / "lists-from-before.edn"
        line = self.result(path, "--excerpt", *SER, status=1)
        self.assertEqual(line["results"][0]["counterexample"]["anomaly"], "incompatible-order")
        self.run_program("verify", path, self.write("result.json", [line]), "--excerpt")
        append = [{"ops": [["append", "l", 5]]}]
        for history in (reads([1, 2], [2, 1]), reads([1, 1]), reads([1, 2], [1, 5]) + append,
                        reads([1, 5], [5]) + append):
            with self.subTest(history):
                self.run_program("check", self.write("h", history), "--excerpt", *SER, status=1)

    def test_a_shorter_list_is_an_earlier_one(self):
        for lists, status in ((([1], [1, 2]), 0), (([1, 2], [1]), 1), (([1], None), 1)):
            self.run_program("check", self.write("h", reads(*lists)), "--excerpt", *SER)
            self.run_program("check", "h", "--excerpt", "--level", "linearizable", status=status)

    def test_reads_that_agree_add_no_transaction(self):
        path = self.write("h", reads([1, 2], [1, 2]))
        self.assertEqual(self.result(path, "--excerpt", *SER)["transactions"], 2)


class OtherCheckers(ProgramTest):
    def refusal(self, path):
        return self.result(path, status=2)["error"]

    def test_porcupine(self):
        self.assertRegex(self.refusal(INPUTS / "porcupine-operations.json"),
                         "Porcupine's operations.* need a model")
        call = {"client_id": 0, "input": ["put", 1], "call": 0, "output": None, "return": 5}
        for lines in ([call, call], [{"name": "run", "operations": [call]}]):
            self.assertIn("Porcupine's operations", self.refusal(self.write("h.json", lines)))
        event = {"ClientId": 0, "Kind": False, "Value": {"Op": 1}, "Id": 0}
        self.assertIn("Porcupine's events", self.refusal(self.write("h.json", [[event]])))
        self.result(self.write("own.jsonl", [{**call, "ops": [["w", "x", 1]]}]))

    def test_etcd(self):
        request = {"Type": "range", "LeaseGrant": None, "Range": {"Start": "a"}, "Txn": None}
        self.write("run/client-1/watch.json",
                   [{"Request": {"Key": "a", "Revision": 1}, "Responses": []}])
        self.write("run/client-2/operations.json",
                   [{"ClientId": 2, "Input": request, "Call": 1, "Output": {}, "Return": 2}])
        for path in (".", "run", "run/client-2", "run/client-1/watch.json"):
            self.assertIn("etcd's robustness tests", self.refusal(path))
        self.result(self.write("own/client-1/operations.json", [{"ops": [["w", "x", 1]]}]))
        self.result("own")

    def test_vbox(self):
        (self.folder / "logs").mkdir()
        for session in (0, 1):
            (self.folder / "logs" / f"{session}.log").write_bytes(b"".join(
                struct.pack("<cIQQ", tag, session + 1, time, time + 9)
                for tag in (b"T", b"S", b"C") for time in [10**(1 + 17 * session)]))
        for path in ("logs", "logs/0.log", "logs/1.log"):
            self.assertIn("Vbox's binary logs", self.refusal(path))
