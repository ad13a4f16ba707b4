// Words that several forms of output share.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/report/report.h"
#include "frontend/report/terminal.h"

namespace isoproof {

std::string_view to_string(Verdict verdict);
std::string_view to_string(Status status);
Ink ink_of(Verdict verdict);

// As in "t1, t2, t3 and 40 more".
std::string show_some(const History& history, std::span<const TxnId> transactions,
                      Length length = Length::abridged);

// The argument, a sentence a line, with two spaces for each case that encloses it.
std::vector<std::string> indented_sentences(const Explanation& explanation);

// Jepsen calls a session a process, and names a transaction by its index.
bool is_jepsen(const Report& report);

// How to find a transaction in its file, as in "session alice, line 2" or "process 3, line 17".
std::string place_of(const Report& report, TxnId transaction);

// As in "fault 2 (pg_ctl)", for one of the history's own.
std::string fault_title(const History& history, const Fault& fault);

// The operations of this transaction that matter to the counterexample.
std::span<const OpId> operations_of(const History& history, const Counterexample& counterexample,
                                    TxnId transaction);

// The sessions for which a part of a witness stands, where each has an execution of its own.
std::vector<SessionId> sessions_served(const History& history, const Witness::Part& part);

// As in "Confirmed by Z3 and by a checked proof."
std::string confirmation(const Guarantee& guarantee, const Counterexample& counterexample);

}  // namespace isoproof
