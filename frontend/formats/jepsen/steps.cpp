#include "frontend/formats/jepsen/steps.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/other_workloads.h"
#include "frontend/formats/jepsen/outcomes.h"
#include "frontend/formats/jepsen/unwrap.h"

namespace isoproof::jepsen {
namespace {

bool is_deletion(const Element& name) { return spells(name, "delete") || spells(name, "del"); }

std::optional<Step::Kind> micro_function(const Element& name) {
  if (spells(name, "r") || spells(name, "read") || spells(name, "get")) return Step::Kind::read;
  if (spells(name, "append")) return Step::Kind::append;
  if (spells(name, "w") || spells(name, "write") || spells(name, "put") || spells(name, "set") ||
      spells(name, "insert") || is_deletion(name))
    return Step::Kind::write;
  if (spells(name, "rp")) return Step::Kind::scan;
  return std::nullopt;
}

bool looks_like_query(const Element& key) {
  if (key.is_sequence()) {
    return key.number() > 1 && key[0].is_name() && !key[1].is_nil() &&
           is_one_of(key[0].text(), "= < > <= >= mod prefix range between");
  }
  bool is_query = key.kind == Element::Kind::map && key.number() > 0;
  bool selects = false;
  for_each_entry(key, [&](const Element& name, const Element& value) {
    const bool is_condition = is_one_of(name.text(),
                                        "prefix from to start end start_key end_key range "
                                        "range_end min max gt gte lt lte where values limit");
    is_query = is_query && (is_condition || is_one_of(name.text(), "key table reverse"));
    selects |= is_condition && !value.is_nil();
  });
  return is_query && selects;
}

// Jepsen's G2 workload inserts [key [id nil]] and [key [nil id]], and records no read.
bool is_adya_insert(const Record& record) {
  const Element& value = without_tuple_tag(record[Field::value]);
  return value.is_pair() && value[1].is_pair() && value[1][0].is_nil() != value[1][1].is_nil() &&
         spells(record[Field::type], "invoke");
}

constexpr std::string_view kDeleteCaveat =
    "the value that goes with this delete is not checked: it deletes whatever the key holds";

}  // namespace

// The key of an independent register could pass for [:r k], so a pair must hold two of them.
bool lists_micro_operations(const Element& value) {
  const auto is_one = [](const Element& member) {
    return member.is_sequence() && member.number() >= 2 && micro_function(member[0]);
  };
  if (!value.is_sequence() || value.number() == 0) return false;
  return is_one(value[0]) && (!value.is_pair() || is_one(value[1]));
}

std::optional<Function> function_of_name(const Element& f) {
  if (is_deletion(f)) return Function::deletion;
  const std::optional<Step::Kind> kind = micro_function(f);
  if (kind == Step::Kind::read) return Function::read;
  if (kind == Step::Kind::write) return Function::write;
  if (spells(f, "cas") || spells(f, "compare-and-set") || spells(f, "compare-and-swap"))
    return Function::cas;
  return spells(f, "init") ? std::optional(Function::initialisation) : std::nullopt;
}

// Like Elle, this takes a list of micro-operations for a transaction whatever its :f is.
std::optional<Function> function_of(const Record& record) {
  const Element& f = record[Field::f];
  if (f.is_nil() || spells(f, "txn") || lists_micro_operations(record[Field::value])) {
    return Function::transaction;
  }
  return function_of_name(f);
}

void Steps::add_scan(Query query, std::size_t first_element) {
  queries.push_back(std::move(query));
  steps.push_back({.kind = Step::Kind::scan,
                   .first = static_cast<std::uint32_t>(first_element),
                   .count = static_cast<std::uint32_t>(elements.size() - first_element)});
}

std::string Steps::signature() const {
  std::string text;
  for (const Step& step : steps) {
    const bool is_read = step.kind <= Step::Kind::read_list;
    text += fmt::format("{} {} {};", is_read ? 0 : static_cast<int>(step.kind), to_json(step.key),
                        is_read ? "" : to_json(step.value));
  }
  // An invocation of :read often has no :value, and so no steps.
  if (function == Function::increment) return to_json(steps.empty() ? Datum::null() : steps[0].key);
  return function == Function::read &&
                 (steps.empty() || steps[0].kind == Step::Kind::scan || steps.size() > 1 ||
                  steps[0].key == Datum::of(kSingleRegister))
             ? "read"
             : text;
}

bool Steps::writes_as(const Steps& other) const {
  auto theirs = other.steps.begin();
  const auto next_write = [&] {
    theirs = std::ranges::find_if(theirs, other.steps.end(), &Step::is_write);
    return theirs == other.steps.end() ? nullptr : &*theirs++;
  };
  for (const Step& step : steps) {
    if (!step.is_write()) continue;
    const Step* match = next_write();
    if (match == nullptr || match->key != step.key || match->value != step.value) return false;
  }
  return next_write() == nullptr;
}

void Steps::add_to(HistoryBuilder& builder, Status status) const {
  auto query = queries.begin();
  for (const Step& step : steps) {
    if (step.kind <= Step::Kind::read_list && status != Status::committed) continue;
    const KeyId key = step.kind == Step::Kind::scan ? kNone<KeyId> : builder.key(step.key);
    switch (step.kind) {
      case Step::Kind::increment:
        break;
      case Step::Kind::scan:
        builder.scan(*query++);
        for (std::size_t i = step.first; i < step.first + step.count; i += 2)
          builder.row(builder.key(elements[i]), elements[i + 1]);
        break;
      case Step::Kind::read:
      case Step::Kind::expect:
        builder.read(key, step.value);
        break;
      case Step::Kind::read_list:
        builder.read_list(key, std::span(elements).subspan(step.first, step.count));
        break;
      case Step::Kind::write:
        builder.write(key, step.value);
        break;
      case Step::Kind::append:
        builder.append(key, step.value);
        break;
    }
  }
}

void Interpreter::interpret(const Record& record, const Steps* request, Steps& out) {
  out.steps.clear();
  out.elements.clear();
  out.queries.clear();
  out.inserted.clear();
  out.echo.clear();
  out.caveat = {};
  out.has_bare_read = false;
  out.names_key = false;
  if (workload() == Workload::mutex) return lock_operation(record, out);
  if (workload() == Workload::increments) return counter_operation(record, request, out);
  if (workload() == Workload::set) return set_operation(record, out);

  const std::optional<Function> function = function_of(record);
  if (!function) refuse_function(record[Field::f], workload());
  out.function = *function;
  if (out.function == Function::transaction) return transaction(record, out);
  if (out.function == Function::initialisation) return initialisation(record, out);
  const bool writes_nil = out.function == Function::deletion ||
                          (out.function == Function::write && record.has(Field::value));
  const bool names_key = out.function == Function::read && record.has(Field::key);
  if (!record[Field::value].is_nil() || writes_nil || names_key)
    register_operation(record, request, out);
}

void Interpreter::initialisation(const Record& record, Steps& out) {
  const Element& value = record[Field::value];
  if (value.kind != Element::Kind::map && !value.is_nil())
    throw BadOperation(
        fmt::format("an :init must map keys to their values, but its :value is {}", quoted(value)));
  for_each_entry(value, [&](const Element& key, const Element& first) {
    out.steps.push_back({Step::Kind::write, key_of(record, entry_key(key)), values_.value(first)});
  });
}

void Interpreter::transaction(const Record& record, Steps& out) {
  const Element& value = record[Field::value];
  if (value.is_nil()) return;
  if (!value.is_sequence()) {
    throw BadOperation(fmt::format(
        "a transaction's :value must list micro-operations such as [:r k v], but it is {}",
        quoted(value)));
  }
  const bool is_usual = layout_ == Layout::transactions && !record.has(Field::table) &&
                        !tables_.has_several() && !is_independent();
  for (const Element& member : value) {
    if (!is_usual || !usual_micro_operation(member, out)) micro_operation(record, member, out);
  }
  if (record[Field::key].is_nil()) return;
  const std::string own_key = spelling(record[Field::key]);
  bool is_used = value.number() == 0;
  for (const Element& member : value) is_used = is_used || spelling(member[1]) == own_key;
  if (!is_used) {
    out.caveat =
        "a transaction's :key is ignored. If each :key has keys of its own, record the :value as "
        "[key transaction]";
  }
}

void Interpreter::interpret_result(const Record& record, const Steps* request, Steps& out) {
  interpret(record, request, out);
  if (workload() == Workload::reads_and_writes && out.function == Function::read &&
      out.steps.empty())
    register_operation(record, request, out);
}

std::string_view Interpreter::caveat_on_answer(const Record& record, const Steps& request) const {
  if (workload() == Workload::mutex) return caveat_on_lock(record);
  const Element& value = without_tuple_tag(record[Field::value]);
  const bool only_agrees = request.function == Function::deletion && value.is_pair() &&
                           (value[1].is_nil() || is_bare_acknowledgement(value[1]));
  return only_agrees || spelling(value) == request.echo
             ? ""
             : "the completion's :value differs from the invocation's, and is not checked";
}

void Interpreter::note_if_query(const Record& record, const Element& key, bool is_written) {
  if (!key.is_collection() || writes_queries_ || !looks_like_query(key)) return;
  writes_queries_ = is_written;
  if (!first_query_) first_query_.emplace(source_.line_at(record.offset), quoted(key));
}

void Interpreter::refuse_queries() const {
  if (!first_query_ || writes_queries_) return;
  refuse_line(first_query_->first,
              fmt::format("{} is a query where a key should be. Name each key that it met, or use "
                          "[:rp predicate rows], or a scan in isoproof's own format",
                          first_query_->second));
}

Datum Interpreter::initial() {
  return values_.spelling_of(
      source_.initial_or(workload() == Workload::mutex ? Datum::of(kFree) : Datum::null()));
}

Datum Interpreter::entry_key(const Element& key) {
  const std::optional<Datum> number =
      quotes_keys_ && key.kind == Element::Kind::string ? parse_numeral(key.text()) : std::nullopt;
  return number ? *number : keys_.key(key);
}

// As elle.closed-predicate has them.
void Interpreter::predicate_read(const Record& record, const Element& predicate,
                                 const Element& rows, Steps& out) {
  Query query;
  if (const Element* outer = record.independent_key()) query.table = table_names_.key(*outer);
  const auto is_call = [&](std::string_view name, std::int64_t length) {
    return predicate.is_sequence() && predicate.number() == length && spells(predicate[0], name);
  };
  if (is_call("=", 2)) {
    query.in = {values_.value(predicate[1])};
  } else if (is_call("mod", 3) && as_integer(predicate[2]) >= 0 &&
             as_integer(predicate[2]) < as_integer(predicate[1])) {
    query.mod = {*as_integer(predicate[1]), *as_integer(predicate[2])};
  } else if (predicate.is_collection() || !spells(predicate.text(), "true")) {
    throw BadOperation(fmt::format("the predicate {} is none of :true, [:= value] and [:mod m r]",
                                   quoted(predicate)));
  }
  if (rows.kind != Element::Kind::map && !rows.is_nil())
    throw BadOperation(fmt::format("a predicate read returns a map, not {}", quoted(rows)));
  const std::size_t first = out.elements.size();
  for_each_entry(rows, [&](const Element& key, const Element& value) {
    out.elements.push_back(scoped(record, entry_key(key)));
    out.elements.push_back(values_.value(value));
  });
  out.add_scan(std::move(query), first);
}

Datum Interpreter::scoped(const Record& record, const Datum& key) {
  if (!is_independent()) return key;
  if (const Element* outer = record.independent_key())
    return keys_.pair(table_names_.key(*outer), key);
  throw BadOperation(fmt::format("the :value {} names no key, as the others do with [key value]",
                                 quoted(record[Field::value])));
}

Datum Interpreter::key_of(const Record& record, const Datum& key) {
  if (!record.has(Field::table) && !tables_.has_several()) return scoped(record, key);
  return tables_.qualify(table_names_.datum(record[Field::table]), scoped(record, key),
                         source_.line_at(record.offset), kept_);
}

// Nearly all of a long history is [:r k v], [:w k v] and [:append k v] with an integer key. This is
// a short cut for those.
bool Interpreter::usual_micro_operation(const Element& element, Steps& out) {
  const Element* const parts = &element + 1;
  if (!element.is_sequence() || element.number() != 3 || !parts[0].is_name() ||
      parts[1].kind != Element::Kind::integer)
    return false;
  const std::string_view name = parts[0].text();
  const Datum key = Datum::of(parts[1].number());
  const Element& value = parts[2];
  if (spells(name, "append")) {
    out.add(Step::Kind::append, key, values_.list_element(value));
  } else if (spells(name, "r") && value.is_sequence()) {
    list_read(key, value, out);
  } else if (spells(name, "r") || spells(name, "w")) {
    out.add(spells(name, "r") ? Step::Kind::read : Step::Kind::write, key, values_.value(value));
  } else {
    return false;
  }
  return true;
}

void Interpreter::micro_operation(const Record& record, const Element& element, Steps& out) {
  const bool is_named = element.is_sequence() && element.number() > 0 && element[0].is_name();
  const std::optional<Step::Kind> kind = is_named ? micro_function(element[0]) : std::nullopt;
  if (is_named && !kind) refuse_if_known_function(element[0]);
  const bool deletes = is_named && is_deletion(element[0]);
  const bool is_bare_read = kind == Step::Kind::read && element.number() == 2;
  if (!kind || (element.number() != 3 && !is_bare_read &&
                !(element.number() == 2 && (deletes || kind == Step::Kind::scan)))) {
    throw BadOperation(fmt::format(
        "{} is none of [:r k v], [:w k v], [:append k v], [:delete k] and [:rp predicate rows]",
        quoted(element)));
  }
  belongs_to(Layout::transactions);
  if (kind == Step::Kind::scan) {
    if (record.has(Field::table)) throw BadOperation("a predicate read cannot have a :table");
    return predicate_read(record, element[1],
                          element.number() == 3 ? element[2] : record.elements[0], out);
  }
  const Datum key = key_of(record, keys_.key(element[1]));
  note_if_query(record, element[1], kind != Step::Kind::read && !deletes);
  if (spells(element[0], "insert")) out.inserted.push_back(key);
  if (deletes && element.number() == 3 && !element[2].is_nil()) out.caveat = kDeleteCaveat;
  if (deletes) return out.steps.push_back({*kind, key});
  if (is_bare_read) {
    out.has_bare_read = true;
    out.steps.push_back({*kind, key});
    return;
  }
  const Element& value = element[2];
  if (kind == Step::Kind::read && value.is_sequence()) return list_read(key, value, out);
  if (kind == Step::Kind::append) {
    return void(out.add(*kind, key, values_.list_element(value)));
  }
  out.steps.push_back({*kind, key, values_.value(value)});
}

void Interpreter::list_read(const Datum& key, const Element& list, Steps& out) {
  Step& step = out.add(Step::Kind::read_list, key, {});
  step.first = static_cast<std::uint32_t>(out.elements.size());
  step.count = static_cast<std::uint32_t>(list.number());
  for (const Element& element : list) out.elements.push_back(values_.list_element(element));
}

void Interpreter::register_operation(const Record& record, const Steps* request, Steps& out) {
  const bool is_read = out.function == Function::read;
  const bool is_question = is_read && spells(record[Field::type], "invoke");
  const bool was_asked = request != nullptr && request->function != Function::transaction &&
                         !request->steps.empty() && request->names_key;
  const Element& own_key = record[Field::key];
  const Element& whole = without_tuple_tag(record[Field::value]);
  const bool deletes = out.function == Function::deletion;
  const bool inserts = spells(record[Field::f], "insert");
  if (inserts && !shape_.is_given() && is_adya_insert(record))
    refuse_workload(fmt::format("this :insert has {}", quoted(whole)), "Adya G2");
  if (!is_read || is_question) note_if_query(record, whole, !is_read && !deletes);
  const RegisterOperands operands =
      shape_.operands(record, out.function, !own_key.is_nil() || was_asked || is_question);
  const Element* named = operands.key != nullptr ? operands.key
                         : own_key.is_nil()      ? nullptr
                                                 : &own_key;
  if (named != nullptr) note_if_query(record, *named, !is_read && !deletes);
  // What else a read is invoked with means nothing.
  if (is_question && named == nullptr) return;
  out.names_key = named != nullptr || was_asked;
  const Datum key = named != nullptr ? key_of(record, keys_.key(*named))
                    : was_asked      ? request->steps[0].key
                                     : key_of(record, Datum::of(kSingleRegister));
  const Datum value = is_question || deletes ? Datum::null() : values_.value(*operands.value);
  if (inserts) out.inserted.push_back(key);
  if (deletes) {
    out.echo = spelling(whole);
    const Element& beside = *operands.value;
    if (!beside.is_nil() && !is_bare_acknowledgement(beside) && out.echo != spelling(own_key))
      out.caveat = kDeleteCaveat;
  }
  if (is_read && was_asked && key != request->steps[0].key)
    out.caveat =
        "the completion is of another key than its invocation, and counts as a read of its own";
  if (operands.replacement != nullptr) {
    out.steps.push_back({Step::Kind::expect, key, value});
    out.steps.push_back({Step::Kind::write, key, values_.value(*operands.replacement)});
  } else {
    out.steps.push_back({is_read ? Step::Kind::read : Step::Kind::write, key, value});
  }
  belongs_to(out.names_key ? Layout::independent_registers : Layout::single_register);
}

void Interpreter::belongs_to(Layout layout) {
  if (!layout_) layout_ = layout;
  if (layout == *layout_) return;
  constexpr std::array<std::string_view, 3> kNames{"transactions of micro-operations",
                                                   "a single register",
                                                   "independent registers, as [key value]"};
  throw BadOperation(fmt::format(
      "this operation is of another workload ({}) than the earlier ones ({})",
      kNames[static_cast<std::size_t>(layout)], kNames[static_cast<std::size_t>(*layout_)]));
}

}  // namespace isoproof::jepsen
