// Where each clause came from. It outlives the clauses that the search deletes.
#pragma once

#include "solver/clauses/literals.h"
#include "solver/solver.h"

namespace isoproof::solver {

class ResolutionProof {
 public:
  enum class StepId : std::uint32_t {};

  struct Step {
    enum class Kind : std::uint8_t { before, untouched, one_of, forbidden, cycle, resolvent };
    Kind kind;
    // The constraint's place among its kind, or where the clause starts in `words_`.
    std::uint32_t place;
    // Which of the cell's writers the constraint is applied to.
    PointId writer = kNone<PointId>;
  };

  StepId add(Step stated) { return steps_.add(stated); }
  // With no antecedents, the clause forbids a cycle. Otherwise it follows from them in turn.
  StepId add(std::span<const Literal> clause, std::span<const StepId> antecedents = {});
  std::size_t size_in_words() const { return words_.size(); }

  // Writes the empty clause, and the steps that it rests on.
  Core write(const Setting& setting, const Meanings& meanings) const;

 private:
  IdVector<StepId, Step> steps_;
  StepId contradiction_ = kNone<StepId>;
  // For each derived clause, the number of its literals and of its antecedents, and then those.
  std::vector<std::uint32_t> words_;
};

// What a one_of() of a single source forbids of another writer.
std::array<Precedence, 3> hiding(const Problem& problem, const OneOf& constraint, PointId writer);

}  // namespace isoproof::solver
