// Words for the points, facts and clauses of a proof.
#pragma once

#include <string>

#include "evidence/argument/proof.h"
#include "evidence/words/script.h"

namespace isoproof::telling {

// A refuted execution, with everything that is known of it.
struct ToldProof {
  const Encoding& encoding;
  const Clauses& clauses;
  const Proof& proof;

  const Step& step(StepId id) const { return proof.steps[id]; }
  const Clause& clause(const Inference& inference) const { return clauses.all[inference.clause]; }
  // Null for a step that has no clause.
  const Clause* clause(StepId id) const {
    return step(id).by.has_clause() ? &clause(step(id).by) : nullptr;
  }
};

class Phrases {
 public:
  Phrases(Script& script, const ToldProof& told) : s_(script), r_(told) {}

  // "t1", "t1's snapshot" or "t1's read of x"
  std::string point(PointId p);
  // "t1 comes before t2", "t1 committed" or "t2's read of x saw t1's write"
  std::string fact(Precedence p);
  // "t1 → t2 → t3"
  std::string route(const Chain& chain);
  // The fact, with its route if that has several steps.
  std::string shown(Precedence p, const Chain& chain);
  // What the history shows that gives rise to the clause. Not for lemmas, faults or choices.
  std::string evidence(const Clause& clause, bool source_is_known = true);
  // "t2 read x = 1, which t1 wrote"
  std::string read_from(OpId read, TxnId source);
  // "t2 read x = [1], which lacks the 2 that t3 appended"
  std::string lacks(OpId read, TxnId appender);
  // "t1 ran before t2 in session a"
  std::string ran_before(TxnId first, TxnId second);

 private:
  std::string missed_write(const Clause& clause, bool source_is_known);
  std::string list_order(const Clause& clause);
  std::string session_rule(const Clause& clause);
  std::string one_after_another(OpId first, OpId second);
  std::string commit(PointId p);
  OpId any_write(TxnId t) const;
  bool is_sole_writer(TxnId t, OpId read) const;
  // The appends of `t` that the list holds, in its order.
  std::vector<OpId> appends_in(OpId read, TxnId t) const;
  OpId append_lacking(OpId read, TxnId t) const;

  Script& s_;
  const ToldProof& r_;
};

}  // namespace isoproof::telling
