"""Warnings about the input."""

from program import ProgramTest


class Warnings(ProgramTest):
    def test_every_command_words_them_alike(self):
        history = self.write("h.edn", "{:type :ok, :process 0, :f :txn, :value [[:w :x 1]]}\n")
        warning = self.result(history)["warnings"][0]
        for command, *flags in (["check"], ["convert"], ["dependencies"],
                                ["verify", "--order", "0"], ["elle", "--model", "rw-register"]):
            errors = self.run_program(command, history, *flags).stderr
            self.assertIn(f"isoproof: h.edn: warning: {warning}\n", errors, command)
