"""Elle's own words: its analysis, its pasted reports, and where its verdicts differ from ours."""

import json

from test_inputs import LIN, InputTest, calls
from test_workloads import ok


def together(*transactions):
    """All overlap, so real time orders none of them."""
    return "".join(f"{{:process {process} :type :{kind} :f :txn :value [{operations}]}}\n"
                   for kind in ("invoke", "ok") for process, operations in enumerate(transactions))


WRITE_CYCLE = ("[:append :x 1] [:append :y 1]", "[:append :x 2] [:append :y 2]",
               "[:r :x [1 2]] [:r :y [2 1]]")
FRACTURED = together("[:append :x 1] [:append :y 1]", "[:r :x [1]] [:r :y []]")
STALE = ok((0, "txn", "[[:append :x 1]]"), (1, "txn", "[[:r :x []]]"))


class Analysis(InputTest):
    def analysis(self, history, *flags, status=1):
        path = self.write("h.edn", history)
        return json.loads(self.text("-v", "-m", "list-append", path, *flags, status=status))

    def test_types_and_the_weakest_models_that_they_rule_out(self):
        aborted = calls((0, "txn", "[[:append :x 1]]", "fail", ""))
        aborted += ok((1, "txn", "[[:r :x [1]]]"))
        for history, model, anomaly, weakest in (
                (together(*WRITE_CYCLE), "read-uncommitted", "G0", "read-uncommitted"),
                (aborted, "serializable", "G1a", "read-committed"),
                (together("[:append :x 1] [:r :y [1]]", "[:append :y 1] [:r :x [1]]"),
                 "serializable", "G1c", "read-committed"),
                (together("[:append :x 1] [:r :x []]"), "serializable", "internal", "read-atomic"),
                (FRACTURED, "serializable", "G-single-item", "consistent-view repeatable-read"),
                (together("[:r :x []] [:append :x 1]", "[:r :x []] [:append :x 2]"),
                 "serializable", "lost-update", "cursor-stability update-atomic"),
                (together("[:append :x 1]", "[:append :y 1]", "[:r :x [1]] [:r :y []]",
                          "[:r :x []] [:r :y [1]]"),
                 "serializable", "G-nonadjacent-item", "repeatable-read snapshot-isolation"),
                (together("[:r :x []] [:append :y 1]", "[:r :y []] [:append :x 1]"),
                 "strict-serializable", "G2-item", "repeatable-read"),
                (STALE, "strict-serializable", "G-single-item-realtime",
                 "strong-snapshot-isolation"),
                (STALE.replace(":process 1", ":process 0"), "strong-session-serializable",
                 "G-single-item-process", "strong-session-snapshot-isolation")):
            with self.subTest(anomaly):
                found = self.analysis(history, "-c", model)
                self.assertEqual((found["anomaly-types"], list(found["anomalies"]), found["not"]),
                                 ([anomaly], [anomaly], weakest.split()))

    def test_also_not_has_all_stronger_models(self):
        self.assertEqual(self.analysis(STALE)["also-not"], ["strong-serializable"])
        self.assertEqual(
            self.analysis(FRACTURED)["also-not"],
            ["forward-consistent-view", "serializable", "snapshot-isolation", "strong-serializable",
             "strong-session-serializable", "strong-session-snapshot-isolation",
             "strong-snapshot-isolation", "update-serializable"])

    def test_a_violated_model_is_always_ruled_out(self):
        self.assertIn("read-atomic", self.analysis(FRACTURED, "-c", "read-atomic")["not"])

    def test_an_empty_graph_rules_nothing_out(self):
        found = self.analysis(together("[:append :x 1]"), status=0)
        self.assertEqual((found["valid?"], found["anomaly-types"], found["not"]),
                         ("unknown", ["empty-transaction-graph"], []))


class Differences(InputTest):
    def test_read_uncommitted_may_leave_out_a_writer_of_unknown_outcome(self):
        history = together(*WRITE_CYCLE).replace(":process 1 :type :ok", ":process 1 :type :info")
        self.holds(self.write("h.edn", history), "read-uncommitted")
        self.violation("h.edn", "read-committed")

    def test_our_side_of_the_table(self):
        for transactions, level in (
                (("[:append :x 1]", "[:append :x 2]", "[:r :x [1 2]]", "[:r :x [2 1]]"),
                 "read-uncommitted"),
                (("[:r :x []] [:append :x 2]", "[:append :x 1]", "[:r :x [1 2]]"),
                 "cursor-stability")):
            self.violation(self.write("h.edn", together(*transactions)), level)


class PastedReports(InputTest):
    SKEW = """G2-item #0
Let:
  T1 = {:index 9, :type :ok, :process 5, :f :txn,
        :value [[:r 6 nil] [:append 4 2]]}
  T2 = #jepsen.history.Op{:index 8, :type :ok, :process 2, :value [[:r 4 [1]] [:append 6 3]]}

Then:
  - T1 < T2, because T1 observed the initial (nil) state of 6, which T2 created by appending 3.
  - However, T2 < T1, because T2 did not observe T1's append of 2 to 4: a contradiction!
"""
    READ = "{:index 9, :type :ok, :process 1, :f :txn, :value [[:r 4 [1]]]}"
    APPEND = "{:index 5, :type :ok, :process 2, :f :txn, :value [[:append 4 2]]}"

    def test_a_cycle_is_an_excerpt(self):
        for text in (self.SKEW, "We got this:\n```\n" + self.SKEW + "```\n", self.SKEW * 2,
                     self.SKEW[self.SKEW.index("T1"):]):
            path = self.write("G2-item.txt", text)
            self.assertEqual(self.violation(path, "serializable")[0], "write-skew")
            line = self.holds(path, "snapshot-isolation", "--witness")
            self.assertEqual(line["transactions"], 2)
            self.assertIn("Elle's report", line["warnings"][0])
        self.text("verify", path, self.write("result.json", [line]))

    def test_real_time_is_only_what_the_report_states(self):
        bindings = f"Let:\n  T1 = {self.READ}\n  T2 = {self.APPEND}\n"
        words = "Then:\n  - T2 completed at index 5, just before the invocation of\nT1, at index %d"
        data = (f"{{:valid? false :anomalies {{:G-single-realtime [{{:cycle [{self.READ}\n"
                f"{self.APPEND} {self.READ}] :steps ({{:type :realtime :a' {self.APPEND}\n"
                ":b {:index %d :type :invoke :process 1 :value [[:r 4 nil]]}})}]}}")
        self.holds(self.write("h.txt", bindings), LIN)
        for text in (bindings + words, data):
            self.assertEqual(self.violation(self.write("h.txt", text % 7), LIN)[0], "stale-read")
            self.holds(self.write("h.txt", text % 4), LIN)

    def test_a_session_follows_the_indices(self):
        text = f"T1 = {self.READ}\nT2 = {self.APPEND}\n".replace(":process 2", ":process 1")
        self.violation(self.write("h.txt", text), "strong-session-serializable")

    def test_a_cut_operation_is_refused(self):
        path = self.write("h.txt", self.SKEW[:self.SKEW.index("[:append 6")])
        self.assertIn("line 5: the report ends", self.run_program("check", path, status=2).stderr)

    def test_a_history_that_quotes_a_report_is_read_whole(self):
        history = f"; :cycle [{self.READ}]\n" + STALE + f"; T1 = {self.READ}\n"
        self.assertEqual(self.violation(self.write("h.edn", history), LIN, "--strict")[0],
                         "stale-read")
