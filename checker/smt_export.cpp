// Gives the points and constraints readable names, for to_smtlib().
#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "checker/refinement_loop.h"
#include "checker/subject.h"
#include "checker/verdicts.h"
#include "solver/smtlib.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

// Other characters become %XX, which keeps distinct names distinct.
std::string symbol_part(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    const bool plain = byte < 0x80 && (std::isalnum(byte) != 0 || c == '_' || c == '-');
    result += plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return result;
}

std::string point_name(const Encoding& encoding, PointId point) {
  const PointInfo& info = encoding.points[point];
  if (info.role == Role::boundary) return "end";
  const std::string owner = symbol_part(encoding.history.name(info.transaction));
  const std::uint32_t number =
      index(info.operation) - encoding.history.op_ids(info.transaction).first + 1;
  switch (info.role) {
    case Role::commit:
      return fmt::format("commit.{}", owner);
    case Role::snapshot:
      return fmt::format("snapshot.{}", owner);
    case Role::read:
      return fmt::format("read.{}.op{}", owner, number);
    case Role::source:
      return fmt::format("source.{}.op{}.{}", owner, number, index(point));
    case Role::option:
      return fmt::format("option.{}.op{}.{}", owner, number, index(point));
    case Role::boundary:
    case Role::link:
      break;
  }
  return fmt::format("before.{}.{}", owner, index(point));
}

std::string_view describe(Rule rule) {
  switch (rule) {
    case Rule::impossible_read:
      return "no state explains this read";
    case Rule::reads_from:
      return "the write that it saw comes first";
    case Rule::not_overwritten:
      return "no other write comes in between";
    case Rule::no_lost_update:
      return "it saw the write that its transaction replaces";
    case Rule::append_order:
      return "the list orders its appends";
    case Rule::append_not_seen:
      return "appends that the list lacks come later";
    case Rule::incompatible_lists:
      return "another read returned an incompatible list";
    case Rule::read_before_commit:
      return "it takes place before the commit";
    case Rule::reads_move_forward:
      return "it takes place after the previous read";
    case Rule::no_write_conflict:
      return "nobody else writes the key between snapshot and commit";
    case Rule::snapshot_before_commit:
      return "the snapshot comes before the commit";
    case Rule::session_order:
      return "session order";
    case Rule::real_time:
      return "real-time order";
    case Rule::read_my_writes:
      return "it follows its session's writes";
    case Rule::monotonic_reads:
      return "it follows what its session read";
    case Rule::monotonic_writes:
      return "a session's writers keep their order";
    case Rule::writes_follow_reads:
      return "a writer follows what its session read";
    case Rule::must_see:
      break;
  }
  return "it must see a writer that its transaction depends on";
}

std::string comment(const Encoding& encoding, solver::Reason reason) {
  const History& history = encoding.history;
  const Rule rule = rule_of(reason);
  if (rule != Rule::must_see && !is_about_operation(rule)) {
    return fmt::format("{}: {}", printable(history.name(TxnId{reason.subject})), describe(rule));
  }
  const OpId o =
      rule == Rule::must_see ? encoding.lemmas[reason.subject].read : OpId{reason.subject};
  const Operation& op = history.op(o);
  const std::string what = op.is_scan() ? "scan"
                                        : fmt::format("{} of {}", op.is_read() ? "read" : "write",
                                                      to_json(history.datum(op.key())));
  return fmt::format("{}, {} (operation {}): {}",
                     printable(history.name(history.transaction_of(o))), what,
                     history.place_in_file(o) + 1, describe(rule));
}

// `prefix` keeps the points of different executions apart.
std::string execution_text(const Subject& subject, const Guarantee& guarantee,
                           std::span<const SessionId> tested, const std::string& prefix,
                           const CheckOptions& options) {
  Encoding encoding =
      encode(subject.sources(), subject.likely_order(), guarantee, tested, options.deadline);
  const auto has_options = [](const RepeatedRead& read) { return !read.options.empty(); };
  if (encoding.demands.anywhere().has_any(kVisibility) ||
      std::ranges::any_of(encoding.repeated_reads, has_options)) {
    // The lemmas that decide the problem are found by solving it.
    refine_fully(encoding, options.engine, options.deadline);
  }
  const solver::Names names{[&](PointId point) { return prefix + point_name(encoding, point); },
                            [&](solver::Reason reason) { return comment(encoding, reason); }};
  return solver::to_smtlib(encoding.problem, names, options.deadline);
}

}  // namespace

std::string to_smtlib(const History& history, const Guarantee& guarantee,
                      const CheckOptions& options) {
  if (guarantee.is_classical()) {
    throw InputError(
        fmt::format("{} is decided by search and has no SMT-LIB form", guarantee.name()));
  }
  std::string text = fmt::format(
      "; Satisfiable exactly if the history satisfies {}.\n"
      "; Each constant is a place in the execution order. A place after `end` means left out.\n"
      "(set-logic QF_IDL)\n",
      guarantee.name());
  const SubHistories parts(history);
  const Subject subject(parts, options.deadline);
  if (guarantee.per_session()) {
    for (const SessionId session : history.live_sessions()) {
      text += fmt::format("\n; The execution of session {}\n", printable(history.name(session)));
      text +=
          execution_text(subject, guarantee, {&session, 1},
                         fmt::format("session.{}.", symbol_part(history.name(session))), options);
    }
  } else {
    text += execution_text(subject, guarantee, {}, "", options);
  }
  return text + "(check-sat)\n";
}

}  // namespace isoproof
