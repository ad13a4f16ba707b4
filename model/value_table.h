// Gives each value of each key its id, while a history is built.
#pragma once

#include "model/datum_store.h"
#include "model/operation.h"
#include "support/intern_table.h"

namespace isoproof {

inline std::uint64_t hash_of(const Datum& datum) {
  if (datum.is_plain()) return mix(datum.bits());
  const auto [writer, write_id] = datum.version();
  return mix(datum.has_text() ? hash_of(datum.text()) : writer + write_id * 0xd6e8feb86659fd93ULL);
}

// A hash table of all values would be far larger than the cache. But most workloads count upwards,
// and read what was written lately. So each key has a list of its integers, greatest first. If
// lookups keep going far down the lists, all go into the table, like the values that are no
// integers.
class ValueTable {
 public:
  // Every call takes the same store.
  using Store = DatumStore<ValueId>;

  // Returns its null, which needs no lookup.
  ValueId add_key(Store& store);
  ValueId null(KeyId key) const { return keys_[key].null; }
  void prefetch(KeyId key) const { __builtin_prefetch(&keys_[key]); }

  // kNone where it would take the table.
  ValueId listed(Store& store, KeyId key, const Datum& value) {
    Key& own = keys_[key];
    if (value.kind == Datum::Kind::null) return own.null;
    if (value.kind != Datum::Kind::integer || !has_lists_) return kNone<ValueId>;
    const auto number = static_cast<std::int64_t>(value.bits());
    if (own.greatest != own.null && number <= own.greatest_number)
      return number == own.greatest_number ? own.greatest : find_lower(store, key, value);
    own.greatest_number = number;
    return own.greatest = add_above(store, own.greatest, value);
  }

  // The factor is odd, so equal values of two keys never agree in the 32 bits that the table
  // compares. That spares storing each value's key.
  static std::uint64_t hash(KeyId key, const Datum& value) {
    return hash_of(value) + std::uint64_t{index(key)} * 0x9e3779b1U;
  }
  void prefetch(std::uint64_t hash) const { table_.prefetch(hash); }
  // The second step, once the first has had its time.
  void prefetch(const Store& store, std::uint64_t hash) const {
    const ValueId likely = table_.find(hash, [](ValueId) { return true; });
    if (likely != kNone<ValueId>) store.prefetch(likely);
  }
  // Only for a value that is not listed().
  ValueId hashed(Store& store, std::uint64_t hash, const Datum& value);

  void forget_all_but_nulls() {
    next_lower_ = IdVector<ValueId, ValueId>();
    table_ = {};
  }
  // So far there have been `writes`.
  void make(Room& room, const Store& store, std::size_t writes);

 private:
  struct Key {
    std::int64_t greatest_number;
    // The list ends in `null`.
    ValueId greatest;
    ValueId null;
  };

  ValueId add_above(Store& store, ValueId lower, const Datum& value) {
    const ValueId id = store.add(value);
    if (next_lower_.size() < index(id)) next_lower_.resize(index(id));
    return next_lower_.add(lower);
  }
  ValueId find_lower(Store& store, KeyId key, const Datum& value);
  void give_up_lists(const Store& store);

  IdVector<KeyId, Key> keys_;
  IdVector<ValueId, ValueId> next_lower_;
  bool has_lists_ = true;
  std::size_t steps_ = 0;
  InternTable<ValueId> table_;
  std::size_t expected_count_ = 0;
};

}  // namespace isoproof
