#include "frontend/verify/names.h"

#include <fmt/core.h>

#include "support/errors.h"
#include "support/text.h"

namespace isoproof {

HistoryNames::HistoryNames(const History& history) : history_(history) {
  transactions_.reserve(history.transaction_count());
  for (const TxnId t : history.transactions()) transactions_.emplace(history.name(t), t);
  for (const SessionId s : history.sessions()) sessions_.emplace(history.name(s), s);
}

TxnId HistoryNames::transaction(std::string_view name) const {
  const auto found = transactions_.find(name);
  if (found != transactions_.end()) return found->second;
  throw InputError(fmt::format("the history has no transaction \"{}\"", printable(name)));
}

OpId HistoryNames::operation(const NamedOperation& named) const {
  const IdRange<OpId> own = history_.op_ids(transaction(named.transaction));
  if (named.index < own.size()) return id_at<OpId>(own.first + named.index);
  throw InputError(fmt::format("transaction \"{}\" has no operation at index {}",
                               printable(named.transaction), named.index));
}

std::vector<TxnId> HistoryNames::transactions(std::span<const std::string> names) const {
  std::vector<TxnId> found;
  for (const std::string& name : names) found.push_back(transaction(name));
  return found;
}

std::vector<SessionId> HistoryNames::sessions(std::span<const std::string> names) const {
  std::vector<SessionId> found;
  for (const std::string& name : names) {
    const auto session = sessions_.find(name);
    if (session == sessions_.end()) {
      throw InputError(fmt::format("the history has no session \"{}\"", printable(name)));
    }
    found.push_back(session->second);
  }
  return found;
}

}  // namespace isoproof
