#include "research/classical/classical.h"

#include <fmt/core.h>

#include <algorithm>

#include "research/classical/enumeration.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

using classical::Breach;
using classical::Read;
using classical::Versions;

void require_classical(const History& history, Level level) {
  if (info(level).family != Family::classical) {
    throw InternalError(fmt::format("{} is not a classical definition", info(level).name));
  }
  if (history.transaction_count() > kMaxClassicalTransactions) {
    throw Stopped(fmt::format("the classical definitions serve at most {} transactions",
                              kMaxClassicalTransactions));
  }
}

ReplayFailure tell(const History& history, std::optional<Level> level, const Breach& breach) {
  const TxnId culprit = breach.transactions.front();
  const std::string name = printable(history.name(culprit));
  const std::string key =
      breach.key == kNone<KeyId> ? "" : printable(to_string(history.datum(breach.key)));
  std::string cycle;
  for (const TxnId t : breach.transactions) cycle += printable(history.name(t)) + " -> ";
  cycle += name;
  return {culprit, level,
          fmt::format(fmt::runtime(breach.text), fmt::arg("transaction", name),
                      fmt::arg("key", key), fmt::arg("cycle", cycle))};
}

std::optional<Breach> find_misplaced(const History& history, std::span<const TxnId> order) {
  for (const TxnId t : history.transactions()) {
    const auto places = std::ranges::count(order, t);
    if (places > 1) return Breach{"The order holds {transaction} twice.", {t}};
    if (places == 1 && history.status(t) == Status::aborted) {
      return Breach{"The order holds {transaction}, which aborted.", {t}};
    }
    if (places == 0 && history.status(t) == Status::committed) {
      return Breach{"The order lacks {transaction}, which committed.", {t}};
    }
  }
  return std::nullopt;
}

bool is_possible(const Versions& versions, std::span<const TxnId> order, const ReadChoice& choice) {
  const auto read = std::ranges::lower_bound(versions.reads(), choice.read, {}, &Read::op);
  return read != versions.reads().end() && read->op == choice.read &&
         std::ranges::count(read->sources, choice.writer) > 0 &&
         (choice.writer == kInitialState || std::ranges::count(order, choice.writer) > 0);
}

}  // namespace

std::optional<Execution> find_classical_execution(const History& history, Level level,
                                                  const Deadline& deadline) {
  require_classical(history, level);
  return classical::search_executions(Versions(history), level, deadline);
}

std::optional<ReplayFailure> check_classical_execution(const History& history, Level level,
                                                       const Execution& execution,
                                                       const Deadline& deadline) {
  require_classical(history, level);
  const auto is_foreign = [&](TxnId t) { return index(t) >= history.transaction_count(); };
  if (std::ranges::any_of(execution.order, is_foreign)) {
    return ReplayFailure{.message = "The order holds a transaction that the history lacks."};
  }
  if (const auto breach = find_misplaced(history, execution.order)) {
    return tell(history, std::nullopt, *breach);
  }
  const Versions versions(history);
  for (const ReadChoice& choice : execution.choices) {
    if (is_possible(versions, execution.order, choice)) continue;
    return ReplayFailure{.message = "A read is said to see a write that it cannot have seen."};
  }
  const auto breach = classical::search_sources(versions, level, execution, deadline);
  return breach ? std::optional(tell(history, level, *breach)) : std::nullopt;
}

}  // namespace isoproof
