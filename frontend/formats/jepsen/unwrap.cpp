#include "frontend/formats/jepsen/unwrap.h"

#include "frontend/formats/jepsen/data.h"

namespace isoproof::jepsen {

const Element& without_tuple_tag(const Element& element) {
  const bool is_tuple = element.kind == Element::Kind::tagged &&
                        (element.text().ends_with("Tuple") || element.text().ends_with("MapEntry"));
  return is_tuple ? element[0] : element;
}

Record without_independent_key(const Record& record) {
  const Element& pair = without_tuple_tag(record[Field::value]);
  if (!pair.is_pair()) return record;
  const auto place_of = [&](const Element& element) {
    return static_cast<std::uint32_t>(&element - record.elements.data());
  };
  Record inner = record;
  inner.independent_place = place_of(pair[0]);
  inner.places[static_cast<std::size_t>(Field::value)] = place_of(pair[1]);
  if (repeats_own_key(record)) inner.places[static_cast<std::size_t>(Field::key)] = 0;
  return inner;
}

bool repeats_own_key(const Record& record) {
  const Element& key = record[Field::key];
  const Element& value = without_tuple_tag(record[Field::value]);
  return key.is_nil() || (value.is_pair() && spelling(value[0]) == spelling(key));
}

bool Unwrapped::split_cas() {
  if (replacement != nullptr) return true;
  const Element* old = find_field(*value, "from old old_value expected expect prev_value");
  replacement = old != nullptr ? find_field(*value, "to new new_value value") : nullptr;
  if (value->is_pair()) {
    old = &(*value)[0];
    replacement = &(*value)[1];
  }
  if (replacement != nullptr) value = old;
  return replacement != nullptr;
}

bool Unwrapped::unwrap(const Wrapping& wrapping, const Element& nil) {
  if (replacement != nullptr) {
    Unwrapped old{.value = value};
    Unwrapped fresh{.value = replacement};
    if (wrapping.has_key()) return false;
    if (old.unwrap(wrapping, nil)) value = old.value;
    if (fresh.unwrap(wrapping, nil)) replacement = fresh.value;
    return true;
  }
  const Element& outer = without_tuple_tag(*value);
  if (wrapping.is_named()) {
    const Element* own_key = wrapping.has_key() ? find_field(outer, wrapping.key_field) : nullptr;
    const Element* inner = find_field(outer, wrapping.value_field);
    if (wrapping.has_key() && own_key == nullptr) return false;
    if (own_key != nullptr) key = own_key;
    if (is_cas && split_cas()) return !outer.is_pair() || unwrap(wrapping, nil);
    if (inner != nullptr || own_key != nullptr) value = inner != nullptr ? inner : &nil;
    return inner != nullptr || own_key != nullptr;
  }
  // As in [key old new].
  const bool is_flat = is_cas && outer.is_sequence() && outer.number() == wrapping.size + 1 &&
                       wrapping.value_place + 1 == static_cast<std::size_t>(wrapping.size);
  if (!is_flat && (!outer.is_collection() || outer.number() != wrapping.size)) return false;
  if (wrapping.key_place) key = &outer[*wrapping.key_place];
  value = &outer[wrapping.value_place];
  if (is_flat) replacement = &outer[wrapping.value_place + 1];
  // As in [[old] [new]].
  return !is_flat || wrapping.size > 1 || unwrap(wrapping, nil);
}

}  // namespace isoproof::jepsen
