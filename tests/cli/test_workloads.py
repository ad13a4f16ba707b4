"""Jepsen's and Maelstrom's workloads beside transactions and registers."""

from test_inputs import LIN, InputTest, brought, calls


def ok(*operations):
    return calls(*((process, f, value, "ok", "") for process, f, value in operations))


class Workloads(InputTest):
    def elle(self, model, history, *flags):
        done = self.start("--model", model, self.write("h.edn", history), *flags)
        return done.communicate()[0].split()[-1]

    def test_known_violations_have_their_names(self):
        for name, level, flags, anomaly in (
                ("delete.edn", LIN, [], "stale-read"),
                ("set.edn", LIN, [], "lost-element"),
                ("lock.edn", LIN, [], "stale-read"),
                ("failed-cas.edn", LIN, ["--failed-cas-reads"], "stale-read"),
                ("increments.edn", "si", ["--initial", "0"], "long-fork")):
            self.assertEqual(self.violation(brought(name), level, *flags)[0], anomaly, name)
        self.holds(brought("increments.edn"), "psi", "--initial", "0")

    def test_a_set_is_judged_by_its_last_read(self):
        adds = ok((0, "add", 1), (1, "add", 2))
        for model in ("set", "set-full", "g-set"):
            for answers, verdict in ((["#{1}", "[1 2]"], "true"), (["#{1 2}", "#{1}"], "false"),
                                     (["#{1 2 3}"], "false"), ([], "unknown")):
                reads = ok(*((2, "read", answer) for answer in answers))
                self.assertEqual(self.elle(model, adds + reads), verdict, answers)
        unheard = ok((0, "broadcast", 1), (1, "read", "[]"))
        self.assertEqual(self.elle("broadcast", unheard), "false")

    def test_an_add_of_unknown_outcome_may_be_missing(self):
        add = calls((0, "add", 1, "info", "")) + ok((1, "add", 2))
        for elements in ("#{2}", "#{1 2}"):
            self.assertEqual(self.elle("set", add + ok((1, "read", elements))), "true")

    def test_only_set_full_minds_an_element_that_was_seen_and_went(self):
        history = calls((0, "add", 1, "info", ""))
        history += ok((1, "add", 2), (1, "read", "#{1 2}"), (1, "read", "#{2}"))
        self.assertEqual([self.elle(model, history) for model in ("set", "set-full")],
                         ["true", "false"])

    def test_the_model_chooses_the_workload(self):
        failed = calls((0, "read", "nil", "fail", ""))
        for history, verdicts in (
                (failed, "unknown unknown"),
                (ok((0, "read", "#{}"), (1, "read", "[]")), "true unknown"),
                (ok((0, "read", "[7 #{}]")), "true unknown"),
                (ok((0, "read", "[1 2]")), "false false"),
                (ok((0, "read", "nil")), "unknown unknown"),
                (ok((0, "add", 1), (1, "read", "[1]"), (1, "read", "nil")), "unknown false"),
                (ok((0, "add", 1), (0, "add", 1)), "unknown unknown"),
                (ok((0, "delete", 1), (0, "add", 1), (1, "read", "[1]")), "true true"),
                (ok((0, "add", 1), (0, "remove", 1), (1, "read", "[]")), "true true")):
            self.assertEqual([self.elle(model, history) for model in ("set", "set-full")],
                             verdicts.split(), history)
        self.assertEqual(self.elle("mutex", calls((0, "release", "nil", "fail", ""))), "unknown")
        path = self.write("h.edn", ok((0, "write", 1)))
        for model, words in (("set", "sets"), ("mutex", "locks")):
            self.assertIn(f"line 1: the function ':write' has no place in a history of {words}",
                          self.run_program("-m", model, path, status=255).stderr)

    def test_true_does_not_rest_on_an_untested_add(self):
        history = ok((0, "add", 1), (1, "read", "#{1}"), (0, "add", 2))
        path = self.write("h.edn", history)
        for flags, verdict in ((["set"], "unknown"), (["set-full"], "true"),
                               (["set-full", "--strict"], "unknown")):
            done = self.run_program("-m", *flags, path)
            self.assertEqual(done.stdout.split()[-1], verdict, flags)
            self.assertIn("line 6: no read tests this add", done.stderr)
        self.assertEqual(self.elle("set-full", ok((1, "read", "#{}"), (0, "add", 2))), "unknown")
        lost = ok((0, "add", 1), (1, "read", "#{}"))
        self.assertEqual(self.elle("set", lost, "-c", "serializable"), "unknown")

    def test_independent_transactions(self):
        for f in ("txn", "write", "add", "transfer"):
            history = ok((0, f, "[3 [[:w 0 4] [:w 1 2]]]"), (1, f, "[5 [[:r 0 nil]]]"))
            self.holds(self.write("h.edn", history + ok((1, f, "[3 [[:r 0 4]]]"))), LIN, "--strict")
            self.assertEqual(self.elle("rw-register", history + ok((1, f, "[3 [[:r 0 nil]]]"))),
                             "false")

    def test_independent_predicates(self):
        history = ok((0, "init", "[1 {:x 1}]"), (0, "txn", "[1 [[:insert :y 3]]]"),
                     (0, "init", "[2 {:x 2}]"))
        for rows, verdict in (("{:x 2}", "true"), ("{}", "false"), ("{:x 2 :y 3}", "false")):
            scans = ok((1, "txn", "[1 [[:rp :true {:x 1 :y 3}]]]"),
                       (1, "txn", f"[2 [[:rp :true {rows}]]]"))
            self.assertEqual(self.elle("closed-predicate", history + scans), verdict, rows)

    def test_independent_sets_and_removes(self):
        history = ok((0, "add", "[:a 1]"), (0, "add", "[:b 2]"), (1, "read", "[:a #{1}]"),
                     (0, "remove", "[:a 1]"), (1, "read", "[:a #{}]"))
        self.holds(self.write("sets.edn", history), LIN)
        self.violation(self.write("sets.edn", history + ok((1, "read", "[:b #{}]"))), LIN)

    def test_a_lock_has_one_holder(self):
        turn = ok((0, "acquire", "nil"), (0, "release", "nil"), (1, "acquire", "nil"))
        refused = calls((0, "acquire", "nil", "fail", ""))
        self.assertEqual(self.elle("mutex", turn + refused), "true")
        self.assertEqual(self.elle("mutex", turn + ok((0, "acquire", "nil"))), "false")

    def test_more_acquires_than_releases_are_counted(self):
        def together(f, processes, kind):
            return "".join(f"{{:process {p} :type :{kind} :f :{f}}}\n" for p in processes)

        history = (together("release", range(20), "invoke")
                   + together("acquire", range(20, 42), "invoke")
                   + together("acquire", range(20, 42), "ok"))
        line = self.result(self.write("lock.edn", history), "--level", LIN, status=1)
        self.assertIn("value-runs-out", str(line["results"][0]["counterexample"]))

    def test_closed_predicates(self):
        def history(rows):
            return ok((0, "init", "{:x 1 :y 2}"), (0, "txn", "[[:insert :z 3] [:delete :x]]"),
                      (1, "txn", f"[[:rp [:mod 2 1] {rows}]]"))

        for rows, verdict in (("{:z 3}", "true"), ("{}", "false"), ("{:x 1 :z 3}", "false"),
                              ("{:y 2 :z 3}", "false"), ("{:x 1}", "false")):
            self.assertEqual(self.elle("closed-predicate", history(rows)), verdict, rows)
        stale = history("{:x 1}")
        self.assertEqual(self.elle("closed-predicate", stale, "-c", "serializable"), "true")

    def test_repeatable_read_does_not_answer_for_phantoms(self):
        path = self.write("h.edn", ok((0, "txn", "[[:insert :z 3] [:rp :true {:z 3}]]")))
        for anomaly, status in (("G2", 2), ("G-single", 2), ("G2-item", 0), ("G-single-item", 0)):
            self.run_program("--model", "closed-predicate", "-c", "repeatable-read", "-a", anomaly,
                             path, status=status)

    def test_each_set_must_be_read(self):
        history = ok((0, "add", "[1 5]"), (0, "add", "[2 6]"), (1, "read", "[1 #{5}]"))
        self.assertEqual(self.elle("set", history), "unknown")
        self.assertEqual(self.elle("set", history + ok((1, "read", "[2 #{6}]"))), "true")
        untimed = self.run_program("--model", "set", "-c", "serializable", "h.edn")
        self.assertIn("without real time", untimed.stderr)

    def test_long_fork(self):
        def history(second):
            return ok((0, "write", "[[:w 0 1]]"), (1, "write", "[[:w 1 1]]"),
                      (2, "txn", "[[:r 0 1] [:r 1 nil]]"),
                      (3, "txn", f"[[:r 0 {second}] [:r 1 1]]"))

        self.assertEqual([self.elle("long-fork", history(v)) for v in ("1", "nil")],
                         ["true", "false"])

    def test_a_failed_cas_reads_only_if_its_comparison_failed(self):
        for error, status in (("", 1), (":error :precondition-failed", 1),
                              (":error :not-leader", 0)):
            history = ok((0, "write", 1), (1, "read", 1))
            history += calls((1, "cas", "[1 2]", "fail", error))
            self.result(self.write("cas.edn", history), "-l", LIN, "--failed-cas-reads",
                        status=status)

    def test_an_increment_of_unknown_outcome_fills_a_gap(self):
        def increment(process, completion):
            return (f"{{:process {process} :type :invoke :f :inc :value :x}}\n"
                    f"{{:process {process} :f :inc {completion}}}\n")

        first, third = (increment(0, f":type :ok :value {{:x {n}}}") for n in (1, 3))
        self.violation(self.write("gap.edn", first + third), LIN, "--initial", "0")
        history = first + increment(1, ":type :info :value :x") + third
        self.holds(self.write("gap.edn", history), LIN, "--initial", "0")
        later = history.replace(":x 1", ":x 11").replace(":x 3", ":x 13")
        self.holds(self.write("gap.edn", later), LIN, "--excerpt")
        no_row_yet = ok((0, "read", "{:x nil}")) + first
        self.holds(self.write("nil.edn", no_row_yet), LIN, "--initial", "0")
        both = self.write("both.edn", calls((0, "inc", "{:x nil :y nil}", "info", "")))
        self.assertIn("several keys", self.run_program("check", both, status=2).stderr)

    def test_an_excerpt_may_start_with_a_failed_comparison(self):
        path = self.write("h.jsonl", [{"ops": [["r-not", "x", None]]}])
        self.violation(path, "serializable")
        self.holds(path, "serializable", "--excerpt")

    def test_blind_counters_stay_refused(self):
        for history in (ok((0, "add", 1), (0, "add", 1), (1, "read", 2)),
                        ok((0, "inc", "nil"), (1, "read", 1))):
            error = self.run_program("check", self.write("counter.edn", history), status=2).stderr
            self.assertIn("counter", error.replace("counter.edn", ""))

    def test_an_empty_transaction_does_not_hide_the_shape_of_later_values(self):
        history = ok((0, "txn", "[]"), (0, "write", "[:x 1]"), (0, "write", "[:y 2]"),
                     (1, "read", "[:x 1]"))
        tested = self.holds(self.write("h.edn", history), LIN)["tested"]
        self.assertEqual(tested["reads_of_other_writes"], 1)
