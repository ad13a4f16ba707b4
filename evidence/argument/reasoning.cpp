#include "evidence/argument/reasoning.h"

#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::proving {
namespace {

using namespace tuning::evidence;

std::vector<OpId> reads_with_rivals(const Reasoning& reasoning) {
  std::vector<OpId> reads;
  for (const RivalGroup& group : reasoning.focus.groups) {
    if (difference_of(group.members, reasoning.focus.transactions).empty()) continue;
    reads.push_back(reasoning.part.in_part(group.read));
  }
  return reads;
}

Reasoning::Kind argue_by_clauses(Reasoning& reasoning, const Deadline& deadline) try {
  using enum Reasoning::Kind;
  if (reasoning.focus.transactions.size() > kMostTransactionsArgued) return none;
  const Sources& sources = *reasoning.sources;
  std::optional<Failure> failure = find_failure(sources, reasoning.guarantee, deadline);
  if (!failure) return satisfiable;
  reasoning.clauses = restate(reasoning.failure.emplace(std::move(*failure)).encoding);
  std::optional<Proof> found = find_proof(reasoning.clauses, deadline);
  if (!found) return satisfiable;
  reasoning.proof = std::move(*found);
  return proof;
} catch (const Stopped&) {
  // Out of time, or the proof is too long to find.
  return Reasoning::Kind::none;
}

Reasoning::Kind argue(Reasoning& reasoning, const Deadline& deadline) try {
  using enum Reasoning::Kind;
  if (reasoning.focus.sourceless != kNone<OpId>) return sourceless_read;
  const Sources& sources = reasoning.sources.emplace(reasoning.part.history, deadline);
  reasoning.returning_value =
      find_returning_value(sources, reasoning.guarantee, reads_with_rivals(reasoning));
  if (reasoning.returning_value) return returning_value;
  if (const Reasoning::Kind kind = argue_by_clauses(reasoning, deadline); kind != none) return kind;
  reasoning.circular_values = find_circular_values(sources, reasoning.guarantee, deadline);
  return reasoning.circular_values ? circular_values : none;
} catch (const Stopped&) {
  return Reasoning::Kind::none;
}

Reasoning::Kind argue_by_counting(Reasoning& reasoning, const Deadline& deadline) try {
  reasoning.shortage = find_shortage(reasoning.sources.emplace(reasoning.part.history, deadline),
                                     reasoning.guarantee, deadline);
  return reasoning.shortage ? Reasoning::Kind::shortage : Reasoning::Kind::none;
} catch (const Stopped&) {
  return Reasoning::Kind::none;
}

}  // namespace

Guarantee argued_level(const Guarantee& guarantee) {
  return guarantee.is_classical() ? Guarantee{{*info(guarantee.parts.front()).counterpart}}
                                  : guarantee;
}

Focus with_rivals(const SubHistories& parts, const Counterexample& counterexample) {
  const std::vector<TxnId>& members = counterexample.transactions;
  return {members, counterexample.operations.empty()
                       ? parts.surviving(members)
                       : parts.surviving(members, counterexample.operations)};
}

std::shared_ptr<const Reasoning> find_reasoning(const SubHistories& parts,
                                                const Guarantee& guarantee,
                                                const Counterexample& counterexample,
                                                const Deadline& deadline) {
  const auto about = [&](Focus focus) {
    auto reasoning = std::make_shared<Reasoning>(parts, argued_level(guarantee), std::move(focus));
    reasoning->kind = argue(*reasoning, deadline);
    return reasoning;
  };
  const Focus all = with_rivals(parts, counterexample);
  auto counting = std::make_shared<Reasoning>(parts, argued_level(guarantee), all);
  counting->kind = argue_by_counting(*counting, deadline);
  if (counting->shortage && counting->shortage->reads.size() > kMostTakersByCases &&
      counterexample.minimal)
    return counting;
  auto reasoning = about(without_rivals(parts, guarantee, all.transactions, all.operations));
  // A rival of one read may be what overwrote the source of another.
  const bool needs_rivals = reasoning->kind == Reasoning::Kind::satisfiable &&
                            reasoning->focus.transactions != all.transactions;
  if (needs_rivals) reasoning = about(all);
  return reasoning->kind == Reasoning::Kind::none && counting->shortage ? counting : reasoning;
}

}  // namespace isoproof::proving
