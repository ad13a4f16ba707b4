#include "evidence/argument/known_facts.h"

#include <algorithm>
#include <limits>
#include <queue>
#include <utility>

#include "support/tuning.h"

namespace isoproof::proving {

using namespace tuning::evidence;

void Budget::spend(std::size_t work) {
  if ((spent_ + work) / kWorkBetweenClocks != spent_ / kWorkBetweenClocks) deadline_.check();
  spent_ += work;
  if (spent_ > kMostWork) throw Stopped("too long a proof");
}

KnownFacts::KnownFacts(const Clauses& clauses, Proof& proof, Budget& budget)
    : clauses_(clauses),
      proof_(proof),
      budget_(budget),
      words_((clauses.points.size() + 63) / 64),
      closure_(clauses.points.size() * words_, 0),
      leaving_(clauses.points.size()) {
  std::vector<Fact> given;
  for (const PointId p : ids<PointId>(clauses.points.size())) {
    const Point& point = clauses.points[p];
    if (point.optional || point.role == Role::boundary || point.role == Role::link) continue;
    given.push_back({{p, kEnd}});
  }
  add(given);
}

void KnownFacts::add(std::span<const Fact> facts) {
  for (const Fact& fact : facts) {
    leaving_[fact.order.earlier].push_back(facts_.size());
    facts_.push_back(fact);
  }
  if (facts.size() > kMostAddedSingly) return close();
  for (const Fact& fact : facts) {
    if (holds(fact.order)) continue;
    budget_.spend(leaving_.size());
    const auto [earlier, later] = fact.order;
    for (const PointId p : ids<PointId>(leaving_.size())) {
      if ((p == earlier || holds({p, earlier})) && !holds({p, later})) inherit({p, later});
    }
  }
}

bool KnownFacts::inherit(Precedence order) {
  budget_.spend(1 + words_ / 4);
  std::uint64_t* row = &closure_[index(order.earlier) * words_];
  const std::uint64_t* other = &closure_[index(order.later) * words_];
  std::uint64_t gained = holds(order) ? 0 : 1;
  row[index(order.later) / 64] |= std::uint64_t{1} << index(order.later) % 64;
  for (std::size_t i = 0; i < words_; ++i) {
    gained |= other[i] & ~row[i];
    row[i] |= other[i];
  }
  return gained != 0;
}

// Depth first, so that one pass settles everything unless there is a cycle.
void KnownFacts::close() {
  for (bool changed = true; std::exchange(changed, false);) {
    IdVector<PointId, bool> visited(leaving_.size(), false);
    for (const PointId p : ids<PointId>(leaving_.size())) changed |= close_from(p, visited);
  }
}

bool KnownFacts::close_from(PointId point, IdVector<PointId, bool>& visited) {
  if (visited[point]) return false;
  visited[point] = true;
  bool changed = false;
  for (const std::size_t place : leaving_[point]) {
    changed |= close_from(facts_[place].order.later, visited);
    changed |= inherit(facts_[place].order);
  }
  return changed;
}

KnownFacts::Mark KnownFacts::mark() const { return {facts_.size(), closure_}; }

void KnownFacts::undo(const Mark& mark) {
  budget_.spend(closure_.size() / 4);
  closure_ = mark.closure;
  for (; facts_.size() > mark.facts; facts_.pop_back()) {
    leaving_[facts_.back().order.earlier].pop_back();
  }
}

KnownFacts::Path KnownFacts::lightest_path(Precedence order, std::size_t basis) const {
  using Entry = std::pair<std::uint64_t, PointId>;
  IdVector<PointId, std::uint64_t> distance(leaving_.size(),
                                            std::numeric_limits<std::uint64_t>::max());
  IdVector<PointId, std::size_t> arrival(leaving_.size());
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  distance[order.earlier] = 0;
  for (queue.emplace(0, order.earlier); queue.top().second != order.later;) {
    const auto [reached, at] = queue.top();
    queue.pop();
    if (reached > distance[at]) continue;
    budget_.spend(1 + leaving_[at].size() / 2);
    for (const std::size_t place : leaving_[at]) {
      if (place >= basis) break;
      const PointId next = facts_[place].order.later;
      if (reached + facts_[place].weight >= distance[next]) continue;
      distance[next] = reached + facts_[place].weight;
      arrival[next] = place;
      queue.emplace(distance[next], next);
    }
  }
  Path path{{}, distance[order.later]};
  for (PointId at = order.later; at != order.earlier; at = facts_[arrival[at]].order.earlier) {
    path.facts.push_back(arrival[at]);
  }
  std::ranges::reverse(path.facts);
  return path;
}

Chain KnownFacts::record(const Path& path) {
  Chain chain;
  for (const std::size_t place : path.facts) chain.push_back(record(place));
  return chain;
}

StepId KnownFacts::record(std::size_t place) {
  Fact& fact = facts_[place];
  if (fact.step != kNone<StepId>) return fact.step;
  Step step{fact.order, {fact.clause}};
  if (step.by.has_clause()) {
    for (const Precedence premise : clauses_.all[fact.clause].premises) {
      const bool denied = premise == opposite(fact.order);
      step.by.support.push_back(denied ? Chain{} : record(lightest_path(premise, fact.basis)));
    }
  }
  step.conditional = !step.by.has_clause() &&
                     (fact.order.later != kEnd || clauses_.points[fact.order.earlier].optional);
  for (const Chain& chain : step.by.support) {
    for (const StepId id : chain) step.conditional |= proof_.steps[id].conditional;
  }
  fact.step = proof_.steps.add(std::move(step));
  return fact.step;
}

Inference KnownFacts::infer(ClauseId clause) {
  Inference inference{clause};
  for (const Precedence premise : clauses_.all[clause].premises) {
    inference.support.push_back(holds(premise) ? record(lightest_path(premise, size())) : Chain{});
  }
  return inference;
}

Chain KnownFacts::lightest_cycle(std::size_t first) {
  Path best;
  std::size_t compared = 0;
  for (std::size_t place = first; place < size() && compared < kMostCyclesCompared; ++place) {
    const Precedence back = opposite(facts_[place].order);
    if (!holds(back)) continue;
    Path cycle = lightest_path(back, size());
    cycle.facts.push_back(place);
    cycle.weight += facts_[place].weight;
    if (compared++ == 0 || cycle.weight < best.weight) best = std::move(cycle);
  }
  return record(best);
}

}  // namespace isoproof::proving
