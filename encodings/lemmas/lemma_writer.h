#pragma once

#include "encodings/lemmas/dependency_graph.h"

namespace isoproof {

// Turns a dependency path that an order fails to honour into a constraint: if the same path
// exists again, the missed writer must come before the write that was read.
class LemmaWriter {
 public:
  LemmaWriter(Encoding& encoding, const solver::Order& order, const DependencyGraph& dependencies,
              const Deadline& deadline)
      : encoding_(encoding), order_(order), dependencies_(dependencies), deadline_(deadline) {}

  void add(Lemma lemma);

 private:
  void require_in(TxnId t);
  void require_choice(OpId read);
  void require_step(const Lemma::Step& step);
  void require_list(OpId read);

  Encoding& encoding_;
  const solver::Order& order_;
  const DependencyGraph& dependencies_;
  Deadline deadline_;
  std::vector<solver::Precedence> conditions_;
};

}  // namespace isoproof
