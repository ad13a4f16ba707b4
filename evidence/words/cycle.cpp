#include "evidence/words/cycle.h"

#include <algorithm>

namespace isoproof::telling {
namespace {

using enum Dependency::Kind;

bool is_observed(const ToldProof& r, const Inference& inference, bool may_miss_write);

// A version order is observed where reads, lists, sessions and clocks alone lead to it.
bool has_observed_support(const ToldProof& r, const Inference& inference) {
  return std::ranges::all_of(inference.support, [&](const Chain& chain) {
    return std::ranges::all_of(chain, [&](StepId id) {
      return !is_condition(r.step(id).fact) && is_observed(r, r.step(id).by, false);
    });
  });
}

bool is_observed(const ToldProof& r, const Inference& inference, bool may_miss_write) {
  if (!inference.has_clause() || !goes_forward(inference)) return false;
  const Clause& clause = r.clause(inference);
  if (clause.rule == Rule::must_see) return false;
  const std::vector<Arrow> arrows = arrows_of(clause, true);
  if (!may_miss_write && std::ranges::count(arrows, read_write, &Arrow::kind) > 0) return false;
  return has_observed_support(r, inference);
}

char letter_of(Dependency::Kind kind) {
  constexpr std::string_view kLetters = "rwmst";
  return kLetters[static_cast<std::size_t>(kind)];
}

// Orders are transitive, and whoever reads a list reads from all its appenders.
bool merges(const History& history, const Arrow& a, const Arrow& b) {
  if (a.from == b.to) return false;
  if (a.kind == session || a.kind == real_time) return a.kind == b.kind;
  if (b.operation == kNone<OpId>) return false;
  const KeyId key = history.op(a.operation).key();
  if (key != history.op(b.operation).key()) return false;
  if (a.kind == read_write) return b.kind == write_write;
  return a.kind == write_write &&
         (b.kind == write_write || (b.kind == write_read && history.is_list(key)));
}

void simplify(const History& history, std::vector<Arrow>& arrows) {
  for (std::size_t turns = 0; turns < arrows.size() && arrows.size() > 2; ++turns) {
    if (merges(history, arrows[0], arrows[1])) {
      if (arrows[0].kind == read_write) {
        arrows[1] = {arrows[0].from, arrows[1].to, read_write, arrows[0].operation};
      }
      arrows[1].from = arrows[0].from;
      arrows.erase(arrows.begin());
      turns = 0;
    }
    std::rotate(arrows.begin(), arrows.begin() + 1, arrows.end());
  }
}

CycleClass class_of(const std::string& shape) {
  const auto missed = std::ranges::count(shape, 'm');
  if (missed == 0) return shape.find('r') == std::string::npos ? CycleClass::g0 : CycleClass::g1c;
  if (missed == 1) return CycleClass::g_single;
  const bool adjacent = (shape + shape.front()).find("mm") != std::string::npos;
  return adjacent ? CycleClass::g2_item : CycleClass::g_nonadjacent;
}

bool orders_two_writers(const ToldProof& r, Precedence fact) {
  const std::span<const solver::Write> writes = r.encoding.problem.writes();
  return std::ranges::any_of(writes, [&](const solver::Write& first) {
    return first.writer == fact.earlier &&
           std::ranges::any_of(writes, [&](const solver::Write& second) {
             return second.writer == fact.later && second.cell == first.cell;
           });
  });
}

std::string shape_of(const ToldProof& r, const Chain& chain) {
  std::string shape;
  for (const StepId id : chain) {
    const Clause* clause = r.clause(id);
    if (is_condition(r.step(id).fact)) continue;
    if (clause == nullptr) {
      // A supposition is an overwrite only between two writers of one key.
      shape += orders_two_writers(r, r.step(id).fact) ? 'w' : 'm';
      continue;
    }
    const bool forward = goes_forward(r.step(id).by) && clause->lemma == nullptr;
    for (const Arrow& arrow : arrows_of(*clause, forward)) shape += letter_of(arrow.kind);
  }
  return shape;
}

// Each premise that holds does so because the opposite edge would close a cycle.
CycleClass class_of(const ToldProof& r, const Inference& inference) {
  if (!inference.has_clause()) return CycleClass::g0;
  const Clause& clause = r.clause(inference);
  const bool forbids_overwrite =
      clause.rule == Rule::not_overwritten || clause.rule == Rule::no_lost_update;
  CycleClass last = clause.lemma != nullptr ? CycleClass::g_single : CycleClass::g0;
  for (std::size_t i = 0; i < clause.premises.size(); ++i) {
    if (inference.support[i].empty() || is_condition(clause.premises[i])) continue;
    const bool misses =
        forbids_overwrite && i + 1 == clause.premises.size() && !clause.follows_own_append;
    const char closing = misses ? 'm' : clause.rule == Rule::reads_from ? 'r' : 'w';
    last = std::max(last, class_of(shape_of(r, inference.support[i]) + closing));
  }
  return last;
}

CycleClass class_of(const ToldProof& r, const Argument& argument) {
  CycleClass last = std::max(class_of(shape_of(r, argument.cycle)), class_of(r, argument.by));
  for (const Argument& inner : argument.cases) last = std::max(last, class_of(r, inner));
  return last;
}

}  // namespace

CycleClass class_of_cycles(const ToldProof& told) {
  const Proof& proof = told.proof;
  CycleClass last = class_of(told, proof.root);
  for (const StepId id : steps_under(proof, proof.root))
    last = std::max(last, class_of(told, proof.steps[id].by));
  return last;
}

Cycle find_cycle(const ToldProof& told) {
  const Argument& root = told.proof.root;
  Cycle cycle;
  if (root.cases.empty() && root.by.has_clause() && !told.clause(root.by).is_choice()) {
    cycle.arrows = arrows_of(told.clause(root.by), true);
    cycle.observed = has_observed_support(told, root.by);
    if (!cycle.arrows.empty() && cycle.arrows.front().from != cycle.arrows.back().to) return {};
  }
  for (const StepId id : root.cycle) {
    const Step& step = told.step(id);
    if (is_condition(step.fact)) return {};
    const Clause& clause = told.clause(step.by);
    const bool forward = goes_forward(step.by) && clause.lemma == nullptr;
    for (const Arrow& arrow : arrows_of(clause, forward)) cycle.arrows.push_back(arrow);
    cycle.observed = cycle.observed && is_observed(told, step.by, true);
  }
  simplify(told.encoding.history, cycle.arrows);
  const auto missed = std::ranges::find(cycle.arrows, read_write, &Arrow::kind);
  if (missed != cycle.arrows.end()) {
    std::rotate(cycle.arrows.begin(), missed + 1, cycle.arrows.end());
  }
  for (const Arrow& arrow : cycle.arrows) cycle.shape += letter_of(arrow.kind);
  return cycle;
}

}  // namespace isoproof::telling
