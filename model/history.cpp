#include "model/history.h"

#include <algorithm>

namespace isoproof {

TxnId History::transaction_of(OpId o) const {
  return id_at<TxnId>(std::ranges::upper_bound(op_starts_, index(o)) - op_starts_.begin() - 1);
}

std::vector<SessionId> History::live_sessions() const {
  const auto may_commit = [&](TxnId t) { return status(t) != Status::aborted; };
  std::vector<SessionId> live;
  for (const SessionId session : sessions()) {
    if (std::ranges::any_of(members(session), may_commit)) live.push_back(session);
  }
  return live;
}

std::vector<ValueId> History::elements(ListId list) const {
  std::vector<ValueId> result(node(list).length);
  for (; list != kEmptyList; list = node(list).prefix) {
    result[node(list).length - 1] = node(list).last;
  }
  return result;
}

}  // namespace isoproof
