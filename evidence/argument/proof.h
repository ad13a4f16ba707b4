// A proof that clauses cannot be satisfied, short enough for a person to follow.
#pragma once

#include <optional>
#include <vector>

#include "evidence/argument/clauses.h"
#include "support/deadline.h"

namespace isoproof::proving {

enum class StepId : std::uint32_t {};

// Steps of which each starts at the point where the one before ends.
using Chain = std::vector<StepId>;

// A clause at work.
struct Inference {
  ClauseId clause = kNone<ClauseId>;
  // For each premise, what shows it to be true. Empty for a premise that is denied.
  std::vector<Chain> support = {};

  bool has_clause() const { return clause != kNone<ClauseId>; }
};

// Without a clause, it is a case's supposition, or says that a point which is not optional comes
// before kEnd.
struct Step {
  Precedence fact;
  Inference by = {};
  // Whether it is a supposition, or rests on one.
  bool conditional = false;
};

// It ends in a cycle, or in a clause whose premises are all true, or it goes on by cases. These
// deny each unsupported premise of the clause in turn or, without a clause, are opposites.
struct Argument {
  // kNone for the whole proof.
  StepId supposition = kNone<StepId>;
  Chain cycle = {};
  Inference by = {};
  std::vector<Argument> cases = {};
};

struct Proof {
  // Those that `root` does not lead to mean nothing.
  IdVector<StepId, Step> steps;
  Argument root;
};

// Nothing if the clauses can be satisfied. Throws Stopped, also after some tens of milliseconds'
// work: a proof that takes longer to find is too long to tell.
std::optional<Proof> find_proof(const Clauses& clauses, const Deadline& deadline);

// The steps that the argument and its cases rest on, in ascending order.
std::vector<StepId> steps_under(const Proof& proof, const Argument& argument);

// The clauses that the proof uses, in ascending order.
std::vector<ClauseId> clauses_of(const Proof& proof);

}  // namespace isoproof::proving
