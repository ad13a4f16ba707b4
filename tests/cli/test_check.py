"""The check command on one history: verdicts, usage, what people read, and limits."""

import json
import os
import select
import signal
import subprocess

from program import (BANK, CLASSIC, PATIENCE, ProgramTest, case, expected_verdicts,
                     open_once_read, squeezed)


def serial_history(count):
    return [{"session": i % 7, "ops": [["r", i % 50, i - 50 if i >= 50 else None],
                                       ["w", i % 50, i]]} for i in range(count)]


class Verdicts(ProgramTest):
    def test_survey_of_the_classic_histories(self):
        expected = expected_verdicts()
        results = self.results(*map(case, expected))
        self.assertEqual([result["history"] for result in results], list(map(case, expected)))
        for result, (name, verdicts) in zip(results, expected.items()):
            found = {row["level"]: row["verdict"] for row in result["results"]}
            self.assertEqual(found, verdicts, name)

    def test_fields_that_scripts_rely_on(self):
        result = self.result(BANK, "--level", "SI", "--level", "ser", "--witness", status=1)
        self.assertEqual((result["history"], result["transactions"]), (BANK, 2))
        holds, violated = result["results"]
        self.assertEqual((holds["level"], holds["verdict"]), ("snapshot-isolation", "holds"))
        (execution,) = holds["witness"]
        self.assertIsNone(execution["session"])
        self.assertCountEqual(execution["order"], ["t1", "t2"])
        found = violated["counterexample"]
        self.assertEqual((found["anomaly"], found["transactions"], found["minimal"]),
                         ("write-skew", ["t1", "t2"], True))
        self.assertEqual([(member["session"], member["line"]) for member in found["members"]],
                         [("alice", 2), ("bob", 3)])
        self.assertEqual(found["members"][0]["operations"],
                         [{"index": 1, "kind": "r", "key": "savings", "value": 30},
                          {"index": 2, "kind": "w", "key": "checking", "value": -10}])
        self.assertNotIn("witness", self.result(BANK, "--level", "si")["results"][0])

    def test_each_session_gets_its_own_witness_unless_one_is_asked_for(self):
        (own,) = self.result(BANK, "--level", "causal+ser", "--witness")["results"]
        self.assertEqual(own["level"], "causal+serializable")
        self.assertEqual({entry["session"]: entry["order"] for entry in own["witness"]},
                         {"alice": ["t1", "t2"], "bob": ["t2", "t1"]})
        self.run_program("check", BANK, "--level", "causal+ser", "--single-execution", status=1)
        (one,) = self.result(BANK, "-l", "causal", "--single-execution", "--witness")["results"]
        self.assertEqual([entry["session"] for entry in one["witness"]], [None])

    def test_survey_names_its_extremes(self):
        self.assertEqual(self.result(BANK)["survey"], {
            "strongest": ["strong-session-snapshot-isolation", "strong-snapshot-isolation"],
            "weakest_violated": ["serializable"]})

    def test_real_time_levels_need_times(self):
        untimed = self.write("untimed.jsonl", serial_history(3))
        self.assertEqual(len(self.result(untimed)["results"]), 22)
        self.assertIn("Not checked strong-snapshot-isolation", self.text("check", untimed))
        self.assertIn("time", self.result(untimed, "-l", "linearizable", status=2)["error"])

    def test_engines_and_classical_levels(self):
        for flags in (["-l", "si,ser", "--engine", "smt"], ["-l", "adya:PL-SI,adya:PL-3"]):
            rows = self.result(BANK, *flags, status=1)["results"]
            self.assertEqual([row["verdict"] for row in rows], ["holds", "violated"])

    def test_standard_input(self):
        with open(BANK) as bank:
            self.assertEqual(self.result("-", "-l", "ser", stdin=bank, status=1)["history"], "-")

    def test_several_anomalies_come_by_kind_weakest_first(self):
        lines = [{"id": "garbage", "ops": [["r", "g", 5]]}]
        for key in "xyz":
            lines += [{"ops": [["r", key, None], ["w", key, value]]} for value in (1, 2)]
        flags = [self.write("many.jsonl", lines), "-l", "ser", "-l", "rc", "--max-anomalies", "9"]
        found = self.result(*flags, status=1)["results"][0]["counterexamples"]
        self.assertCountEqual([each["transactions"] for each in found],
                              [["garbage"], ["t2", "t3"], ["t4", "t5"], ["t6", "t7"]])
        self.assertRegex(self.text("check", *flags, status=1),
                         r"first: 1 \S+ .*read-committed 3 lost-update .*serializable")


class Usage(ProgramTest):
    def test_mistakes_exit_2_and_name_their_cause(self):
        for arguments, cause in [
            ([], "Usage"), (["chek"], "not a command"), ([BANK], "isoproof check"),
            (["check"], "PATH is missing"), (["check", "absent"], "absent"),
            (["check", BANK, "--lev", "si"], "--lev"), (["check", BANK, "--level"], "--level"),
            (["check", BANK, "--level", "serialzable"], "Did you mean serializable"),
            (["check", BANK, "--timeout", "-1"], "--timeout"),
            (["check", BANK, "--timeout", "nan"], "--timeout"),
            (["check", BANK, "--engine", "fast"], "auto or smt"),
            (["check", BANK, "--format", "nonsense"], "nonsense"),
            (["check", BANK, "--jobs", "-2"], "--jobs"),
            (["check", BANK, "--threads", "0"], "1 or more"),
            (["verify", BANK, "--threads", "many"], "--threads"),
            (["check", BANK, "--max-memory", "lots"], "--max-memory"),
            (["check", BANK, "--max-anomalies", "0"], "--max-anomalies"),
            (["check", BANK, "--html", "--json"], "needs a value"),
            (["check", BANK, "--smt2", "out"], "exactly one --level"),
            (["check", BANK, BANK, "--dot", "out"], "one history"),
            (["check", BANK, "--json", "--dot", "-"], "standard output"),
            (["check", "-", "-"], "only once"),
        ]:
            done = self.run_program(*arguments, status=2)
            self.assertIn(cause, done.stderr, arguments)
            self.assertEqual(done.stdout, "", arguments)
        self.assertEqual(self.files(), [])

    def test_a_url_is_not_echoed(self):
        for command in ([], ["check"], ["levels"]):
            done = self.run_program(*command, "postgresql://me:secret@/db", status=2)
            self.assertNotIn("secret", done.stdout + done.stderr)

    def test_every_command_has_help(self):
        self.assertRegex(self.text("--version"), r"^isoproof \d+\.\d+\.\d+$")
        listing = self.run_program("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        commands = [line.split()[0] for line in listing.splitlines()]
        self.assertLessEqual({"check", "levels", "merge", "verify"}, set(commands))
        for command in commands:
            self.assertIn("Usage", self.text("help", command))

    def test_every_listed_name_is_accepted(self):
        table = [level for level in json.loads(self.text("levels", "--json"))
                 if level["family"] != "mixed"]
        names = [(name, level["name"]) for level in table
                 for name in [level["name"], *level["aliases"]]]
        rows = self.result(case("serial"), *(f"--level={name}" for name, _ in names))["results"]
        self.assertEqual([row["level"] for row in rows], [canonical for _, canonical in names])
        listing = self.text("levels")
        for name, _ in names:
            self.assertIn(name, listing)

    def test_a_failed_write_to_standard_output_is_an_error(self):
        for arguments in (["--version"], ["check", BANK], ["check", BANK, BANK, "--json"]):
            with open("/dev/full", "w") as full:
                done = self.run_program(*arguments, stdout=full, status=2)
            self.assertIn("cannot write to standard output", done.stderr)


class Reading(ProgramTest):
    def test_survey_says_how_to_make_it_a_test(self):
        text = self.text("check", BANK)
        self.assertIn("Weakest violated serializable (write-skew)", text)
        self.assertIn("t1 session alice, line 2 r(savings, 30) w(checking, -10)", text)
        self.assertIn("--level serializable", text)

    def test_every_classic_survey_fits_a_screen(self):
        for path in CLASSIC.glob("*.jsonl"):
            lines = self.run_program("check", "-", input=path.read_text()).stdout.splitlines()
            # An argument by cases is told whole, and needs a tall screen.
            self.assertLessEqual(len(lines), 60 if path.stem == "no-forced-cycle" else 50, path)
            self.assertLessEqual(max(map(len, lines)), 100, path.name)

    def test_witness_shows_states_and_reads(self):
        history = self.write("chain.jsonl", [
            {"initial": {"x": 0}}, {"id": "late", "ops": [["r", "x", 1], ["append", "l", 7]]},
            {"id": "early", "ops": [["w", "x", 1]]}])
        self.assertIn("s0 (initial) x=0, l=[] s1 early nothing x=1, l=[] s2 late s1 x=1, l=[7]",
                      self.text("check", history, "-l", "ser", "--witness"))

    def test_long_witness_is_abridged_unless_verbose(self):
        flags = ["check", self.write("long.jsonl", serial_history(500)), "-l", "ser", "--witness"]
        self.assertLess(len(self.run_program(*flags).stdout.splitlines()), 35)
        self.assertGreater(len(self.run_program(*flags, "-v").stdout.splitlines()), 500)

    def test_surprises_are_said_where_they_apply(self):
        for name, level, words in [
            ("misses-own-write", "serializable", "ignores session order"),
            ("bank-write-skew", "serializable+causal", "does not imply serializable"),
            ("sessions-disagree", "causal", "lets sessions disagree"),
            ("serial", "sequential", "reads atomic"),
        ]:
            self.assertIn(words, self.text("check", case(name), "--level", level))
        self.assertNotIn("Note:", self.text("check", case("serial")))
        self.assertNotIn("Note:", self.text("check", BANK, "--level", "si"))

    def test_jepsen_transactions_are_named_by_index_process_and_line(self):
        history = self.write("h.edn", (
            "{:index 40 :type :invoke :process 3 :f :txn :value [[:r 1 nil]]}\n"
            "{:index 41 :type :ok :process 3 :f :txn :value [[:r 1 9]]}\n"))
        self.assertIn("index 41 process 3, line 2",
                      self.text("check", history, "-l", "rc", status=1))

    def test_users_text_stays_text(self):
        odd = 'a\x1b[31m"\n\u202e'
        history = self.write(f"{odd}.jsonl", [{"id": odd, "session": odd, "ops": [["r", odd, 1]]}])
        for flags in (["--witness"], [history]):
            self.assertNotRegex(self.text("check", history, *flags), "[\x1b\u202e]")
        result = self.result(history, "-l", "rc", status=1)
        self.assertEqual(result["history"], history)
        self.assertEqual(result["results"][0]["counterexample"]["transactions"], [odd])

    def test_colour_needs_a_terminal_and_honours_no_color(self):
        self.assertNotIn("\x1b", self.text("check", BANK))
        for no_color, coloured in (("", True), ("1", False)):
            screen, terminal = self.terminal()
            self.run_program("check", BANK, "-l", "si", stdout=terminal,
                             env={"TERM": "xterm", "NO_COLOR": no_color})
            self.assertEqual(b"\x1b[" in os.read(screen, 4096), coloured)

    def test_statistics(self):
        flags = [BANK, "-l", "si", "--stats", "--engine", "smt"]
        self.assertRegex(self.text("check", *flags), "ms to read.* solve .* Z3 calls")
        result = self.result(*flags)
        self.assertEqual(result["statistics"]["operations"], 6)
        self.assertGreater(result["results"][0]["statistics"]["z3_calls"], 0)


class Limits(ProgramTest):
    def test_timeout_bounds_reading(self):
        process = self.start("check", "-", "-l", "si", "--timeout", "0.1", "--json",
                             stdin=subprocess.PIPE)
        self.assertEqual(process.wait(PATIENCE), 3)
        (row,) = json.load(process.stdout)["results"]
        self.assertEqual((row["verdict"], row["reason"]), ("unknown", "timeout"))

    def test_timeout_says_what_would_help_and_fails_no_survey(self):
        history = self.write("long.jsonl", serial_history(20_000))
        flags = ["check", history, "--timeout", "0.000001"]
        self.assertRegex(self.text(*flags, "-l", "si", status=3), "unknown .*longer --timeout")
        self.assertIn("Unknown every level (timeout)", self.text(*flags))

    def test_running_out_of_memory_spoils_one_history_only(self):
        history = self.write("long.jsonl", serial_history(60_000))
        large, small = self.results(history, BANK, "-l", "si", "--max-memory", "3M", status=3)
        self.assertEqual(large["results"][0]["reason"], "out of memory")
        self.assertEqual(small["results"][0]["verdict"], "holds")

    def test_a_signal_gives_the_results_so_far(self):
        os.mkfifo(self.folder / "stalled")
        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start("check", BANK, "stalled", BANK, "-l", "si", "--json")
            writer = open_once_read(self.folder / "stalled")
            process.send_signal(number)
            self.assertEqual(process.wait(PATIENCE), 3)
            os.close(writer)
            rows = [json.loads(line)["results"][0] for line in process.stdout]
            self.assertEqual([row.get("reason") for row in rows],
                             [None, "interrupted", "interrupted"])

    def test_progress_shows_on_a_terminal(self):
        screen, terminal = self.terminal()
        process = self.start("check", BANK, "-", "-l", "si", stdin=subprocess.PIPE,
                             stderr=terminal, env={"TERM": "xterm"})
        shown = b""
        while b"reading (1 of 2 done)" not in shown:
            self.assertTrue(select.select([screen], [], [], PATIENCE)[0], shown)
            shown += os.read(screen, 4096)
        output, _ = process.communicate('{"ops": [["w", "x", 1]]}', PATIENCE)
        self.assertIn("2 histories: 2 clean", squeezed(output))
