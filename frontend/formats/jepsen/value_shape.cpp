#include "frontend/formats/jepsen/value_shape.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/input/bytes.h"
#include "frontend/formats/jepsen/data.h"
#include "frontend/formats/jepsen/jepsen.h"
#include "frontend/formats/jepsen/other_workloads.h"
#include "frontend/formats/jepsen/unwrap.h"

namespace isoproof::jepsen {
namespace {

constexpr std::string_view kShapeAdvice =
    "--value-shape says where a :value has its parts, as in '[key value]', '{:val value}' or, "
    "for all of it, 'value'";

bool is_symbol(const Element& element, std::string_view name) {
  return element.kind == Element::Kind::token && element.text() == name;
}

std::ptrdiff_t count_symbols(const Element& element, std::string_view name) {
  return std::count_if(&element, &element + element.extent(),
                       [&](const Element& node) { return is_symbol(node, name); });
}

// Sets `inner` to the member that holds the value.
Wrapping wrapping_in(const Element& pattern, const Element*& inner) {
  const bool is_named = pattern.kind == Element::Kind::map && pattern[0].is_name();
  Wrapping wrapping{.size = is_named ? 0 : pattern.number()};
  for (std::size_t place = 0; place < static_cast<std::size_t>(pattern.number()); ++place) {
    const Element& member = pattern[place];
    const std::string field(is_named && place % 2 == 1 ? pattern[place - 1].text() : "");
    if (count_symbols(member, "value") > 0) {
      inner = &member;
      wrapping.value_place = place;
      wrapping.value_field = field;
    } else if (is_symbol(member, "key")) {
      is_named ? void(wrapping.key_field = field) : void(wrapping.key_place = place);
    }
  }
  return wrapping;
}

}  // namespace

ValueShape ValueShape::parse(std::string_view pattern) {
  const Bytes text(fmt::format("{{:value {}\n}}", pattern));
  const ReadOptions options;
  Source source(text.view(), options);
  const std::unique_ptr<Parser> parser = make_edn_parser(source);
  const Record* record = nullptr;
  try {
    record = parser->next();
  } catch (const InputError&) {
    // The refusal below says more.
  }
  ValueShape shape;
  shape.is_given_ = true;
  if (record != nullptr && record->others.empty() &&
      count_symbols((*record)[Field::value], "value") == 1) {
    const Element* inner = &(*record)[Field::value];
    const std::ptrdiff_t keys = count_symbols(*inner, "key");
    while (inner->is_collection()) shape.wrappings_.push_back(wrapping_in(*inner, inner));
    if (is_symbol(*inner, "value") && keys <= 1 &&
        keys == std::ranges::count_if(shape.wrappings_, &Wrapping::has_key)) {
      return shape;
    }
  }
  throw InputError(
      fmt::format("expected EDN with the word value once, and perhaps key, such as "
                  "'[key value]', '[key [_ value]]' or '{{:val value}}', not {}",
                  excerpt(pattern)));
}

void check_value_shape(std::string_view text) { ValueShape::parse(text); }

std::string ValueShape::pattern() const {
  std::string text = "value";
  for (auto layer = wrappings_.rbegin(); layer != wrappings_.rend(); ++layer) {
    std::string members;
    if (!layer->key_field.empty()) members = fmt::format(" :{} key", layer->key_field);
    if (layer->is_named()) members += fmt::format(" :{} {}", layer->value_field, text);
    for (std::size_t place = 0; place < static_cast<std::size_t>(layer->size); ++place) {
      members.append(" ").append(place == layer->value_place ? text
                                 : place == layer->key_place ? "key"
                                                             : "_");
    }
    text = layer->is_named() ? fmt::format("{{{}}}", members.substr(1))
                             : fmt::format("[{}]", members.substr(1));
  }
  return printable(text);
}

RegisterOperands ValueShape::operands(const Record& record, Function function, bool has_key) const {
  const Element& whole = record[Field::value];
  Unwrapped rest{.value = &whole, .is_cas = function == Function::cas};
  for (const Wrapping& wrapping : wrappings_) {
    if (wrapping.has_key() && !is_given_ && !repeats_own_key(record)) continue;
    if (rest.unwrap(wrapping, record.elements[0]) || !wrapping.has_key()) continue;
    // A read or a delete may be invoked with nothing but its key.
    const bool is_question = function == Function::read && spells(record[Field::type], "invoke");
    if ((is_question || function == Function::deletion) && !whole.is_nil()) {
      return {whole.is_sequence() && whole.number() == 1 ? &whole[0] : &whole,
              record.elements.data()};
    }
    if (has_key) continue;
    throw BadOperation(
        fmt::format("the :value {} names no key, and the others have the shape {}; {}",
                    quoted(whole), pattern(), kShapeAdvice));
  }
  if (rest.is_cas && !rest.split_cas()) {
    throw BadOperation(
        fmt::format("the :value of a :cas must be [old new], [key [old new]] or [key "
                    "old new], but it is {}; {}",
                    quoted(whole), kShapeAdvice));
  }
  const RegisterOperands operands{rest.key, rest.value, rest.replacement};
  if (!is_given_) require_expected(operands, whole, function, has_key);
  return operands;
}

void ValueShape::require_expected(const RegisterOperands& operands, const Element& whole,
                                  Function function, bool has_key) const {
  if (operands.key != nullptr && operands.key->is_pair() && operands.replacement != nullptr &&
      !takes_pairs_) {
    throw BadOperation(
        fmt::format("the :cas value {} is ambiguous: it may be [key [old new]] or [old new]; {}",
                    quoted(whole), kShapeAdvice));
  }
  for (const Element* value : {operands.value, operands.replacement}) {
    if (value == nullptr || !value->is_collection()) continue;
    if (lists_micro_operations(*value) ||
        (value->is_pair() && lists_micro_operations((*value)[1]))) {
      throw BadOperation(fmt::format(
          "the value {} looks like a transaction, but other operations are of registers; {}",
          quoted(*value), kShapeAdvice));
    }
    if (function == Function::read && !takes_collections_) refuse_if_known_answer(*value);
    if (value->is_pair() && operands.key == nullptr && !has_key && !takes_pairs_) {
      throw BadOperation(
          fmt::format("the :value {} looks like [key value], but other operations are "
                      "of a single register; {}",
                      quoted(whole), kShapeAdvice));
    }
    if (!takes_collections_) {
      throw BadOperation(
          fmt::format("the value {} is a collection, and none of the history's first writes is; {}",
                      quoted(*value), kShapeAdvice));
    }
  }
}

}  // namespace isoproof::jepsen
