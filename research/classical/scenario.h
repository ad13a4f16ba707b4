#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "research/classical/relation.h"
#include "research/classical/versions.h"

namespace isoproof::classical {

// What clients cannot see and the definitions speak of, as far as a search has settled it.
struct Scenario {
  explicit Scenario(const History& history)
      : committed(history.transaction_count(), false),
        source(history.operation_count(), kNone<TxnId>),
        installs_first(history.transaction_count()) {}

  // Whether the reader counts, and the version that it saw is settled and not its own.
  bool reads_from_outside(const Read& read) const {
    return committed[read.reader] && source[read.op] != kNone<TxnId> &&
           source[read.op] != read.reader;
  }
  // The committed installers of the key, earliest first. Their order must be settled.
  std::vector<TxnId> version_order(const Versions& versions, KeyId key) const;
  // Each pair that installs versions of a common key, in the order settled for it.
  Relation ordered_writers(const Versions& versions) const;
  // From the installer of each version to its readers.
  Relation reads_from(const Versions& versions) const;

  IdVector<TxnId, bool> committed;
  // For each read, one of its sources, or kNone while that is open.
  IdVector<OpId, TxnId> source;
  // The version order, transitive. One relation serves all keys, because every definition forbids
  // a cycle of writes.
  Relation installs_first;
};

// How a scenario breaks a definition.
struct Breach {
  // A sentence, which may hold {transaction}, {key} and {cycle}.
  std::string_view text;
  // The first is the one at fault. For a cycle, its members in order.
  std::vector<TxnId> transactions;
  KeyId key = kNone<KeyId>;
};

}  // namespace isoproof::classical
