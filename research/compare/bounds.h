// Which histories a comparison searches.
#pragma once

#include <cstddef>
#include <string>

#include "model/level.h"
#include "support/json_writer.h"

namespace isoproof {

// A search varies nothing else. Throws InputError for `mixed`.
Sensitivity sensitivity_of(const Guarantee& guarantee);

struct Bounds {
  static constexpr std::size_t kMaxTransactions = 7;
  static constexpr std::size_t kMaxOperations = 14;
  static constexpr std::size_t kMaxLength = 6;
  static constexpr std::size_t kMaxKeys = 6;

  static constexpr std::size_t kScanOperations = 5;

  std::size_t transactions = 5;
  // In the whole history.
  std::size_t operations = 6;
  // Operations in one transaction.
  std::size_t length = 4;
  std::size_t keys = 3;
  std::size_t sessions = kMaxTransactions;
  // Histories of up to this many operations may have list keys.
  std::size_t list_operations = 5;
  // Histories of up to this many operations may be irregular: have aborts, unknown outcomes,
  // repeated values, reads that no committed version explains, or a register that one transaction
  // uses again after writing it.
  std::size_t irregular_operations = 4;
  // Lets a transaction start before the previous one of its session is known to have ended.
  bool overlapping_sessions = false;
  // Skips histories that cannot be the smallest to separate. It changes no answer.
  bool prune = true;
  // In histories of up to this many operations, a read of a register may be a scan that finds no
  // row. That matters only where a level tells such reads from others.
  std::size_t scan_operations = 0;

  // As much as takes a few seconds for these two.
  static Bounds default_for(const Guarantee& first, const Guarantee& second);

  // Throws InputError for a bound that is zero or past its maximum.
  void validate() const;
  // The same histories, with no bound stated higher than the others let it be reached.
  Bounds tightened() const;
  // As in "up to 5 transactions, ...".
  std::string describe() const;
  void write(JsonWriter& json) const;
};

}  // namespace isoproof
