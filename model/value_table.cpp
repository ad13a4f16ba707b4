#include "model/value_table.h"

#include <algorithm>

namespace isoproof {
namespace {

// So many steps down a list cost about what a place in the table does.
constexpr std::size_t kStepsPerValue = 2;

}  // namespace

ValueId ValueTable::add_key(Store& store) {
  const ValueId id = store.add(Datum::null());
  keys_.add({0, id, id});
  return id;
}

ValueId ValueTable::find_lower(Store& store, KeyId key, const Datum& value) {
  const auto number_of = [](const Datum& datum) { return static_cast<std::int64_t>(datum.bits()); };
  for (ValueId above = keys_[key].greatest; ++steps_ <= kStepsPerValue * store.size();) {
    const ValueId next = next_lower_[above];
    if (next == null(key) || number_of(store[next]) < number_of(value)) {
      const ValueId id = add_above(store, next, value);
      return next_lower_[above] = id;
    }
    if (store[next] == value) return next;
    above = next;
  }
  give_up_lists(store);
  return kNone<ValueId>;
}

void ValueTable::give_up_lists(const Store& store) {
  has_lists_ = false;
  table_.reserve(std::max(expected_count_, store.size()));
  for (const KeyId key : ids<KeyId>(keys_.size())) {
    for (ValueId id = keys_[key].greatest; id != null(key); id = next_lower_[id])
      table_.insert_new(hash(key, store[id]), id);
  }
  next_lower_ = IdVector<ValueId, ValueId>();
}

ValueId ValueTable::hashed(Store& store, std::uint64_t hash, const Datum& value) {
  return table_.intern(
      hash, [&](ValueId known) { return store[known] == value; }, [&] { return store.add(value); });
}

void ValueTable::make(Room& room, const Store& store, std::size_t writes) {
  room.make_in(next_lower_);
  // Reads of writes that are still to come add no values in the end.
  expected_count_ = room.expected(std::min(writes, store.size()));
  table_.reserve(room.expected(std::min(writes, table_.size())));
}

}  // namespace isoproof
