"""Files that people bring: each gets its answer, and no false comfort or false alarm."""

import re
import shlex

from program import ROOT, ProgramTest, squeezed

INPUTS = ROOT / "tests" / "inputs"
LIN, RC = "linearizable", "read-committed"


def brought(name):
    return str(INPUTS / name)


def calls(*operations):
    """EDN for (process, f, value, type, extra) in turn, each invoked and then completed."""
    return "".join(
        f"{{:process {process} :type :invoke :f :{f} :value {'nil' if f == 'read' else value}}}\n"
        f"{{:process {process}, :type :{kind}, :f :{f}, :value {value} {extra}}}\n"
        for process, f, value, kind, extra in operations)


class InputTest(ProgramTest):
    def holds(self, path, level, *flags):
        return self.result(path, "--level", level, *flags)

    def violation(self, path, level, *flags):
        line = self.result(path, "--level", level, *flags, status=1)
        return line["results"][0]["counterexample"]["anomaly"], " ".join(line.get("notes", []))


class OrdinaryFiles(InputTest):
    def test_they_hold(self):
        for level, names in {
            LIN: "history.txt jepsen.log get-put.edn flat-cas.edn wrapped-value.json versioned.edn",
            RC: "decimal.jsonl composite.jsonl object.jsonl pretty-wrapped.json op-per-line.jsonl",
            "serializable": "mysql.txt sqlverbs.csv time-go.csv failed-cas.edn",
            "strong-session-serializable": "composite-table-column.csv",
        }.items():
            for name in names.split():
                with self.subTest(name):
                    self.holds(brought(name), level)

    def test_their_violations_are_found(self):
        for name, level, anomaly in (("committed-col.csv", RC, "aborted-read"),
                                     ("bool.jsonl", "serializable", "write-skew"),
                                     ("padded.jsonl.gz", "serializable", "write-skew")):
            self.assertEqual(self.violation(brought(name), level, "--strict"), (anomaly, ""))

    def test_their_reports_lead_with_what_matters(self):
        for name, words in (("culprit-hidden.edn", "started. index 25 process 0, line 26"),
                            ("no-proof.edn", "took the value 72 at least 3 times"),
                            ("few-timeouts-undecided.edn", "took the value 72 at least 8 times"),
                            ("divergent-lists.edn", "violated too: incompatible-order")):
            self.assertIn(words, self.text("check", brought(name), "--level", LIN, status=1))
        forged = brought("mixed-levels-forged-result.json")
        ruling = self.text("verify", brought("mixed-levels.jsonl"), forged, status=1)
        self.assertIn("the whole history passes", ruling)

    def test_a_refusal_names_the_flag_that_reads_the_file(self):
        for name in ("own-columns.csv", "mixed.log"):
            refusal = self.run_program("check", brought(name), status=2).stderr
            flag = re.search(r"--columns \S+|--skip-foreign-lines", refusal).group()
            self.assertEqual(self.holds(brought(name), RC, *shlex.split(flag))["transactions"], 2)

    def test_a_run_that_crashed_is_read_from_its_log(self):
        (self.folder / "run").mkdir()
        (self.folder / "run" / "test.jepsen").write_bytes(b"JEPSEN\0\0\0\1" + bytes(200))
        for path in ("run", "run/test.jepsen"):
            self.assertIn("binary store", self.run_program("check", path, status=2).stderr)
        self.write("run/history.edn", "")
        self.write("run/jepsen.log", (INPUTS / "jepsen.log").read_text())
        self.assertIn("read from jepsen.log", self.holds("run", LIN)["warnings"][0])
        self.assertEqual(self.holds(".", LIN)["history"], "./run")

    def test_exports_leave_out_what_other_checkers_trip_over(self):
        loser = brought("aborted-loser.jsonl")
        plume = self.run_program("convert", loser, "--to", "plume")
        self.assertEqual(plume.stdout, "r(1,0,1,1)\nw(1,1,1,1)\n")
        self.assertIn("aborted transactions are left out (1)", plume.stderr)
        self.assertNotIn("false", self.text("convert", loser, "--to", "dbcop-json"))
        dirty = self.run_program("convert", brought("committed-col.csv"), "--to", "dbcop-hist")
        self.assertEqual(dirty.stdout, "[x:=5]!\n---\n[x==5]\n")
        self.assertIn("may miss the dirty read", dirty.stderr)
        twice = self.write("twice.txn", "w1(x,1) r2(x,1) r2(x,1)")
        self.assertIn("which dbcop may take for a violation",
                      self.run_program("convert", twice, "--to", "dbcop-json").stderr)


class FalseComfort(InputTest):
    def elle(self, model, path, *flags):
        return self.run_program("--model", model, path, *flags).stdout.split()[-1]

    def test_a_run_that_tested_nothing_gets_a_warning(self):
        own = self.write("own.jsonl", [{"ops": [["w", "x", 1], ["r", "x", 1], ["r", "y", None]]}])
        for path, words in ((brought("all-failed.edn"), "no transaction committed"),
                            (own, "no read saw another transaction's write")):
            self.assertIn(words, self.holds(path, RC)["warnings"][0])
            self.assertIn(words, self.run_program("check", path).stderr)
            self.assertIn("--strict", self.run_program("check", path, "--strict", status=2).stderr)

    def test_elle_answers_unknown_for_an_empty_graph(self):
        self.assertEqual(self.elle("cas-register", brought("all-failed.edn")), "unknown")
        writes = self.write("w.edn", calls((0, "txn", "[[:append 1 1]]", "ok", ""),
                                           (1, "txn", "[[:append 2 1]]", "ok", "")))
        self.assertEqual(self.elle("elle-list-append", writes, "-c", "serializable"), "unknown")
        # Real time orders the two.
        self.assertEqual(self.elle("elle-list-append", writes), "true")

    def test_holds_says_how_much_was_tested(self):
        self.assertEqual(self.holds(brought("sqlverbs.csv"), RC)["tested"],
                         {"committed": 2, "reads": 1, "reads_of_other_writes": 1})
        self.assertIn("Tested: 2 committed transactions; 1 of 1 read saw another's write.",
                      self.text("check", brought("sqlverbs.csv"), "--level", RC))

    def test_strict_makes_any_warning_an_error(self):
        for command, status in ((["check"], 2), (["convert"], 2), (["-m", "rw-register"], 255)):
            done = self.run_program(*command, brought("short-reply.edn"), "--strict", status=status)
            self.assertIn("line 2: the completion does not have the writes", done.stderr)


class FalseAlarm(InputTest):
    def test_the_flag_that_the_report_names_clears_it(self):
        skewed = [{"session": "a", "start": "2024-03-01T12:00:00Z", "end": "2024-03-01T12:00:01Z",
                   "ops": [["r", "x", 1]]},
                  {"session": "b", "start": "2024-03-01T12:00:03.5Z", "end": "2024-03-01T12:00:04Z",
                   "ops": [["w", "x", 1]]}]
        close = [{"session": "a", "start": 0.5, "end": 1.5, "ops": [["w", "x", 1]]},
                 {"session": "b", "start": 1.75, "end": 2, "ops": [["r", "x", None]]}]
        again = [{"session": "a", "ops": [[verb, "x", 0]]} for verb in "rw"]
        returns = [{"ops": [["r", "x", 100], ["w", "x", 90], ["r", "y", 5], ["w", "y", 6]]},
                   {"ops": [["r", "x", 90], ["w", "x", 100], ["r", "y", 6], ["w", "y", 5]]}]
        epoch = [{"start": 1709294400000, "end": 1709294400001, "ops": [["w", "x", 1]]},
                 {"start": 1709294400008, "end": 1709294400009, "ops": [["r", "x", None]]}]
        quoted = [{"ops": [["w", 7, 1]]}, {"ops": [["r", "7", "1"]]}]
        several = [{"ops": [["r", "x", 100], ["r", "y", 30]]}, {"ops": [["r", "x", 101]]}]
        shut = calls((0, "read", '"shut"', "ok", ""), (0, "write", '"open"', "ok", ""))
        for path, level, flag in (
                (brought("starts-at-zero.edn"), LIN, "--initial 0"),
                (brought("starts-at-zero-rewritten.edn"), LIN, "--initial 0"),
                (self.write("again.jsonl", again), "strong-session-serializable", "--initial 0"),
                (brought("no-initial.csv"), RC, "--initial 100"),
                (brought("no-initial.csv"), RC, "--excerpt"),
                (self.write("shut.edn", shut), LIN, """--initial '"shut"'"""),
                (self.write("several.jsonl", several), "serializable", "--excerpt"),
                (self.write("returns.jsonl", returns), "serializable", "--excerpt"),
                (self.write("epoch.jsonl", epoch), LIN, "--clock-skew 7"),
                (brought("decimal-scale.csv"), RC, "--loose-values"),
                (brought("bool-psql.csv"), RC, "--loose-values"),
                (self.write("quoted.jsonl", quoted), RC, "--loose-values"),
                (brought("timeout-as-fail-repeat.edn"), LIN, "--timeouts-unknown"),
                (self.write("skewed.jsonl", skewed), LIN, "--clock-skew 2500ms"),
                (self.write("close.jsonl", close), LIN, "--clock-skew 0.25")):
            with self.subTest(path=path, flag=flag):
                self.assertIn(flag, self.violation(path, level)[1])
                self.holds(path, level, *shlex.split(flag))
        self.violation("close.jsonl", LIN, "--clock-skew", "0.24")
        self.holds("epoch.jsonl", LIN, "--clock-skew", "7ms")

    def test_a_real_violation_gets_no_excuse(self):
        write, read = (0, "write", 1, "ok", ""), (2, "read", 2, "ok", "")
        late = [{"session": "a", "start": 0, "end": 1, "ops": [["w", "x", 1]]},
                {"session": "b", "start": 90, "end": 91, "ops": [["r", "x", None]]}]
        for history in (calls(write, read), late,
                        calls(write, (1, "write", 2, "fail", ":error :conflict"), read),
                        calls(write, (1, "write", 2, "fail", ":error :lock-wait-timeout"), read),
                        calls((0, "write", 0, "ok", ""), write, (2, "read", 0, "ok", ""))):
            _, notes = self.violation(self.write("h", history), LIN)
            self.assertNotRegex(notes, "--(initial|excerpt|loose|timeouts|clock)")

    def test_an_excerpt_still_shows_its_anomaly(self):
        pasted = brought("pasted-cycle.edn")
        self.assertIn("--excerpt", self.violation(pasted, "snapshot-isolation")[1])
        self.assertEqual(self.violation(pasted, "si", "--excerpt")[0], "fractured-read")
        later = self.write("later.jsonl", [{"ops": [["append", "l", 1]]},
                                           {"ops": [["r", "l", [1, 99]]]}])
        self.assertNotIn("--excerpt", self.violation(later, RC)[1])
        self.assertIn("not from before", self.holds(later, RC, "--excerpt")["warnings"][0])
        lost = self.write("lost.jsonl", [{"ops": [["r", "x", 100], ["w", "x", n]]} for n in (1, 2)])
        self.assertEqual(self.violation(lost, "snapshot-isolation", "--excerpt")[0], "lost-update")

    def test_initial_and_excerpt_work_in_every_format(self):
        history = self.write("h.jsonl", [{"ops": [["r", 1, 5], ["w", 1, 6]]},
                                         {"ops": [["r", 1, 6]]}])
        formats = re.findall(r"^  ([a-z-]+) ", self.run_program("help", "convert").stdout.split(
            "Formats:")[1], re.MULTILINE)
        self.assertGreater(len(formats), 10)
        for name in formats:
            with self.subTest(name):
                self.run_program("convert", history, "--to", name, "--output", name)
                self.violation(name, RC)
                self.holds(name, "serializable", "--excerpt")
                # These two spell out the initial state, or name it as a read's writer.
                if name not in ("notation", "cobra"):
                    self.holds(name, "serializable", "--initial", "5")
        for flags in (["--initial", "0"], ["--excerpt"]):
            line = self.text("-m", "knossos-cas-register", brought("starts-at-zero.edn"), *flags)
            self.assertTrue(line.endswith("true"))

    def test_initial_takes_any_json(self):
        for text, value in (("txn,op,key,value\n1,r,x,false\n", "false"), ("r1(x,1.5)", "1.50"),
                            (calls((0, "read", "false", "ok", "")), "false"),
                            (calls((0, "read", ":shut", "ok", "")), '"shut"'),
                            (calls((0, "read", "{:n 1, :a 2}", "ok", ""),
                                   (0, "write", "{:n 2}", "ok", "")), '{"a": 2, "n": 1}'),
                            ([{"ops": [["r", "x", [1, 2]]]}], "[1, 2]")):
            self.holds(self.write("h", text), RC, "--initial", value)
        refusal = self.run_program("check", "h", "--initial", "shut", status=2).stderr
        self.assertIn("expected JSON", refusal)

    def test_verify_needs_the_same_flags(self):
        history = brought("starts-at-zero.edn")
        saved = self.write("result.json", [self.holds(history, LIN, "--initial", "0", "--witness")])
        self.assertIn("--initial", self.text("verify", history, saved, status=1))
        self.text("verify", history, saved, "--initial", "0")


class Slips(ProgramTest):
    def test_a_mistyped_word_gets_a_suggestion(self):
        history = brought("bool.jsonl")
        for words, meant in ((["chekc"], "check"), (["--verison"], "version"),
                             (["check", history, "--levle", "si"], "--level"),
                             (["check", history, "-level", "si"], "--level"),
                             (["check", history, "--time=5"], "--timeout"),
                             (["check", history, "-l", "linearisble"], "linearizable"),
                             (["check", history, "-l", "snapshot-iso"], "snapshot-isolation"),
                             (["convert", history, "--to", "plmue"], "plume"),
                             (["-m", "list-apend", history], "list-append")):
            refusal = self.run_program(*words, status=2).stderr
            self.assertIn(f"Did you mean {meant}?", squeezed(refusal))

    def test_a_timeout_may_have_a_unit(self):
        for length in ("60", "50s", "2m", "1m30s", "1h", "90000ms"):
            self.run_program("check", brought("bool.jsonl"), "-l", "si", "--timeout", length)
        for length in ("0s", "5x", "s", "1m30", "-1s"):
            self.run_program("check", brought("bool.jsonl"), f"--timeout={length}", status=2)

    def test_the_page_names_the_version(self):
        self.run_program("check", brought("bool.jsonl"), "--html", "page.html")
        self.assertIn(f"Made by {self.text('--version')},", (self.folder / "page.html").read_text())
