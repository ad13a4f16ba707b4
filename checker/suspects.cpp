#include "checker/suspects.h"

#include <algorithm>
#include <iterator>
#include <set>

#include "encodings/list_orders.h"
#include "support/sorted.h"

namespace isoproof {

Suspects blame(const Encoding& encoding, const solver::Core& core) {
  const History& history = encoding.history;
  Suspects suspects;
  std::vector<TxnId>& blamed = suspects.transactions;
  const auto blame_operation = [&](OpId o) {
    blamed.push_back(history.transaction_of(o));
    suspects.operations.push_back(o);
    const RepeatedRead* repeated = encoding.repeated(o);
    if (repeated != nullptr && repeated->overwriter != kNone<TxnId>)
      blamed.push_back(repeated->overwriter);
  };
  for (const PointId point : core.points) {
    const PointInfo& info = encoding.points[point];
    if (info.role != Role::boundary && info.role != Role::link) blamed.push_back(info.transaction);
  }
  for (const solver::Reason reason : core.reasons) {
    const Rule rule = rule_of(reason);
    if (is_about_operation(rule)) blame_operation(OpId{reason.subject});
    if (rule == Rule::impossible_read) suspects.impossible_read = OpId{reason.subject};
    if (rule == Rule::incompatible_lists) {
      const Fork fork = find_fork(encoding, OpId{reason.subject}).value();
      blamed.insert(blamed.end(),
                    {history.transaction_of(fork.other_read), fork.appender, fork.other_appender});
    }
    if (rule != Rule::must_see) continue;
    blame_operation(encoding.lemmas[reason.subject].read);
    for (const Lemma::Step& step : encoding.lemmas[reason.subject].path) {
      blamed.insert(blamed.end(), {step.from, step.to});
      if (step.operation != kNone<OpId>) blame_operation(step.operation);
    }
  }
  // A proof's reader may itself be proved by an earlier one.
  std::set<TxnId> members(blamed.begin(), blamed.end());
  for (auto proof = encoding.proofs_of_commit.rbegin(); proof != encoding.proofs_of_commit.rend();
       ++proof) {
    if (!members.contains(proof->first)) continue;
    blame_operation(proof->second);
    members.insert(history.transaction_of(proof->second));
  }
  blamed.assign(members.begin(), members.end());
  sort_unique(suspects.operations);
  return suspects;
}

std::vector<TxnId> with_writers(const SubHistories& parts, const Suspects& suspects) {
  const History& history = parts.whole();
  std::vector<ValueId> values;
  for (const OpId o : suspects.operations) {
    const Operation& op = history.op(o);
    if (op.reads_register()) values.push_back(op.value());
    if (op.reads_list() && o == suspects.impossible_read) {
      std::ranges::copy(history.elements(op.list()), std::back_inserter(values));
    }
  }
  sort_unique(values);
  std::vector<TxnId> result = suspects.transactions;
  for (const ValueId value : values)
    std::ranges::copy(parts.writers_of(value), std::back_inserter(result));
  sort_unique(result);
  return result;
}

}  // namespace isoproof
