// Sets, locks and increments, as operations on registers.
#include <fmt/core.h>

#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/other_workloads.h"
#include "frontend/formats/jepsen/outcomes.h"
#include "frontend/formats/jepsen/steps.h"
#include "frontend/formats/jepsen/unwrap.h"

namespace isoproof::jepsen {
namespace {

[[noreturn]] void refuse_counter(std::string_view evidence) {
  refuse_workload(evidence, "counter");
}

bool is_answer(const Record& record) { return spells(record[Field::type], "ok"); }

}  // namespace

Datum Interpreter::object_name(const Record& record, Speller& speller) {
  const Element& own = record[Field::key];
  const Element* outer = record.independent_key();
  if (own.is_nil() && outer != nullptr) return speller.key(*outer);
  if (own.is_nil() && !is_independent()) return Datum::null();
  return scoped(record, speller.key(own));
}

// Each element is a key, which holds true while the set has it.
void Interpreter::set_operation(const Record& record, Steps& out) {
  const Element& f = record[Field::f];
  const bool removes = is_removal(f);
  const bool reads = is_read(f);
  if (!reads && !removes && !is_add(f)) refuse_function(f, workload());
  out.function = reads ? Function::read : Function::write;
  const Element& value = without_tuple_tag(record[Field::value]);
  if (!reads || !is_answer(record)) note_if_query(record, value, !reads && !removes);
  if (reads && !is_answer(record)) return;

  const Datum set = object_name(record, table_names_);
  const bool is_named = set != Datum::null();
  if (std::exchange(sets_have_names_, is_named) == !is_named) {
    throw BadOperation("some operations name their set with a :key, and others do not");
  }
  const auto key_for = [&](const Element& element) {
    return is_named ? keys_.pair(set, keys_.key(element)) : keys_.key(element);
  };
  const Datum present = Datum::of_json("true");
  if (!reads) {
    if (find_field(value, "sts") != nullptr && find_field(value, "val") != nullptr)
      refuse_workload("this :add has a :val and its timestamp", "monotonic");
    out.echo = spelling(value);
    return out.steps.push_back(
        {Step::Kind::write, key_for(value), removes ? Datum::null() : present});
  }

  if (value.kind == Element::Kind::integer)
    refuse_counter(fmt::format("this read of what was added returns the number {}", quoted(value)));
  if (!value.is_nil() && (!value.is_collection() || value.kind == Element::Kind::map)) {
    throw BadOperation(fmt::format("a read of a set must return its elements, but the :value is {}",
                                   quoted(value)));
  }
  for (const Element& element : value) {
    out.elements.push_back(key_for(element));
    out.elements.push_back(present);
  }
  Query query{.table = set};
  if (value.is_nil() && source_.options().nil_is_no_set) query.limit = 0;
  out.add_scan(std::move(query), 0);
}

std::string_view Interpreter::caveat_on_lock(const Record& record) const {
  const Element& value = record[Field::value];
  if (value.is_nil() || is_bare_acknowledgement(value) || shape_.is_given()) return {};
  if (record.independent_key() != nullptr && !form_.is_tagged) {
    throw BadOperation(fmt::format(
        "the :value is ambiguous: {} may name one of several locks, or the owner of a single lock "
        "with the token {}. Say --value-shape '[key value]' for several, or --value-shape value "
        "for one",
        quoted(*record.independent_key()), quoted(value)));
  }
  return "a lock's :value, such as an owner or a token, is not checked: any process may release, "
         "and no holder may acquire again. If it names the lock, say where with --value-shape";
}

// As in Knossos's model, whoever asks may release the lock.
void Interpreter::lock_operation(const Record& record, Steps& out) {
  if (!is_lock_operation(record[Field::f])) refuse_function(record[Field::f], workload());
  const bool acquires = spells(record[Field::f], "acquire");
  out.function = Function::cas;
  out.caveat = caveat_on_lock(record);
  const Element* named = shape_.is_given()
                             ? shape_.operands(record, Function::write, record.has(Field::key)).key
                             : nullptr;
  Datum key = named != nullptr ? keys_.key(*named) : object_name(record, keys_);
  if (key == Datum::null()) key = Datum::of(kSingleLock);
  out.steps.push_back({Step::Kind::expect, key, Datum::of(acquires ? kFree : kHeld)});
  out.steps.push_back({Step::Kind::write, key, Datum::of(acquires ? kHeld : kFree)});
}

// An increment that returns n has read n - 1 and written n.
void Interpreter::counter_operation(const Record& record, const Steps* request, Steps& out) {
  const bool increments = is_increment(record[Field::f]);
  if (!increments && !is_read(record[Field::f])) refuse_function(record[Field::f], workload());
  out.function = increments ? Function::increment : Function::read;
  if (!increments && !is_answer(record)) return;
  const Element& value = without_tuple_tag(record[Field::value]);
  Datum own_key = object_name(record, keys_);
  if (own_key == Datum::null()) own_key = Datum::of(kSingleRegister);
  const bool has_entries = value.kind == Element::Kind::map || value.is_pair();
  if (!is_answer(record)) {
    const auto ask = [&](const Datum& key) {
      out.add(Step::Kind::increment, scoped(record, key), {});
    };
    if (has_entries) {
      for_each_entry(value, [&](const Element& key, const Element& amount) {
        if (!amount.is_nil() && (value.is_pair() || as_integer(amount) != 1))
          refuse_counter(fmt::format("this increment is by an amount, {}", quoted(value)));
        if (!key.is_nil()) ask(value.is_pair() ? keys_.key(key) : entry_key(key));
      });
    } else if (value.is_collection()) {
      for (const Element& key : value) ask(keys_.key(key));
    } else if (!value.is_nil()) {
      ask(keys_.key(value));
    }
    if (out.steps.empty()) out.add(Step::Kind::increment, own_key, {});
    return;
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
  if (has_entries) {
    return for_each_entry(value, [&](const Element& key, const Element& seen) {
      add(scoped(record, entry_key(key)), seen);
    });
  }
  if (increments && request != nullptr && request->steps[0].key != own_key) {
    refuse_counter(fmt::format("this increment returns {}, and not its key with the new value",
                               quoted(value)));
  }
  add(own_key, value);
}

}  // namespace isoproof::jepsen
