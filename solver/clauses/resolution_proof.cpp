#include "solver/clauses/resolution_proof.h"

namespace isoproof::solver {

std::array<Precedence, 3> hiding(const Problem& problem, const OneOf& constraint, PointId writer) {
  return {
      {{problem.sources(constraint)[0], writer}, {writer, constraint.at}, {constraint.at, kEnd}}};
}

ResolutionProof::StepId ResolutionProof::add(std::span<const Literal> clause,
                                             std::span<const StepId> antecedents) {
  if (clause.empty()) contradiction_ = id_at<StepId>(steps_.size());
  const auto start = static_cast<std::uint32_t>(words_.size());
  words_.push_back(static_cast<std::uint32_t>(clause.size()));
  words_.push_back(static_cast<std::uint32_t>(antecedents.size()));
  for (const Literal literal : clause) words_.push_back(index(literal));
  for (const StepId step : antecedents) words_.push_back(index(step));
  return steps_.add({antecedents.empty() ? Step::Kind::cycle : Step::Kind::resolvent, start});
}

Core ResolutionProof::write(const Setting& setting, const Meanings& meanings) const {
  using enum Step::Kind;
  const auto literals = [&](Step step) {
    return std::span(words_).subspan(step.place + 2, words_[step.place]);
  };
  const auto antecedents = [&](Step step) {
    return std::span(words_).subspan(step.place + 2 + words_[step.place], words_[step.place + 1]);
  };
  std::vector<bool> is_used(steps_.size(), false);
  is_used[index(contradiction_)] = true;
  for (std::size_t i = steps_.size(); i-- > 0;) {
    const Step step = steps_[id_at<StepId>(i)];
    if (!is_used[i] || step.kind != resolvent) continue;
    for (const std::uint32_t antecedent : antecedents(step)) is_used[antecedent] = true;
  }

  const Problem& problem = setting.problem;
  RefutationLog& log = setting.log;
  Core core{.is_logged = true};
  const auto blame = [&](Reason reason, std::span<const Precedence> nogood) {
    if (reason.chained) return;
    core.reasons.push_back(reason);
    for (const auto [earlier, later] : nogood)
      core.points.insert(core.points.end(), {earlier, later});
  };
  std::vector<LineId> lines(steps_.size());
  const auto line_of = [&](Step step) {
    if (step.kind == before) {
      const Before& edge = problem.befores()[step.place];
      blame(edge.reason, {{{edge.earlier, edge.later}}});
      return log.before(edge);
    }
    if (step.kind == untouched) {
      const Untouched& constraint = problem.untoucheds()[step.place];
      blame(constraint.reason, {{{constraint.from, step.writer}}});
      return log.untouched(constraint, step.writer);
    }
    if (step.kind == one_of) {
      const OneOf& constraint = problem.one_ofs()[step.place];
      const auto nogood = hiding(problem, constraint, step.writer);
      blame(constraint.reason, nogood);
      return log.one_of(constraint.reason, constraint.at, nogood,
                        {{{nogood[0].earlier, step.writer}}});
    }
    if (step.kind == forbidden) {
      const Forbidden& constraint = problem.forbiddens()[step.place];
      blame(constraint.reason, problem.precedences(constraint));
      return log.forbidden(constraint.reason, problem.precedences(constraint));
    }
    std::vector<Precedence> facts;
    for (const std::uint32_t literal : literals(step)) facts.push_back(meanings[~Literal{literal}]);
    if (step.kind == cycle) return log.cycle(facts);
    std::vector<LineId> cited;
    for (const std::uint32_t antecedent : antecedents(step)) cited.push_back(lines[antecedent]);
    return log.resolvent(facts, cited);
  };
  Pacer pacer(setting.deadline);
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    pacer.tick();
    if (is_used[i]) lines[i] = line_of(steps_[id_at<StepId>(i)]);
  }
  return core;
}

}  // namespace isoproof::solver
