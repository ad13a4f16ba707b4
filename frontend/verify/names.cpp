#include "frontend/verify/names.h"

#include <fmt/core.h>

#include <utility>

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
  const auto refuse = [&](std::string_view what) {
    return InputError(fmt::format("transaction \"{}\" has no {} at index {}",
                                  printable(named.transaction), what, named.index));
  };
  std::uint64_t at = own.first;
  if (!history_.has_scans()) at += std::min<std::uint64_t>(named.index, own.size());
  for (std::uint64_t place = 0; history_.has_scans() && place < named.index && at < own.last;
       ++place) {
    at = history_.op(id_at<OpId>(at)).is_scan() ? history_.reads_of_scan(id_at<OpId>(at)).last
                                                : at + 1;
  }
  if (at >= own.last) throw refuse("operation");
  const OpId o = id_at<OpId>(at);
  if (!named.row && named.absent.empty()) return o;
  if (!history_.op(o).is_scan()) throw refuse("scan");
  const IdRange<OpId> rows = history_.rows_of_scan(o);
  if (named.row && *named.row >= rows.size()) throw refuse(fmt::format("row {}", *named.row));
  if (named.row) return id_at<OpId>(rows.first + *named.row);
  const OpId read = absent_read(o, named.absent);
  if (read == kNone<OpId>)
    throw refuse(fmt::format("absent read of key {}", printable(named.absent)));
  return read;
}

OpId HistoryNames::absent_read(OpId scan, const std::string& key) const {
  if (std::exchange(indexed_scan_, scan) != scan) {
    absent_reads_.clear();
    for (const OpId o : history_.reads_of_scan(scan)) {
      if (history_.op(o).is_absent())
        absent_reads_.emplace(to_json(history_.datum(history_.op(o).key())), o);
    }
  }
  const auto found = absent_reads_.find(key);
  return found == absent_reads_.end() ? kNone<OpId> : found->second;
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
