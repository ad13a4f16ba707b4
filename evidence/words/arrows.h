// The dependencies that the steps of a proof stand for.
#pragma once

#include <vector>

#include "evidence/argument/proof.h"
#include "evidence/words/explanation.h"

namespace isoproof::telling {

// The words here are all about proofs.
using namespace proving;

struct Arrow {
  TxnId from;
  TxnId to;
  Dependency::Kind kind;
  // An operation on the arrow's key: the read, where there is one.
  OpId operation = kNone<OpId>;
};

// Whether the inference draws the clause's natural conclusion, or finds all its premises true.
bool goes_forward(const Inference& inference);

// The arrows that lead from the earlier transaction of an inference's ordering to the later one.
// For a lemma whose premises all hold, they are the whole cycle.
std::vector<Arrow> arrows_of(const Clause& clause, bool forward);

Arrow arrow_of(const Lemma::Step& step);

}  // namespace isoproof::telling
