#include "evidence/argument/proof.h"

#include <set>

namespace isoproof::proving {
namespace {

struct Collector {
  const Proof& proof;
  std::set<StepId> steps = {};
  std::set<ClauseId> clauses = {};

  void visit(const Chain& chain) {
    for (const StepId step : chain) {
      if (steps.insert(step).second) visit(proof.steps[step].by);
    }
  }
  void visit(const Inference& inference) {
    if (inference.has_clause()) clauses.insert(inference.clause);
    for (const Chain& chain : inference.support) visit(chain);
  }
  void visit(const Argument& argument) {
    visit(argument.cycle);
    visit(argument.by);
    for (const Argument& inner : argument.cases) visit(inner);
  }
};

}  // namespace

std::vector<StepId> steps_under(const Proof& proof, const Argument& argument) {
  Collector collector{proof};
  collector.visit(argument);
  return {collector.steps.begin(), collector.steps.end()};
}

std::vector<ClauseId> clauses_of(const Proof& proof) {
  Collector collector{proof};
  collector.visit(proof.root);
  return {collector.clauses.begin(), collector.clauses.end()};
}

}  // namespace isoproof::proving
