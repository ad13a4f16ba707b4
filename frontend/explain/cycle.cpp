#include "frontend/explain/cycle.h"

#include <algorithm>

namespace isoproof::telling {
namespace {

using enum Dependency::Kind;

bool is_observed(const Refutation& r, const Inference& inference, bool may_miss_write);

// A version order is observed where reads, lists, sessions and clocks alone lead to it.
bool has_observed_support(const Refutation& r, const Inference& inference) {
  return std::ranges::all_of(inference.support, [&](const Chain& chain) {
    return std::ranges::all_of(chain, [&](StepId id) {
      return !is_condition(r.step(id).fact) && is_observed(r, r.step(id).by, false);
    });
  });
}

bool is_observed(const Refutation& r, const Inference& inference, bool may_miss_write) {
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

}  // namespace

Cycle find_cycle(const Refutation& refutation) {
  const Argument& root = refutation.proof.root;
  Cycle cycle;
  if (root.cases.empty() && root.by.has_clause() && !refutation.clause(root.by).is_choice()) {
    cycle.arrows = arrows_of(refutation.clause(root.by), true);
    cycle.observed = has_observed_support(refutation, root.by);
    if (!cycle.arrows.empty() && cycle.arrows.front().from != cycle.arrows.back().to) return {};
  }
  for (const StepId id : root.cycle) {
    const Step& step = refutation.step(id);
    if (is_condition(step.fact)) return {};
    const Clause& clause = refutation.clause(step.by);
    const bool forward = goes_forward(step.by) && clause.lemma == nullptr;
    for (const Arrow& arrow : arrows_of(clause, forward)) cycle.arrows.push_back(arrow);
    cycle.observed = cycle.observed && is_observed(refutation, step.by, true);
  }
  simplify(refutation.encoding.history, cycle.arrows);
  const auto missed = std::ranges::find(cycle.arrows, read_write, &Arrow::kind);
  if (missed != cycle.arrows.end()) {
    std::rotate(cycle.arrows.begin(), missed + 1, cycle.arrows.end());
  }
  for (const Arrow& arrow : cycle.arrows) cycle.shape += letter_of(arrow.kind);
  return cycle;
}

}  // namespace isoproof::telling
