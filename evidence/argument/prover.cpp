// Derives what is forced, round by round, so that the first contradiction is a shallow one. Only
// where nothing more is forced does it split into cases. This is DPLL with look-ahead and without
// learning, which would make the proof impossible to tell.
#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <tuple>

#include "evidence/argument/known_facts.h"
#include "evidence/argument/proof.h"
#include "support/tuning.h"

namespace isoproof::proving {
namespace {

using namespace tuning::evidence;

// How readily a person would draw a conclusion. A round draws only the readiest on offer.
enum class Appeal : std::uint8_t { natural, by_elimination, backwards };

Appeal appeal_of(const Clause& clause, Precedence denied) {
  if (clause.is_choice()) return Appeal::by_elimination;
  if (clause.rule == Rule::must_see) return Appeal::backwards;
  const bool natural = denied == clause.premises.back() || is_condition(denied);
  return natural ? Appeal::natural : Appeal::backwards;
}

// Where all premises hold, denying the last gives a cycle, the form that people know.
bool closes_cycle(const Clause& clause) {
  return clause.rule != Rule::must_see && !clause.premises.empty() &&
         !is_condition(clause.premises.back());
}

// What a client saw is the best evidence, and clocks are the last resort.
std::uint32_t weight_of(const Clause& clause) {
  if (clause.is_obvious()) return 1;
  if (clause.rule == Rule::reads_from) return 20;
  if (clause.rule == Rule::append_order) return 21;
  if (clause.rule == Rule::real_time) return 24;
  return clause.is_temporal() ? 23 : 22;
}

std::size_t length_of(const Clause& clause) {
  if (clause.is_fault()) return clause.premises.size();
  return 1 + clause.premises.size() + (clause.lemma != nullptr ? clause.lemma->path.size() : 0);
}

class Prover {
 public:
  Prover(const Clauses& clauses, const Deadline& deadline)
      : clauses_(clauses), budget_(deadline), known_(clauses, proof_, budget_) {}

  std::optional<Proof> prove() && {
    State state;
    for (const ClauseId c : ids<ClauseId>(clauses_.all.size())) state.open.push_back(c);
    std::optional<Argument> root = refute(std::move(state), 0);
    if (!root) return std::nullopt;
    proof_.root = std::move(*root);
    return std::move(proof_);
  }

 private:
  struct State {
    // The clauses none of whose premises is known to be false.
    std::vector<ClauseId> open;
    std::uint32_t round = 0;
  };
  // A clause whose premises all hold, or else a cycle through a fact from `first_fact` on.
  struct Conflict {
    ClauseId clause = kNone<ClauseId>;
    std::size_t first_fact = 0;
  };
  struct Round {
    std::array<std::vector<Fact>, 3> by_appeal;
    ClauseId broken = kNone<ClauseId>;
  };
  struct Split {
    ClauseId choice = kNone<ClauseId>;
    std::vector<Precedence> cases;
  };

  bool is_settled(Precedence p) const { return known_.holds(p) || known_.holds(opposite(p)); }

  // Notes what the clause forces. Returns whether it is satisfied for good.
  bool examine(ClauseId id, const State& state, Round& round) const {
    const Clause& clause = clauses_.all[id];
    const Precedence* denied = nullptr;
    std::size_t unsettled = 0;
    for (const Precedence& premise : clause.premises) {
      if (known_.holds(opposite(premise))) return true;
      if (known_.holds(premise)) continue;
      denied = &premise;
      ++unsettled;
    }
    if (unsettled == 0 && !closes_cycle(clause)) {
      if (round.broken == kNone<ClauseId> ||
          length_of(clause) < length_of(clauses_.all[round.broken])) {
        round.broken = id;
      }
    } else if (unsettled <= 1) {
      if (denied == nullptr) denied = &clause.premises.back();
      round.by_appeal[static_cast<std::size_t>(appeal_of(clause, *denied))].push_back(
          {opposite(*denied), id, weight_of(clause) + 30 * state.round, known_.size()});
    }
    return false;
  }

  // Where several overwrites rule out one source of a read, the one that rules out the most sources
  // becomes the lightest, so that they can be told together.
  void favour_common_overwrites(std::vector<Fact>& facts) const {
    std::map<std::pair<OpId, TxnId>, std::uint32_t> counts;
    std::vector<std::pair<Fact*, const std::uint32_t*>> exclusions;
    std::uint32_t most = 0;
    for (Fact& fact : facts) {
      const Clause& clause = clauses_.all[fact.clause];
      if (fact.order.earlier != kEnd || clause.rule != Rule::not_overwritten) continue;
      std::uint32_t& count = counts[{clause.operation, clause.second}];
      most = std::max(most, ++count);
      exclusions.emplace_back(&fact, &count);
    }
    for (const auto& [fact, count] : exclusions) fact->weight += most - *count;
  }

  std::optional<Conflict> propagate(State& state) {
    for (;; ++state.round) {
      budget_.spend(4 * state.open.size());
      Round round;
      std::erase_if(state.open, [&](ClauseId id) { return examine(id, state, round); });
      if (round.broken != kNone<ClauseId>) return Conflict{round.broken};
      auto* const facts =
          std::ranges::find_if(round.by_appeal, [](const auto& some) { return !some.empty(); });
      if (facts == round.by_appeal.end()) return std::nullopt;
      favour_common_overwrites(*facts);
      const std::size_t first = known_.size();
      known_.add(*facts);
      const auto on_cycle = [&](const Fact& fact) { return known_.holds(opposite(fact.order)); };
      if (std::ranges::any_of(*facts, on_cycle)) return Conflict{kNone<ClauseId>, first};
    }
  }

  // An option is left to its choice, and any other clause is split on its first open premise.
  std::vector<Split> possible_splits(const State& state) const {
    std::vector<Split> splits;
    std::set<std::pair<PointId, PointId>> seen;
    for (const ClauseId id : state.open) {
      const Clause& clause = clauses_.all[id];
      const auto open =
          std::ranges::find_if_not(clause.premises, [&](Precedence p) { return is_settled(p); });
      if (clause.is_choice() && open->earlier == kEnd) {
        splits.push_back({id, {}});
        for (const Precedence p : clause.premises) {
          if (!is_settled(p)) splits.back().cases.push_back(opposite(p));
        }
      } else if (clauses_.points[open->earlier].role != Role::option) {
        const Precedence p =
            is_condition(*open) || open->earlier < open->later ? *open : opposite(*open);
        if (seen.emplace(p.earlier, p.later).second)
          splits.push_back({kNone<ClauseId>, {p, opposite(p)}});
      }
    }
    std::ranges::stable_sort(splits, {}, [](const Split& split) { return split.cases.size(); });
    if (splits.size() > kMostSplitsTried) splits.resize(kMostSplitsTried);
    return splits;
  }

  // The best split leaves the fewest cases that need splitting again.
  std::optional<Split> best_split(const State& state) {
    const KnownFacts::Mark mark = known_.mark();
    std::optional<Split> best;
    std::tuple<std::size_t, std::size_t, std::size_t> best_cost;
    for (Split& split : possible_splits(state)) {
      std::size_t undecided = 0;
      std::size_t left = 0;
      for (const Precedence supposed : split.cases) {
        State inner = state;
        known_.suppose(supposed);
        if (!propagate(inner)) {
          ++undecided;
          left += inner.open.size();
        }
        known_.undo(mark);
      }
      const std::tuple cost{undecided, left, split.cases.size()};
      if (best && cost >= best_cost) continue;
      best = std::move(split);
      best_cost = cost;
      if (undecided == 0) break;
    }
    return best;
  }

  std::optional<Argument> refute(State state, unsigned depth) {
    if (const std::optional<Conflict> conflict = propagate(state)) {
      if (conflict->clause != kNone<ClauseId>)
        return Argument{.by = known_.infer(conflict->clause)};
      return Argument{.cycle = known_.lightest_cycle(conflict->first_fact)};
    }
    if (depth == kDeepestCase) throw Stopped("too many cases");
    const std::optional<Split> split = best_split(state);
    if (!split) return std::nullopt;

    const KnownFacts::Mark mark = known_.mark();
    Argument argument;
    for (const Precedence supposed : split->cases) {
      known_.suppose(supposed);
      std::optional<Argument> inner = refute(state, depth + 1);
      const StepId supposition = known_[mark.facts].step;
      known_.undo(mark);
      // A case that does without its supposition settles them all.
      if (!inner || !std::ranges::binary_search(steps_under(proof_, *inner), supposition)) {
        return inner;
      }
      inner->supposition = supposition;
      argument.cases.push_back(std::move(*inner));
    }
    if (split->choice != kNone<ClauseId>) argument.by = known_.infer(split->choice);
    return argument;
  }

  const Clauses& clauses_;
  Proof proof_;
  Budget budget_;
  KnownFacts known_;
};

}  // namespace

std::optional<Proof> find_proof(const Clauses& clauses, const Deadline& deadline) {
  return Prover(clauses, deadline).prove();
}

}  // namespace isoproof::proving
