#include "frontend/explain/explanation.h"

#include "frontend/explain/wording.h"

namespace isoproof {

Explanation explain(const History& history, const Guarantee& guarantee,
                    const Counterexample& counterexample, const Deadline& /*deadline*/) {
  Explanation explanation{"no-valid-order", "",
                          "No order of these transactions explains what they read."};
  for (const OpId o : counterexample.operations) {
    if (explanation.sentences.size() == 8) break;
    const TxnId t = history.transaction_of(o);
    explanation.sentences.push_back(
        {show(history, t) + " did " + show(history, o) + ".", 0, {t}, {o}});
  }
  explanation.sentences.push_back(
      {"Every order of these transactions contradicts " + guarantee.name() + ".", 0,
       counterexample.transactions});
  return explanation;
}

}  // namespace isoproof
