// A transaction as its client writes it down.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/history.h"

namespace isoproof::generating {

// Values count from 1.
using Value = std::int64_t;

// A write of this deletes its key.
inline constexpr Value kDeleted = -1;

// A scan is served and logged as a read of each key in its range.
struct ScanPart {
  // How many keys the scan has from this one on. 0 outside a scan.
  std::uint32_t keys_left = 0;
  // If it asks only for even or for odd values.
  std::optional<std::uint8_t> parity = std::nullopt;

  bool returns(Value value) const { return value != kDeleted && (!parity || value % 2 == *parity); }
};

struct LoggedOperation {
  bool writes;
  std::int64_t key;
  // Where its values end in LogEntry::values. A read of nothing has none, and a list may have many.
  std::size_t values_end;
  ScanPart scan;
};

struct LogEntry {
  std::uint64_t number = 0;
  std::uint64_t session = 0;
  Status status = Status::committed;
  Time start = 0;
  Time end = 0;
  std::optional<Time> commit_timestamp;
  std::vector<LoggedOperation> operations;
  std::vector<Value> values;

  // The operation gets the values added since the last one.
  void add_operation(bool writes, std::int64_t key, const ScanPart& scan) {
    operations.push_back({writes, key, values.size(), scan});
  }
  void clear_operations() {
    operations.clear();
    values.clear();
  }
};

}  // namespace isoproof::generating
