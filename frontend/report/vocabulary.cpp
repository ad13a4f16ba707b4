#include "frontend/report/vocabulary.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "evidence/words/wording.h"

namespace isoproof {

std::string_view to_string(Verdict verdict) {
  constexpr std::array<std::string_view, 3> kNames{"holds", "violated", "unknown"};
  return kNames[static_cast<std::size_t>(verdict)];
}

std::string_view to_string(Status status) {
  constexpr std::array<std::string_view, 3> kNames{"committed", "aborted", "unknown"};
  return kNames[static_cast<std::size_t>(status)];
}

Ink ink_of(Verdict verdict) {
  constexpr std::array kInks{Ink::good, Ink::bad, Ink::unsure};
  return kInks[static_cast<std::size_t>(verdict)];
}

std::string show_some(const History& history, std::span<const TxnId> transactions, Length length) {
  constexpr std::size_t kFitsALine = 8;
  const std::size_t most = length == Length::whole ? transactions.size() : kFitsALine;
  std::vector<std::string> names;
  for (const TxnId t : transactions.first(std::min(most, transactions.size()))) {
    names.push_back(show(history, t));
  }
  if (transactions.size() <= most) return joined(names);
  return fmt::format("{} and {} more", joined(names), with_commas(transactions.size() - most));
}

std::vector<std::string> indented_sentences(const Explanation& explanation) {
  std::vector<std::string> lines;
  lines.reserve(explanation.sentences.size());
  for (const Sentence& sentence : explanation.sentences) {
    lines.push_back(std::string(2 * sentence.depth, ' ').append(sentence.text));
  }
  return lines;
}

bool is_jepsen(const Report& report) {
  return !report.format.empty() && format_info(report.format).is_jepsen;
}

std::string place_of(const Report& report, TxnId transaction) {
  const History& history = *report.history;
  std::vector<std::string> parts;
  if (history.names_session(transaction)) {
    parts.push_back(fmt::format("{} {}", is_jepsen(report) ? "process" : "session",
                                show(history, history.session(transaction))));
  }
  if (!history.server(transaction).empty())
    parts.push_back(fmt::format("on {}", printable(history.server(transaction))));
  if (history.line(transaction) > 0) {
    parts.push_back(fmt::format("line {}", history.line(transaction)));
  }
  if (history.status(transaction) == Status::aborted) parts.emplace_back("aborted");
  if (history.status(transaction) == Status::unknown) parts.emplace_back("outcome unknown");
  return joined(parts);
}

std::string fault_title(const History& history, const Fault& fault) {
  return fmt::format("fault {} ({})", &fault - history.faults().data() + 1, printable(fault.name));
}

std::span<const OpId> operations_of(const History& history, const Counterexample& counterexample,
                                    TxnId transaction) {
  const IdRange<OpId> own = history.op_ids(transaction);
  return {std::ranges::lower_bound(counterexample.operations, OpId{own.first}),
          std::ranges::lower_bound(counterexample.operations, OpId{own.last})};
}

std::vector<SessionId> sessions_served(const History& history, const Witness::Part& part) {
  return part.sessions.empty() ? history.live_sessions() : part.sessions;
}

std::string confirmation(const Guarantee& guarantee, const Counterexample& counterexample) {
  std::vector<std::string> checks;
  if (counterexample.is_refuted_by_z3) checks.emplace_back("by Z3");
  if (counterexample.certificate) checks.emplace_back("by a checked proof");
  if (!counterexample.certificate && counterexample.is_refuted_by_kernel)
    checks.emplace_back("by a checked log of the search");
  if (checks.empty()) return "This rests on the definition alone.";
  return fmt::format("Confirmed {}{}.", joined(checks, " and "),
                     guarantee.is_classical() ? ", at its counterpart" : "");
}

}  // namespace isoproof
