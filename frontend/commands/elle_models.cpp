#include "frontend/commands/elle_models.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>

#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/report/terminal.h"
#include "support/errors.h"

namespace isoproof::elle {
namespace {

using enum Level;

constexpr auto kModelNames =
    std::to_array<std::string_view>({"list-append", "rw-register", "closed-predicate",
                                     "cas-register", "mutex", "long-fork", "set", "set-full"});

struct Named {
  std::string_view name;
  Level level;
};

// The weakest level that surely forbids each anomaly.
constexpr auto kAnomalies = std::to_array<Named>({
    {"g0", read_uncommitted},
    {"duplicate-elements", read_uncommitted},
    {"cyclic-versions", read_uncommitted},
    {"g1", read_committed},
    {"g1a", read_committed},
    {"g1b", read_committed},
    {"g1c", read_committed},
    {"dirty-update", read_committed},
    {"future-read", read_committed},
    {"incompatible-order", read_committed},
    {"internal", read_committed},
    {"predicate-read-miss", read_committed},
    {"lost-update", cursor_stability},
    {"g-cursor", cursor_stability},
    {"g-single", parallel_snapshot_isolation},
    {"g-single-item", parallel_snapshot_isolation},
    {"g-nonadjacent", snapshot_isolation},
    {"g-nonadjacent-item", snapshot_isolation},
    {"gsi", snapshot_isolation},
    {"gsia", snapshot_isolation},
    {"gsib", snapshot_isolation},
    {"write-skew", serializable},
    {"g2", serializable},
    {"g2-item", repeatable_read},
});

std::optional<Level> find(std::span<const Named> table, std::string_view name) {
  for (const Named& row : table) {
    if (same_name(name, row.name)) return row.level;
  }
  return std::nullopt;
}

// People also write them as Clojure keywords.
std::vector<std::string_view> split_names(std::string_view list) {
  std::vector<std::string_view> names;
  for (std::size_t at = 0; (at = list.find_first_not_of(", :", at)) != std::string_view::npos;) {
    names.push_back(list.substr(at, list.find_first_of(", ", at) - at));
    at += names.back().size();
  }
  return names;
}

std::vector<std::string_view> known_models() {
  std::vector<std::string_view> known;
  for (std::size_t i = level_table().size(); i-- > 0;) {
    for (const std::string_view name : level_table()[i].elle.same_meaning) {
      if (!name.starts_with("pl-")) known.push_back(name);
    }
  }
  return known;
}

Level level_for(Model model, std::string_view name) {
  const auto is_name = [&](std::string_view known) { return equals_ignoring_case(name, known); };
  if (model >= Model::cas_register && is_name("linearizable")) return strict_serializable;
  for (const LevelInfo& level : level_table()) {
    if (std::ranges::any_of(level.elle.same_meaning, is_name)) return level.level;
    if (!is_name(level.elle.other_meaning)) continue;
    throw InputError(fmt::format(
        "the consistency model {} means something else in Elle than in isoproof. For isoproof's "
        "definition, run `isoproof check --level {}`",
        excerpt(name), level.name));
  }
  const std::vector<std::string_view> known = known_models();
  throw InputError(fmt::format(
      "isoproof has no level that means the same as the consistency model {}.{} It has {}",
      excerpt(name), did_you_mean(name, known),
      joined(std::vector<std::string>(known.begin(), known.end()))));
}

bool take_suffix(std::string_view& name, std::string_view suffix) {
  const std::size_t stem = name.size() - std::min(name.size(), suffix.size());
  if (!equals_ignoring_case(name.substr(stem), suffix)) return false;
  name = name.substr(0, stem);
  return true;
}

bool forbids(Model model, Level level, std::string_view anomaly) {
  const bool real_time = needs_real_time(level);
  // A Jepsen process does one thing at a time, so real time includes its order.
  const bool sessions = real_time || implies(level, strong_session_read_uncommitted);
  if (take_suffix(anomaly, "-realtime") && !real_time) return false;
  if (take_suffix(anomaly, "-process") && !sessions) return false;
  const std::optional<Level> needed = find(kAnomalies, anomaly);
  // On items, repeatable-read forbids all that serializable does.
  const bool has_scans = model == Model::closed_predicate || model >= Model::set;
  const bool is_of_items = !has_scans || take_suffix(anomaly, "-item");
  return needed && implies(level == repeatable_read && is_of_items ? serializable : level, *needed);
}

// Where no read saw a write: whether one transaction read a key that another wrote.
bool has_anti_dependency(const History& history) {
  const Groups<KeyId, TxnId> writers(history.key_count(), [&](const auto& emit) {
    for (const TxnId t : history.transactions()) {
      for (const Operation& op : history.ops(t)) {
        if (op.is_write() && history.status(t) != Status::aborted) emit(op.key(), t);
      }
    }
  });
  for (const TxnId t : history.transactions()) {
    for (const Operation& op : history.ops(t)) {
      const std::span<const TxnId> others = writers[op.key()];
      if (op.is_read() && !others.empty() && (others.front() != t || others.back() != t))
        return true;
    }
  }
  return false;
}

bool has_ordered_pair(const History& history, bool by_session, bool by_time) {
  IdVector<SessionId, bool> has_commit(history.session_count());
  std::optional<Time> first_end;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted) continue;
    if (by_session && has_commit[history.session(t)]) return true;
    if (by_time && first_end && first_end < history.start(t)) return true;
    if (history.status(t) != Status::committed) continue;
    has_commit[history.session(t)] = true;
    if (!first_end) first_end = history.end(t);
  }
  return false;
}

// Why the transaction is not of the model's workload, or nothing.
std::string_view misfit(const History& history, TxnId t, Model model) {
  const std::span<const Operation> ops = history.ops(t);
  if (model == Model::mutex) {
    const auto is_of_lock = [&](const Operation& op) {
      return !op.reads_list() && is_one_of(history.datum(op.value()).text(), "free held");
    };
    return std::ranges::all_of(ops, is_of_lock) ? "" : "is no acquire or release";
  }
  if (model >= Model::set) {
    const auto is_of_set = [&](const Operation& op) {
      const Datum::Kind kind = history.datum(op.value()).kind;
      return op.is_read() || kind == Datum::Kind::json || kind == Datum::Kind::null;
    };
    const bool fits =
        std::ranges::all_of(ops, is_of_set) && (ops.empty() || !history.is_list(ops[0].key()));
    return fits && (history.has_scans() || !jepsen::is_single_register(history))
               ? ""
               : "is no add or read of a set";
  }
  if (model != Model::closed_predicate && std::ranges::any_of(ops, &Operation::is_scan))
    return "has a predicate read, or reads a set";
  if (model == Model::cas_register) {
    return jepsen::is_register_operation(history, t) ? "" : "is not one read, write or cas";
  }
  for (const Operation& op : ops) {
    if (history.is_list(op.key())) {
      if (model != Model::list_append) return "uses a list, as in list-append";
    } else if (model == Model::list_append &&
               (op.is_write() || history.datum(op.value()) != Datum::null())) {
      return "uses a register, as in rw-register or cas-register";
    }
  }
  return {};
}

}  // namespace

Model parse_model(std::string_view name) {
  // Early releases of elle-cli put the checker's name in front, and had a register without cas.
  for (const std::string_view checker : {"elle-", "knossos-", "jepsen-"}) {
    if (equals_ignoring_case(name.substr(0, checker.size()), checker))
      name.remove_prefix(checker.size());
  }
  if (equals_ignoring_case(name, "register")) return Model::cas_register;
  // Maelstrom checks these two with set-full.
  if (is_one_of(name, "g-set broadcast")) return Model::set_full;
  for (std::size_t i = 0; i < kModelNames.size(); ++i) {
    if (equals_ignoring_case(name, kModelNames[i])) return static_cast<Model>(i);
  }
  const std::string way_forward = jepsen::way_forward_for(name);
  throw InputError(
      fmt::format("isoproof does not check the model {}; it checks {}.{}", excerpt(name),
                  joined(std::vector<std::string>(kModelNames.begin(), kModelNames.end())),
                  way_forward.empty() ? did_you_mean(name, kModelNames) : ' ' + way_forward));
}

void choose_workload(Model model, ReadOptions& reading) {
  reading.workload = model >= Model::set     ? JepsenWorkload::set
                     : model == Model::mutex ? JepsenWorkload::mutex
                                             : JepsenWorkload::reads_and_writes;
  reading.nil_is_no_set = model == Model::set;
}

std::string_view default_consistency_model(Model model) {
  return model == Model::long_fork ? "snapshot-isolation" : "strict-serializable";
}

std::string contradiction(const History& history, Model model) {
  if (model == Model::rw_register && jepsen::is_single_register(history)) {
    return "this is no rw-register history, but a cas-register one";
  }
  for (const TxnId t : history.transactions()) {
    const std::string_view cause = misfit(history, t, model);
    if (cause.empty()) continue;
    return fmt::format("line {}: this is no {} history: transaction {} {}", history.line(t),
                       kModelNames[static_cast<std::size_t>(model)], excerpt(history.name(t)),
                       cause);
  }
  return {};
}

bool has_empty_graph(const History& history, const Coverage& coverage, Model model,
                     std::span<const Guarantee> guarantees) {
  if (coverage.committed == 0) return true;
  if (model >= Model::cas_register || coverage.reads_of_others > 0) return false;
  const auto any_level = [&](bool Sensitivity::*order) {
    return std::ranges::any_of(
        guarantees, [&](const Guarantee& each) { return info(each.parts[0]).depends_on.*order; });
  };
  return !has_anti_dependency(history) &&
         !has_ordered_pair(history, any_level(&Sensitivity::sessions),
                           any_level(&Sensitivity::times));
}

std::vector<Level> levels_for(Model model, std::string_view consistency_models,
                              std::string_view anomalies) {
  std::vector<Level> levels;
  for (const std::string_view name : split_names(consistency_models)) {
    const Level level = level_for(model, name);
    if (std::ranges::count(levels, level) == 0) levels.push_back(level);
  }
  for (const std::string_view name : split_names(anomalies)) {
    if (std::ranges::any_of(levels, [&](Level level) { return forbids(model, level, name); }))
      continue;
    // Only G0 and G1 are each all that a level forbids. No execution has cyclic versions.
    if (!is_one_of(name, "g0 g1 cyclic-versions")) {
      throw InputError(fmt::format(
          "isoproof checks whole levels, and none of the consistency models given forbids the "
          "anomaly {}. Add one that does to --consistency-models",
          excerpt(name)));
    }
    levels.push_back(name.ends_with('1') ? read_committed : read_uncommitted);
  }
  if (levels.empty()) throw InputError("no consistency model and no anomaly is left to check");
  return levels;
}

}  // namespace isoproof::elle
