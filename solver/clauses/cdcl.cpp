// Deciding, propagating, restarting and forgetting. analyze.cpp learns from conflicts.
#include "solver/clauses/cdcl.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::clauses;

// 1, 1, 2, 1, 1, 2, 4, ... (Luby, Sinclair and Zuckerman, 1993).
std::uint64_t luby(std::uint64_t place) {
  for (++place; !std::has_single_bit(place + 1);) place -= std::bit_floor(place) - 1;
  return (place + 1) / 2;
}

}  // namespace

Literal Cdcl::add_variable(Precedence likely) {
  const Precedence opposite{likely.later, likely.earlier};
  const Literal literal = meanings_.add(likely);
  meanings_.push_back(opposite);
  values_.resize(meanings_.size());
  watches_.resize(meanings_.size());
  assignments_.push_back({});
  marks_.push_back(Mark::none);
  phases_.push_back(literal);
  activity_.add_variable();
  if (!closure_.has(likely.earlier) || !closure_.has(likely.later)) return literal;
  closure_.literal(likely) = literal;
  closure_.literal(opposite) = ~literal;
  if (closure_.holds(likely)) assign(literal, kByClosure);
  if (closure_.holds(opposite)) assign(~literal, kByClosure);
  return literal;
}

void Cdcl::add_axiom(Literal literal) {
  ISOPROOF_ASSERT(values_[literal] == 0);
  assign(literal, kDecided);
}

void Cdcl::add_clause(std::vector<Literal>& clause, StepId origin) {
  if (is_refuted_ || std::ranges::any_of(clause, [&](Literal each) { return is_true(each); }))
    return;
  const auto open =
      std::partition(clause.begin(), clause.end(), [&](Literal each) { return !is_false(each); }) -
      clause.begin();
  if (open > 1) return void(attach(clause, origin, 0));
  conflict_ = clause;
  conflict_origin_ = origin;
  const StepId step = prove(std::span(clause).first(open));
  is_refuted_ = open == 0;
  if (is_refuted_) return;
  assign(clause[0], kDecided);
  assignments_[variable_of(clause[0])].unit = step;
  if (!propagate()) learn();
}

Cdcl::Header Cdcl::header(ClauseId id) const {
  return {index(arena_[index(id)]), StepId{index(arena_[index(id) + 1])},
          index(arena_[index(id) + 2])};
}

Cdcl::ClauseId Cdcl::attach(std::span<const Literal> clause, StepId origin, std::uint32_t glue) {
  const auto id = id_at<ClauseId>(arena_.size());
  arena_.insert(arena_.end(),
                {id_at<Literal>(clause.size()), Literal{index(origin)}, Literal{glue}});
  arena_.insert(arena_.end(), clause.begin(), clause.end());
  watches_[clause[0]].push_back({id, clause[1]});
  watches_[clause[1]].push_back({id, clause[0]});
  if (glue > kGlueKept) learnt_.push_back(id);
  return id;
}

void Cdcl::assign(Literal literal, ClauseId reason) {
  values_[literal] = 1;
  values_[~literal] = -1;
  Assignment& assignment = assignments_[variable_of(literal)];
  assignment = {reason, static_cast<std::uint32_t>(levels_.size()),
                static_cast<std::uint32_t>(trail_.size())};
  trail_.push_back(literal);
  if (!levels_.empty() || reason == kDecided) return;
  conflict_ = {literal};
  add_reason(literal, conflict_);
  conflict_origin_ = reason == kByClosure ? kNone<StepId> : header(reason).origin;
  assignment.unit = prove({&literal, 1});
}

Cdcl::Result Cdcl::run() {
  for (work_ = 0; !is_refuted_;) {
    if (!propagate()) {
      if (levels_.size() == 1 && !assumptions_.empty()) {
        blame_assumptions();
        return Result::assumptions_fail;
      }
      learn();
      activity_.decay(kDecay);
      ++conflicts_since_restart_;
    } else if (conflicts_since_restart_ >= kConflictsPerRestart * luby(restarts_)) {
      ++restarts_;
      conflicts_since_restart_ = 0;
      const bool forgets = learnt_.size() > kFirstLearnt + most_learnt_;
      backtrack(forgets || assumptions_.empty() ? 0 : 1);
      if (forgets) forget_half();
    } else if (levels_.empty() && !assumptions_.empty()) {
      if (!decide_assumptions()) return Result::assumptions_fail;
    } else if (work_ > kWorkBetweenPauses) {
      return Result::paused;
    } else if (!decide()) {
      return Result::solved;
    }
  }
  return Result::refuted;
}

bool Cdcl::decide() {
  for (Variable next = activity_.pop(); next != kNone<Variable>; next = activity_.pop()) {
    ++work_;
    if (values_[phases_[next]] != 0) continue;
    levels_.push_back({trail_.size(), closure_.size()});
    assign(phases_[next], kDecided);
    return true;
  }
  return false;
}

bool Cdcl::decide_assumptions() {
  levels_.push_back({trail_.size(), closure_.size()});
  for (const Literal assumption : assumptions_) {
    if (is_false(assumption)) {
      conflict_ = {assumption};
      blame_assumptions();
      lesson_.push_back(assumption);
      return false;
    }
    if (!is_true(assumption)) assign(assumption, kDecided);
    if (propagate()) continue;
    blame_assumptions();
    return false;
  }
  return true;
}

// Clauses are the cheaper, so they go first.
bool Cdcl::propagate() {
  while (seen_by_closure_ < trail_.size()) {
    const bool goes_on = seen_by_clauses_ < trail_.size()
                             ? propagate_clauses(~trail_[seen_by_clauses_++])
                             : propagate_order(trail_[seen_by_closure_++]);
    if (!goes_on) return false;
  }
  return true;
}

bool Cdcl::propagate_clauses(Literal falsified) {
  std::vector<Watch>& watches = watches_[falsified];
  work_ += static_cast<std::int64_t>(watches.size()) + 1;
  auto kept = watches.begin();
  for (auto next = watches.begin(); next != watches.end();) {
    const Watch watch = *next++;
    *kept++ = watch;
    if (is_true(watch.blocker)) continue;
    const std::span<Literal> clause = literals(watch.clause);
    if (clause[0] == falsified) std::swap(clause[0], clause[1]);
    kept[-1].blocker = clause[0];
    if (is_true(clause[0])) continue;
    const auto other = std::find_if(clause.begin() + 2, clause.end(),
                                    [&](Literal each) { return !is_false(each); });
    if (other != clause.end()) {
      std::swap(clause[1], *other);
      watches_[clause[1]].push_back(*--kept);
    } else if (is_false(clause[0])) {
      watches.erase(kept, next);
      conflict_.assign(clause.begin(), clause.end());
      conflict_origin_ = header(watch.clause).origin;
      return false;
    } else {
      assign(clause[0], watch.clause);
    }
  }
  watches.erase(kept, watches.end());
  return true;
}

// The opposite order cannot hold, or this literal would have been made false.
bool Cdcl::propagate_order(Literal literal) {
  const Precedence order = meanings_[literal];
  if (!closure_.has(order.earlier) || !closure_.has(order.later) || closure_.holds(order))
    return true;
  return closure_.add(literal, [&](Literal implied) {
    if (values_[implied] == 0) assign(implied, kByClosure);
    if (is_true(implied)) return true;
    conflict_ = {implied};
    closure_.explain(meanings_[implied], conflict_);
    conflict_origin_ = kNone<StepId>;
    return false;
  });
}

void Cdcl::backtrack(std::size_t level) {
  if (levels_.size() <= level) return;
  closure_.truncate(levels_[level].closure);
  for (; trail_.size() > levels_[level].trail; trail_.pop_back()) {
    const Literal literal = trail_.back();
    values_[literal] = values_[~literal] = 0;
    phases_[variable_of(literal)] = literal;
    activity_.insert(variable_of(literal));
  }
  seen_by_clauses_ = seen_by_closure_ = trail_.size();
  levels_.resize(level);
}

// Only after a restart, when no clause is the reason for anything that needs one.
void Cdcl::forget_half() {
  most_learnt_ += kMoreLearnt;
  std::ranges::sort(learnt_, {},
                    [&](ClauseId id) { return std::pair(header(id).glue, ~index(id)); });
  for (const ClauseId id : std::span(learnt_).subspan(learnt_.size() / 2)) {
    for (const Literal watched : literals(id).first(2))
      std::erase_if(watches_[watched], [&](const Watch& watch) { return watch.clause == id; });
  }
  learnt_.resize(learnt_.size() / 2);
}

}  // namespace isoproof::solver
