#include "frontend/report/coverage.h"

#include <fmt/core.h>

#include "evidence/words/wording.h"

namespace isoproof {
namespace {

// Stands for more than one writer.
constexpr TxnId kSeveralWriters = kInitialState;

TxnId with_writer(TxnId known, TxnId writer) {
  return known == kNone<TxnId> || known == writer ? writer
         : writer == kNone<TxnId>                 ? known
                                                  : kSeveralWriters;
}

}  // namespace

Coverage coverage_of(const History& history) {
  IdVector<ValueId, TxnId> writer(history.value_count(), kNone<TxnId>);
  for (const TxnId t : history.transactions()) {
    for (const Operation& op : history.ops(t)) {
      if (op.is_write()) writer[op.value()] = with_writer(writer[op.value()], t);
    }
  }
  IdVector<ListId, TxnId> appender(history.list_count(), kNone<TxnId>);
  for (const ListId list : ids<ListId>(history.list_count())) {
    const ListNode& node = history.node(list);
    if (list != kEmptyList) appender[list] = with_writer(appender[node.prefix], writer[node.last]);
  }

  Coverage coverage;
  IdVector<KeyId, TxnId> last_writer(history.key_count(), kNone<TxnId>);
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::committed) continue;
    ++coverage.committed;
    for (const Operation& op : history.ops(t)) {
      if (op.writes_register()) last_writer[op.key()] = t;
      // A scan counts once, and once for each row that it has or that must have been taken away.
      if (!op.is_read() || (op.is_absent() && history.accepts_initial(op))) continue;
      ++coverage.reads;
      const bool is_list = op.reads_list();
      if (!is_list && (last_writer[op.key()] == t || history.accepts_initial(op))) continue;
      const TxnId source = is_list                      ? appender[op.list()]
                           : history.is_set(op.value()) ? kSeveralWriters
                                                        : writer[op.value()];
      coverage.reads_of_others += source != kNone<TxnId> && source != t ? 1 : 0;
    }
  }
  return coverage;
}

std::string describe(const Coverage& coverage) {
  const std::string committed = counted(coverage.committed, "committed transaction");
  if (coverage.reads == 0) return committed + ", and no read";
  return fmt::format("{}; {} of {} saw another's write", committed,
                     with_commas(coverage.reads_of_others), counted(coverage.reads, "read"));
}

std::string emptiness_warning(const Coverage& coverage) {
  if (coverage.committed == 0) return "nothing was tested: no transaction committed";
  if (coverage.reads_of_others > 0) return "";
  return fmt::format("next to nothing was tested: {}",
                     coverage.reads == 0 ? "no committed transaction read anything"
                                         : "no read saw another transaction's write");
}

}  // namespace isoproof
