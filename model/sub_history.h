#pragma once

#include <algorithm>
#include <mutex>
#include <span>
#include <unordered_map>

#include "model/history.h"

namespace isoproof {

// A part of a history, and where its pieces came from. Names, lines and times are kept.
struct SubHistory {
  History history;
  IdVector<TxnId, TxnId> original_transaction;
  IdVector<OpId, OpId> original_operation;

  // From an id of the whole. kNone if the part lacks it.
  TxnId in_part(TxnId t) const { return place_among(original_transaction, t); }
  OpId in_part(OpId o) const { return place_among(original_operation, o); }

 private:
  template <typename Id>
  static Id place_among(const IdVector<Id, Id>& originals, Id id) {
    const auto found = std::ranges::lower_bound(originals, id);
    return found != originals.end() && *found == id ? id_at<Id>(found - originals.begin())
                                                    : kNone<Id>;
  }
};

// Cuts parts out of one history. After one pass over the whole, on first use, a part costs only its
// own size. Several threads may share it. If a level holds for a history, it holds for every part.
class SubHistories {
 public:
  explicit SubHistories(const History& whole) : whole_(whole) {}

  // Keeps these transactions, given in ascending order. It drops each read that accepts a value
  // which an excluded transaction wrote, unless it follows the reader's own write, and removes
  // excluded elements from the lists that were read.
  SubHistory of(std::span<const TxnId> transactions) const;

  // The same, with only these operations, given in ascending order. A transaction's writes to one
  // key go together: if one is left out, so are the others and its later reads of the key.
  SubHistory of(std::span<const TxnId> transactions, std::span<const OpId> operations) const;

  // The operations that those two keep. They also drop the reads of `lost`, as if one of its
  // writers had been excluded.
  std::vector<OpId> surviving(std::span<const TxnId> transactions,
                              ValueId lost = kNone<ValueId>) const;
  std::vector<OpId> surviving(std::span<const TxnId> transactions,
                              std::span<const OpId> operations) const;

  // Drops no read of a register, and keeps a scan with any of its reads. That proves nothing about
  // the whole, unless every writer that is left out is known to be no source of the reads that are
  // kept.
  SubHistory verbatim(std::span<const TxnId> transactions, std::span<const OpId> operations) const;

  const History& whole() const { return whole_; }
  // Every write or append of the value, or of one in the set, whatever became of it. Ascending.
  std::span<const OpId> writes_of(ValueId value) const {
    return whole_.is_set(value) ? std::span<const OpId>(of_set(value).writes)
                                : indexed().writes[value];
  }
  // The transaction of each of those.
  std::span<const TxnId> writers_of(ValueId value) const {
    return whole_.is_set(value) ? std::span<const TxnId>(of_set(value).writers)
                                : indexed().writers[value];
  }

 private:
  struct Index {
    Groups<ValueId, OpId> writes;
    Groups<ValueId, TxnId> writers;
    // Only where there are sets.
    Groups<KeyId, std::pair<OpId, TxnId>> key_writes;
  };
  struct SetWrites {
    std::vector<OpId> writes;
    std::vector<TxnId> writers;
  };

  const Index& indexed() const;
  const SetWrites& of_set(ValueId set) const;
  std::vector<OpId> without_orphans(std::span<const TxnId> transactions,
                                    std::span<const OpId> operations, ValueId lost) const;

  const History& whole_;
  mutable std::once_flag once_;
  mutable Index index_;
  mutable std::mutex sets_mutex_;
  mutable std::unordered_map<ValueId, SetWrites> sets_;
};

}  // namespace isoproof
