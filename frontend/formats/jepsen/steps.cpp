#include "frontend/formats/jepsen/steps.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/formats/jepsen/jepsen.h"

namespace isoproof::jepsen {
namespace {

struct OtherWorkload {
  std::string_view function;
  std::string_view name;
};

constexpr std::array<OtherWorkload, 18> kOtherWorkloads{{
    {"transfer", "bank"},
    {"add", "set or counter"},
    {"remove", "set"},
    {"inc", "counter"},
    {"incr", "counter"},
    {"increment", "counter"},
    {"enqueue", "queue"},
    {"dequeue", "queue"},
    {"drain", "queue"},
    {"acquire", "mutex"},
    {"release", "mutex"},
    {"generate", "unique-ids"},
    {"broadcast", "broadcast"},
    {"echo", "echo"},
    {"send", "kafka"},
    {"poll", "kafka"},
    {"subscribe", "kafka"},
    {"assign", "kafka"},
}};

[[noreturn]] void refuse_workload(std::string_view evidence) {
  throw BadOperation(fmt::format(
      "{}, which isoproof does not check. It takes list-append, rw-register and cas-register "
      "histories",
      evidence));
}

[[noreturn]] void refuse_function(const Element& f) {
  for (const auto& [function, name] : kOtherWorkloads) {
    if (spells(f, function)) {
      refuse_workload(fmt::format(":{} belongs to a {} workload", function, name));
    }
  }
  if (spells(f, "append")) {
    refuse_workload(
        "an :append outside a transaction adds to a string, as in Porcupine's key-value model");
  }
  refuse_workload(fmt::format("the operation has the unknown function {}", quoted(f)));
}

std::optional<Step::Kind> micro_function(const Element& name) {
  if (spells(name, "r") || spells(name, "read") || spells(name, "get")) return Step::Kind::read;
  if (spells(name, "append")) return Step::Kind::append;
  if (spells(name, "w") || spells(name, "write") || spells(name, "put") || spells(name, "set"))
    return Step::Kind::write;
  return std::nullopt;
}

// The key of an independent register could pass for [:r k], so a pair must hold two of them.
bool lists_micro_operations(const Element& value) {
  const auto is_one = [](const Element& member) {
    return member.is_sequence() && member.number >= 2 && micro_function(member[0]);
  };
  if (!value.is_sequence() || value.number == 0) return false;
  return is_one(value[0]) && (!value.is_pair() || is_one(value[1]));
}

}  // namespace

// Like Elle, this takes a list of micro-operations for a transaction whatever its :f is.
std::optional<Function> function_of(const Record& record) {
  const Element& f = record[Field::f];
  if (f.is_nil() || spells(f, "txn") || lists_micro_operations(record[Field::value])) {
    return Function::transaction;
  }
  const std::optional<Step::Kind> kind = micro_function(f);
  if (kind == Step::Kind::read) return Function::read;
  if (kind == Step::Kind::write) return Function::write;
  if (spells(f, "cas") || spells(f, "compare-and-set") || spells(f, "compare-and-swap"))
    return Function::cas;
  return std::nullopt;
}

std::string Steps::signature() const {
  std::string text;
  for (const Step& step : steps) {
    const bool is_read = step.kind <= Step::Kind::read_list;
    text += fmt::format("{} {} {};", is_read ? 0 : static_cast<int>(step.kind), to_json(step.key),
                        is_read ? "" : to_json(step.value));
  }
  // An invocation of :read often has no :value, and so no steps.
  return function == Function::read && (steps.empty() || steps[0].key == Datum::of(kSingleRegister))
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
  for (const Step& step : steps) {
    if (step.kind <= Step::Kind::read_list && status != Status::committed) continue;
    const KeyId key = builder.key(step.key);
    switch (step.kind) {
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
  const std::optional<Function> function = function_of(record);
  if (!function) refuse_function(record[Field::f]);
  out.function = *function;
  out.steps.clear();
  out.elements.clear();
  out.has_bare_read = false;
  out.names_key = false;

  const Element& value = record[Field::value];
  if (out.function != Function::transaction) {
    const bool writes_nil = out.function == Function::write && record.has(Field::value);
    const bool names_key = out.function == Function::read && record.has(Field::key);
    if (!value.is_nil() || writes_nil || names_key) register_operation(record, request, out);
  } else if (value.is_sequence()) {
    for (const Element& member : value) micro_operation(record, member, out);
  } else if (!value.is_nil()) {
    throw BadOperation(fmt::format(
        "a transaction's :value must list micro-operations such as [:r k v], but it is {}",
        quoted(value)));
  }
}

void Interpreter::interpret_result(const Record& record, const Steps* request, Steps& out) {
  interpret(record, request, out);
  if (out.function == Function::read && out.steps.empty()) register_operation(record, request, out);
}

Datum Interpreter::key_of(const Record& record, const Datum& key) {
  if (!record.has(Field::table) && !tables_.has_several()) return key;
  return tables_.qualify(table_names_.datum(record[Field::table]), key,
                         source_.line_at(record.offset), kept_);
}

void Interpreter::micro_operation(const Record& record, const Element& element, Steps& out) {
  const bool is_named = element.is_sequence() && element.number > 0 && element[0].is_name();
  const std::optional<Step::Kind> kind = is_named ? micro_function(element[0]) : std::nullopt;
  if (is_named && !kind) refuse_function(element[0]);
  const bool is_bare_read = kind == Step::Kind::read && element.number == 2;
  if (!kind || (element.number != 3 && !is_bare_read)) {
    throw BadOperation(
        fmt::format("{} is none of [:r k v], [:w k v] and [:append k v]", quoted(element)));
  }
  belongs_to(Workload::transactions);
  const Datum key = key_of(record, keys_.key(element[1]));
  if (is_bare_read) {
    out.has_bare_read = true;
    out.steps.push_back({*kind, key});
    return;
  }
  const Element& value = element[2];
  if (kind == Step::Kind::read && value.is_sequence()) return list_read(key, value, out);
  if (kind == Step::Kind::append) {
    return out.steps.push_back({*kind, key, values_.list_element(value)});
  }
  out.steps.push_back({*kind, key, values_.value(value)});
}

void Interpreter::list_read(const Datum& key, const Element& list, Steps& out) {
  out.steps.push_back({.kind = Step::Kind::read_list,
                       .key = key,
                       .first = static_cast<std::uint32_t>(out.elements.size()),
                       .count = static_cast<std::uint32_t>(list.number)});
  std::size_t place = out.elements.size();
  out.elements.resize(place + list.number);
  for (const Element& element : list) out.elements[place++] = values_.list_element(element);
}

void Interpreter::register_operation(const Record& record, const Steps* request, Steps& out) {
  const bool is_read = out.function == Function::read;
  const bool is_question = is_read && spells(record[Field::type], "invoke");
  const bool was_asked = request != nullptr && request->function != Function::transaction &&
                         !request->steps.empty() && request->names_key;
  const Element& own_key = record[Field::key];
  const RegisterOperands operands =
      shape_.operands(record, out.function, !own_key.is_nil() || was_asked || is_question);
  const Element* named = operands.key != nullptr ? operands.key
                         : own_key.is_nil()      ? nullptr
                                                 : &own_key;
  // What else a read is invoked with means nothing.
  if (is_question && named == nullptr) return;
  out.names_key = named != nullptr || was_asked;
  const Datum key = named != nullptr ? key_of(record, keys_.key(*named))
                    : was_asked      ? request->steps[0].key
                                     : key_of(record, Datum::of(kSingleRegister));
  const Datum value = is_question ? Datum::null() : values_.value(*operands.value);
  if (operands.replacement != nullptr) {
    out.steps.push_back({Step::Kind::expect, key, value});
    out.steps.push_back({Step::Kind::write, key, values_.value(*operands.replacement)});
  } else {
    out.steps.push_back({is_read ? Step::Kind::read : Step::Kind::write, key, value});
  }
  belongs_to(out.names_key ? Workload::independent_registers : Workload::single_register);
}

void Interpreter::belongs_to(Workload workload) {
  if (!workload_) workload_ = workload;
  if (workload == *workload_) return;
  constexpr std::array<std::string_view, 3> kNames{"transactions of micro-operations",
                                                   "a single register",
                                                   "independent registers, as [key value]"};
  throw BadOperation(fmt::format(
      "this operation is of another workload ({}) than the earlier ones ({})",
      kNames[static_cast<std::size_t>(workload)], kNames[static_cast<std::size_t>(*workload_)]));
}

}  // namespace isoproof::jepsen
