#include "frontend/report/advice.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/report/ranking.h"
#include "frontend/report/terminal.h"
#include "frontend/report/vocabulary.h"

namespace isoproof {
namespace {

bool has_session_order(const History& history) {
  return history.session_count() < history.transaction_count();
}

bool repeats_values(const History& history) {
  IdVector<ValueId, bool> written(history.value_count());
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!op.writes_register()) continue;
    if (written[op.value()]) return true;
    written[op.value()] = true;
  }
  return false;
}

// Whether a guarantee that names `level` holds, while `expected` is not known to.
bool holds_without(const Report& report, Level level, Level expected) {
  const auto names_level = [&](const Finding& finding) {
    return finding.result.verdict == Verdict::holds && finding.result.guarantee.has(level);
  };
  return std::ranges::any_of(report.findings, names_level) && !known_to_hold(report, expected);
}

void note_session_order(const Report& report, std::vector<std::string>& notes) {
  using enum Level;
  if (!has_session_order(*report.history)) return;
  for (const auto& [plain, strong] : {std::pair{serializable, strong_session_serializable},
                                      {snapshot_isolation, strong_session_snapshot_isolation}}) {
    if (!known_to_hold(report, plain) || !holds_without(report, plain, strong)) continue;
    notes.push_back(fmt::format(
        "{} ignores session order, so a client that misses its own earlier write passes it. What "
        "Cobra, PolySI, dbcop and VeriStrong check under that name is {}.",
        info(plain).name, info(strong).name));
    return;
  }
}

void note_own_executions(const Report& report, std::vector<std::string>& notes) {
  for (const Finding& finding : report.findings) {
    const Guarantee& guarantee = finding.result.guarantee;
    if (finding.result.verdict != Verdict::holds || !guarantee.per_session()) continue;
    for (const Level part : guarantee.parts) {
      if (info(part).family == Family::session_test || known_to_hold(report, part)) continue;
      notes.push_back(
          fmt::format("{} does not imply {}: each session has an execution of its own. "
                      "--single-execution asks for one that serves all.",
                      guarantee.name(), info(part).name));
      return;
    }
  }
}

void note_weaker_violations(const Report& report, std::vector<std::string>& notes) {
  for (const Finding& finding : report.findings) {
    if (!finding.weaker) continue;
    const std::string level = finding.result.weaker->guarantee.name();
    const std::string note = fmt::format(
        "The weaker {0} is violated too: {1} among {2}. --level {0} explains it.", level,
        anomaly_title(*finding.weaker), show_some(*report.history, finding.weaker->culprits));
    if (std::ranges::count(notes, note) == 0) notes.push_back(note);
  }
}

void note_rows_returned_twice(const Report& report, std::vector<std::string>& notes) {
  const History& history = *report.history;
  for (const Finding& finding : report.findings) {
    const OpId read =
        finding.explanations.empty() ? kNone<OpId> : finding.explanations[0].failing_read;
    if (read == kNone<OpId> || !history.op(read).is_row()) continue;
    for (const OpId other : history.rows_of_scan(history.scan_of(read))) {
      if (other == read || history.op(other).key() != history.op(read).key()) continue;
      notes.push_back(fmt::format(
          "A scan of {} returned key {} twice. PostgreSQL's repeatable read does that when a "
          "transaction inserts a key "
          "that another deleted after its snapshot was taken: it then sees the old row beside its "
          "own.",
          show(history, history.transaction_of(read)), show(history, history.op(read).key())));
      return;
    }
  }
}

void note_faults(const Report& report, std::vector<std::string>& notes) {
  const History& history = *report.history;
  const Finding* finding = history.faults().empty() ? nullptr : simplest_failing(report);
  if (finding == nullptr) return;
  const std::span<const TxnId> culprits = finding->explanations.front().culprits;
  const auto any_culprit = [&](const auto& test) { return std::ranges::any_of(culprits, test); };
  const auto is_amid_them = [&](const Fault& fault) {
    return any_culprit([&](TxnId t) { return history.end(t) >= fault.start; }) &&
           any_culprit([&](TxnId t) {
             return history.start(t) && (!fault.end || history.start(t) <= fault.end);
           });
  };
  constexpr std::size_t kMostNamed = 3;
  std::vector<std::string> titles;
  for (const Fault& fault : history.faults()) {
    if (titles.size() > kMostNamed) break;
    if (is_amid_them(fault))
      titles.push_back(titles.size() < kMostNamed ? fault_title(history, fault) : "and more");
  }
  if (!titles.empty())
    notes.push_back(fmt::format("Between the first and the last of {} came {}.",
                                show_some(history, culprits), joined(titles)));
}

// A survey shows how the two differ.
void note_repeatable_read(const Report& report, std::vector<std::string>& notes) {
  const auto names_it = [](const Finding& finding) {
    return finding.result.guarantee.has(Level::repeatable_read);
  };
  if (report.survey || std::ranges::none_of(report.findings, names_it)) return;
  notes.emplace_back(
      "repeatable-read is Adya's PL-2.99: it allows phantoms, and forbids write skew on items. "
      "What PostgreSQL calls repeatable read is snapshot-isolation.");
}

std::string ways_to_go_faster(const History& history) {
  std::vector<std::string> ways{"a longer --timeout", "a shorter history"};
  if (repeats_values(history)) ways.emplace_back("writing no value twice to a key");
  if (!has_session_order(history)) ways.emplace_back("recording each transaction's session");
  if (!history.has_times()) ways.emplace_back("recording start and end times");
  if (!history.commit_timestamp(TxnId{0})) {
    ways.emplace_back("recording the database's commit timestamps, as a hint for the order");
  }
  return fmt::format("What would help: {}.", joined(ways, "; "));
}

}  // namespace

std::vector<std::string> diagnoses(const Report& report) {
  std::vector<std::string> notes = report.likely_causes;
  if (report.history) note_rows_returned_twice(report, notes);
  return notes;
}

std::vector<std::string> surprises(const Report& report) {
  std::vector<std::string> notes = diagnoses(report);
  if (!report.history) return notes;

  note_faults(report, notes);
  note_weaker_violations(report, notes);
  note_repeatable_read(report, notes);
  note_session_order(report, notes);
  note_own_executions(report, notes);
  if (holds_without(report, Level::causal, Level::transactional_causal)) {
    notes.emplace_back(
        "causal lets sessions disagree on the order of concurrent writes, and lets a transaction "
        "see half of another. transactional-causal, which AWDIT and Plume call causal, allows "
        "neither.");
  }
  if (holds_without(report, Level::sequential, Level::read_atomic)) {
    notes.emplace_back("sequential does not make a transaction's reads atomic; read-atomic does.");
  }
  return notes;
}

std::string remedy(const Report& report, const Result& result) {
  if (result.reason == "timeout") {
    if (report.history) return ways_to_go_faster(*report.history);
    return "Time ran out while reading the history. A longer --timeout would help.";
  }
  if (result.reason == "out of memory") {
    return "What would help: a larger --max-memory or machine; fewer --jobs; one --level at a "
           "time; a shorter history.";
  }
  if (result.reason.starts_with("internal error")) {
    return "This is a bug in isoproof: please report it with the history. --engine smt may decide.";
  }
  return {};
}

}  // namespace isoproof
