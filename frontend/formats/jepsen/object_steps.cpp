// Sets, locks and increments, as operations on registers.
#include <fmt/core.h>

#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/steps.h"
#include "frontend/formats/jepsen/unwrap.h"

namespace isoproof::jepsen {
namespace {

[[noreturn]] void refuse_counter(std::string_view evidence) {
  refuse_workload(fmt::format("{}, so this is a counter workload with blind increments", evidence));
}

bool is_answer(const Record& record) { return spells(record[Field::type], "ok"); }

}  // namespace

// Each element is a key, which holds true while the set has it.
void Interpreter::set_operation(const Record& record, Steps& out) {
  const Element& f = record[Field::f];
  const bool removes = spells(f, "remove") || spells(f, "delete");
  const bool reads = spells(f, "read") || spells(f, "final-read");
  if (!reads && !removes && !is_add(f)) refuse_function(f);
  out.function = reads ? Function::read : Function::write;
  if (reads && !is_answer(record)) return;

  const Element* value = &without_tuple_tag(record[Field::value]);
  Datum set = record[Field::key].is_nil() ? Datum::null() : table_names_.key(record[Field::key]);
  if (workload_ == Workload::independent_sets) {
    if (!value->is_pair())
      throw BadOperation(fmt::format(
          "the :value {} names no set, as the others do with [key value]", quoted(*value)));
    set = table_names_.key((*value)[0]);
    value = &(*value)[1];
  }
  const bool is_named = set != Datum::null();
  if (std::exchange(sets_have_names_, is_named) == !is_named) {
    throw BadOperation("some operations name their set with a :key, and others do not");
  }
  const auto key_for = [&](const Element& element) {
    const Datum own = keys_.key(element);
    return set == Datum::null()
               ? own
               : Datum::of_json(out.kept.emplace_back(json_array(std::array{set, own})));
  };
  const Datum present = Datum::of_json("true");
  if (!reads)
    return out.steps.push_back(
        {Step::Kind::write, key_for(*value), removes ? Datum::null() : present});

  if (value->kind == Element::Kind::integer)
    refuse_counter(fmt::format("this read after an :add returns the number {}", quoted(*value)));
  if (!value->is_nil() && (!value->is_collection() || value->kind == Element::Kind::map)) {
    throw BadOperation(fmt::format("a read of a set must return its elements, but the :value is {}",
                                   quoted(*value)));
  }
  for (const Element& element : *value) {
    out.elements.push_back(key_for(element));
    out.elements.push_back(present);
  }
  out.add_scan({.table = set}, 0);
}

// As in Knossos's model, whoever asks may release the lock.
void Interpreter::lock_operation(const Record& record, Steps& out) {
  const bool acquires = spells(record[Field::f], "acquire");
  if (!acquires && !spells(record[Field::f], "release")) refuse_function(record[Field::f]);
  out.function = Function::cas;
  const Element& value = without_tuple_tag(record[Field::value]);
  const Element& name = value.is_pair() ? value[0] : record[Field::key];
  const Datum key = name.is_nil() ? Datum::of(kSingleLock) : keys_.key(name);
  out.steps.push_back({Step::Kind::expect, key, Datum::of(acquires ? kFree : kHeld)});
  out.steps.push_back({Step::Kind::write, key, Datum::of(acquires ? kHeld : kFree)});
}

// An increment that returns n has read n - 1 and written n.
void Interpreter::counter_operation(const Record& record, const Steps* request, Steps& out) {
  const bool increments = is_increment(record[Field::f]);
  if (!increments && !spells(record[Field::f], "read")) refuse_function(record[Field::f]);
  out.function = increments ? Function::increment : Function::read;
  const Element& value = without_tuple_tag(record[Field::value]);
  const Datum own_key =
      record[Field::key].is_nil() ? Datum::of(kSingleRegister) : keys_.key(record[Field::key]);
  if (!is_answer(record)) {
    if (!increments) return;
    if (value.is_pair() && !value[1].is_nil())
      refuse_counter(fmt::format("this increment is by an amount, {}", quoted(value)));
    if (value.kind == Element::Kind::map && value.number() > 2) {
      return for_each_entry(value, [&](const Element& key, const Element&) {
        out.steps.push_back({Step::Kind::increment, entry_key(key)});
      });
    }
    const Element& name = value.is_collection() && value.number() > 0 ? value[0] : value;
    return out.steps.push_back({Step::Kind::increment, name.is_nil() ? own_key : keys_.key(name)});
  }
  const auto add = [&](const Datum& key, const Element& seen) {
    // A counter that starts at 0 often has no row until its first increment.
    if (!increments && seen.is_nil() && initial() == Datum::of(std::int64_t{0}))
      return out.steps.push_back({Step::Kind::read, key, initial()});
    if (!increments) return out.steps.push_back({Step::Kind::read, key, values_.value(seen)});
    const std::optional<std::int64_t> count = as_integer(seen);
    if (!count || count == std::numeric_limits<std::int64_t>::min())
      refuse_counter("this increment does not return the number that it wrote");
    out.steps.push_back({Step::Kind::read, key, Datum::of(*count - 1)});
    out.steps.push_back({Step::Kind::write, key, Datum::of(*count)});
  };
  if (value.kind == Element::Kind::map || value.is_pair()) {
    return for_each_entry(
        value, [&](const Element& key, const Element& seen) { add(entry_key(key), seen); });
  }
  if (increments && request != nullptr && request->steps[0].key != own_key) {
    refuse_counter(fmt::format("this increment returns {}, and not its key with the new value",
                               quoted(value)));
  }
  add(own_key, value);
}

}  // namespace isoproof::jepsen
