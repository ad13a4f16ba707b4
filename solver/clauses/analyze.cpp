// Conflict analysis: from a false clause to a learnt one, and its proof.
#include <algorithm>

#include "solver/clauses/cdcl.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::solver {

using namespace tuning::clauses;

// Assumes that `conflict_` is false. Afterwards the search has jumped back to where the learnt
// clause has one literal open, and has made that true.
void Cdcl::learn() {
  ++counters_.conflicts;
  if (levels_.empty()) {
    prove({});
    is_refuted_ = true;
    return;
  }
  find_first_uip();
  std::erase_if(lesson_, [&, first = lesson_[0]](Literal literal) {
    return literal != first && is_implied(literal, 0);
  });
  clear_marks();
  std::sort(lesson_.begin() + 1, lesson_.end(),
            [&](Literal a, Literal b) { return level_of(a) > level_of(b); });
  std::uint32_t glue = 1;
  for (std::size_t i = 1; i < lesson_.size(); ++i)
    glue += level_of(lesson_[i]) != level_of(lesson_[i - 1]) ? 1 : 0;
  const StepId step = assumptions_.empty() ? prove(lesson_) : kNone<StepId>;
  const bool is_unit = lesson_.size() == 1;
  backtrack(is_unit ? 0 : level_of(lesson_[1]));
  assign(lesson_[0], is_unit ? kDecided : attach(lesson_, step, glue));
  if (is_unit) assignments_[variable_of(lesson_[0])].unit = step;
}

// Resolves on the literals of the current level until one is left, which comes first in the lesson.
void Cdcl::find_first_uip() {
  lesson_.assign(1, kNone<Literal>);
  stack_ = conflict_;
  for (std::size_t place = trail_.size(), open = 0;;) {
    for (const Literal literal : stack_) {
      if (level_of(literal) == 0 || marks_[variable_of(literal)] != Mark::none) continue;
      mark(variable_of(literal), Mark::in_clause);
      activity_.bump(variable_of(literal));
      level_of(literal) == levels_.size() ? void(++open) : lesson_.push_back(literal);
    }
    stack_.clear();
    while (marks_[variable_of(trail_[--place])] == Mark::none) {
    }
    lesson_[0] = ~trail_[place];
    if (--open == 0) return;
    add_reason(trail_[place], stack_);
  }
}

// Follows a conflict on the first level back to the decisions, and restarts.
void Cdcl::blame_assumptions() {
  lesson_.clear();
  for (stack_ = conflict_; !stack_.empty();) {
    const Literal forced = ~stack_.back();
    stack_.pop_back();
    if (level_of(forced) == 0 || marks_[variable_of(forced)] != Mark::none) continue;
    mark(variable_of(forced), Mark::implied);
    assignments_[variable_of(forced)].reason == kDecided ? lesson_.push_back(forced)
                                                         : add_reason(forced, stack_);
  }
  clear_marks();
  restart();
}

// Whether the lesson's other literals make this one false (Sörensson and Biere, 2009).
bool Cdcl::is_implied(Literal literal, int depth) {
  const Variable variable = variable_of(literal);
  if (level_of(literal) == 0) return true;
  if (depth > 0 && marks_[variable] != Mark::none) return marks_[variable] != Mark::not_implied;
  if (assignments_[variable].reason == kDecided || depth > kDeepestImplication) return false;
  const std::size_t first = stack_.size();
  add_reason(~literal, stack_);
  bool found = true;
  for (std::size_t i = first, end = stack_.size(); found && i < end; ++i)
    found = is_implied(stack_[i], depth + 1);
  stack_.resize(first);
  if (depth > 0) mark(variable, found ? Mark::implied : Mark::not_implied);
  return found;
}

// Follows the conflict back to the clause's literals. Given those, the reasons on the way force
// their own literals one after another, in the order of the trail.
Cdcl::StepId Cdcl::prove(std::span<const Literal> clause) {
  for (const Literal literal : clause) mark(variable_of(literal), Mark::in_clause);
  std::vector<std::pair<std::uint32_t, StepId>> reasons;
  stack_ = conflict_;
  for (std::size_t next = 0; next < stack_.size(); ++next) {
    const Literal forced = ~stack_[next];
    if (marks_[variable_of(forced)] != Mark::none) continue;
    mark(variable_of(forced), Mark::implied);
    const Assignment& assignment = assignments_[variable_of(forced)];
    StepId step = assignment.unit;
    if (assignment.level > 0) {
      const std::size_t first = stack_.size();
      stack_.push_back(forced);
      add_reason(forced, stack_);
      step = assignment.reason == kByClosure ? proof_.add(std::span(stack_).subspan(first))
                                             : header(assignment.reason).origin;
    }
    if (step != kNone<StepId>) reasons.emplace_back(assignment.trail_place, step);
  }
  work_ += static_cast<std::int64_t>(4 * stack_.size());
  stack_.clear();
  clear_marks();
  std::ranges::sort(reasons);
  std::vector<StepId> antecedents;
  antecedents.reserve(reasons.size() + 1);
  for (const auto& [place, step] : reasons) antecedents.push_back(step);
  antecedents.push_back(conflict_origin_ == kNone<StepId> ? proof_.add(conflict_)
                                                          : conflict_origin_);
  return proof_.add(clause, antecedents);
}

void Cdcl::add_reason(Literal literal, std::vector<Literal>& found) {
  const ClauseId reason = assignments_[variable_of(literal)].reason;
  if (reason == kByClosure) return closure_.explain(meanings_[literal], found);
  const std::span<const Literal> others = literals(reason).subspan(1);
  found.insert(found.end(), others.begin(), others.end());
}

void Cdcl::mark(Variable variable, Mark how) {
  marks_[variable] = how;
  marked_.push_back(variable);
}

void Cdcl::clear_marks() {
  for (const Variable variable : marked_) marks_[variable] = Mark::none;
  marked_.clear();
}

}  // namespace isoproof::solver
