// A guess at the order of each key's versions, in a history of registers that writes no value
// twice.
#pragma once

#include <span>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof::guessing {

// A version is a value that was its transaction's last write of the key, or an initial value. It
// must last from its writer to its latest reader, and the guess sorts versions by the middle of
// that span: of two that overlap, this puts first the one that has less far to move.
class VersionOrder {
 public:
  enum class ReadId : std::uint32_t {};
  struct Read {
    TxnId reader;
    // Of the same version, by a reader that is likely to be earlier.
    ReadId next;
  };

  explicit VersionOrder(const History& history);

  // Replaces any earlier guess. False if a value is written twice, or a read ignores its own
  // transaction's write; it is then of no further use. Throws Stopped.
  bool guess(std::span<const TxnId> likely_order, const Deadline& deadline);

  // It committed, or its outcome is unknown and someone who takes part read from it.
  bool takes_part(TxnId t) const { return places_[t] != kLeftOut; }
  // In the likely order. An unknown outcome has that of its first reader.
  std::uint32_t place(TxnId t) const { return places_[t]; }
  // False for a read after its transaction's own write, and for a write that is replaced there.
  bool meets_others(OpId o) const { return !is_private_[o]; }

  // kNone for a value that is no version.
  TxnId writer(ValueId version) const { return versions_[version].writer; }
  // kNone before an initial value.
  ValueId previous(ValueId version) const { return versions_[version].previous; }
  ReadId latest_read(ValueId version) const { return versions_[version].latest_read; }
  const Read& read(ReadId id) const { return reads_[id]; }
  std::int64_t middle(ValueId version) const;

  // Versions that nobody read need no order among themselves, only a place between two that were
  // read. Those are the anchors, and so are a few others, which keep the way back to one short.
  bool is_anchor(ValueId version) const { return is_anchor_[version]; }

  bool is_shortly_before(ValueId earlier, ValueId later) const;
  // Moves a version to just after another, which is neither it nor its previous one.
  void move(ValueId version, ValueId after);

 private:
  static constexpr std::uint32_t kLeftOut = 0xffffffffU;

  struct Version {
    TxnId writer = kNone<TxnId>;
    ValueId previous = kNone<ValueId>;
    ValueId next = kNone<ValueId>;
    ReadId latest_read = kNone<ReadId>;
  };

  void forget();
  bool add(TxnId t, std::uint32_t place);
  bool add_observed(std::span<const TxnId> unknown, Pacer& pacer);
  std::uint32_t first_reader_of_unknown(TxnId t, Pacer& pacer) const;
  void insert(ValueId version, ValueId after);
  void sort_versions(Pacer& pacer);

  const History& history_;
  std::span<const TxnId> likely_order_;
  IdVector<TxnId, std::uint32_t> places_;
  IdVector<OpId, bool> is_private_;
  IdVector<ValueId, Version> versions_;
  IdVector<ValueId, bool> is_anchor_;
  IdVector<ReadId, Read> reads_;
  // The last that add() has met.
  IdVector<KeyId, OpId> last_writes_;
};

}  // namespace isoproof::guessing
