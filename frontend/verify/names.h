#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/report/outcome.h"

namespace isoproof {

// From a history's names to its ids. A name that the history lacks throws InputError.
class HistoryNames {
 public:
  explicit HistoryNames(const History& history);

  TxnId transaction(std::string_view name) const;
  OpId operation(const NamedOperation& named) const;
  std::vector<TxnId> transactions(std::span<const std::string> names) const;
  std::vector<SessionId> sessions(std::span<const std::string> names) const;

 private:
  OpId absent_read(OpId scan, const std::string& key) const;

  const History& history_;
  std::unordered_map<std::string_view, TxnId> transactions_;
  std::unordered_map<std::string_view, SessionId> sessions_;
  // Of the scan that was last asked about, by key.
  mutable OpId indexed_scan_ = kNone<OpId>;
  mutable std::unordered_map<std::string, OpId> absent_reads_;
};

}  // namespace isoproof
