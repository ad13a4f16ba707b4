#include "tests/properties/evidence.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>
#include <set>

#include "kernel/replay.h"
#include "model/sub_history.h"
#include "research/brute_force/brute_force.h"

namespace isoproof::tests {
namespace {

constexpr std::size_t kMostForBruteForce = 7;

// Past brute force, a "holds" is replayed, and a "violated" is best heard from plain Z3.
bool decide(const History& part, const Guarantee& guarantee, Engine engine) {
  if (part.transaction_count() > kMostForBruteForce) return holds(part, guarantee, {engine});
  return search_by_brute_force(part, guarantee).has_value();
}

template <typename Item>
bool ascends(const std::vector<Item>& items) {
  return std::ranges::adjacent_find(items, std::greater_equal{}) == items.end();
}

std::string flaw_of(const History& history, const SubHistories& parts, const Guarantee& guarantee,
                    const Counterexample& found) {
  const auto is_a_members = [&](OpId o) {
    return std::ranges::binary_search(found.transactions, history.transaction_of(o));
  };
  if (!ascends(found.transactions) || !ascends(found.operations))
    return "is not in ascending order";
  if (!std::ranges::all_of(found.operations, is_a_members)) return "has an outsider's operation";
  if (found.confirmed_by().empty()) return "is not confirmed";
  if (!found.minimal) return "does not claim to be minimal";
  if (decide(parts.of(found.transactions).history, guarantee, Engine::plain))
    return "is no violation";
  if (decide(parts.of(found.transactions, found.operations).history, guarantee, Engine::plain)) {
    return "is no violation once stripped to its operations";
  }
  for (const TxnId t : found.transactions) {
    std::vector<TxnId> rest = found.transactions;
    std::erase(rest, t);
    if (!decide(parts.of(rest).history, guarantee, Engine::automatic)) {
      return "is still a violation without " + std::string(history.name(t));
    }
  }
  return {};
}

testing::AssertionResult violation_is_proven(const History& history, const Result& result) {
  if (result.counterexamples.empty()) return testing::AssertionFailure() << "no counterexample";
  const SubHistories parts(history);
  std::set<std::vector<TxnId>> seen;
  for (const Counterexample& found : result.counterexamples) {
    const std::string flaw = seen.insert(found.transactions).second
                                 ? flaw_of(history, parts, result.guarantee, found)
                                 : "is given twice";
    if (flaw.empty()) continue;
    testing::AssertionResult failure = testing::AssertionFailure() << "the counterexample ";
    for (const TxnId t : found.transactions) failure << history.name(t) << " ";
    return failure << flaw;
  }
  return testing::AssertionSuccess();
}

}  // namespace

testing::AssertionResult is_proven(const History& history, const Result& result, bool holds) {
  if (result.verdict == Verdict::unknown) {
    return testing::AssertionFailure() << "the verdict is unknown: " << result.reason;
  }
  if (result.statistics.faults > 0)
    return testing::AssertionFailure() << "a method broke down, or the kernel rejected its log";
  if (holds != (result.verdict == Verdict::holds)) {
    return testing::AssertionFailure()
           << "the verdict should be " << (holds ? "holds" : "violated");
  }
  if (!holds) return violation_is_proven(history, result);
  if (!result.witness) return testing::AssertionFailure() << "no witness";
  if (const auto failure = replay(history, result.guarantee, *result.witness)) {
    return testing::AssertionFailure() << "the witness fails: " << failure->message;
  }
  return testing::AssertionSuccess();
}

CheckOptions unhurried(CheckOptions options) {
  options.evidence_seconds = solver::kForever;
  return options;
}

CheckOptions with_only(Method method) {
  CheckOptions options = unhurried();
  for (std::size_t i = 0; i < kMethodNames.size(); ++i) {
    if (static_cast<Method>(i) != method) options.without.add(static_cast<Method>(i));
  }
  return options;
}

CheckOptions random_options(Dice& dice) {
  CheckOptions options =
      unhurried({.max_counterexamples = dice.one_in(4) ? dice.between(2, 3) : 1});
  if (dice.one_in(2)) options.patience = dice.pick(std::array{0.0, 0.001, 0.001, 0.01, 0.1});
  return options;
}

std::string recipe(const History& history, const Guarantee& guarantee,
                   const CheckOptions& options) {
  return fmt::format(
      "with patience {}:\nisoproof check - {} --engine {} --max-anomalies {} <<'END'\n{}END",
      options.patience, flags_of(guarantee), options.engine == Engine::smt ? "smt" : "auto",
      options.max_counterexamples, lines_of(history));
}

}  // namespace isoproof::tests
