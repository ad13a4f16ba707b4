// Elements as keys and values: two give the same Datum exactly if Clojure calls them equal.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <unordered_set>

#include "frontend/formats/jepsen/record.h"
#include "model/datum.h"

namespace isoproof::jepsen {

// What is wrong with the operation at hand. Whoever knows its line makes an InputError of it.
class BadOperation : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A sign, digits, a fraction and an exponent, of which only the digits are required.
bool is_decimal_number(std::string_view text);

std::optional<std::int64_t> as_integer(const Element& element);

// The one spelling that all equal elements share, in EDN. Throws BadOperation for a bad atom.
std::string canonical(const Element& element);

// The same for an element that is not checked, and so may be anything.
std::string spelling(const Element& element);

// The start of an element, for a message.
std::string quoted(const Element& element);

// With exact decimals.
std::string to_edn(const Datum& datum, bool with_keywords = false);

// Spells one class of data, such as all the keys. The keyword :x and the string "x" are both plain
// `x`, so that EDN and JSON agree, unless the class mixes such kinds: then each keeps its EDN form.
class Speller {
 public:
  // The text lives as long as the source and the speller. Throws ReadAgain, once at most, on
  // finding that kinds are mixed.
  Datum datum(const Element& element) {
    return element.kind == Element::Kind::integer ? Datum::of(element.number()) : other(element);
  }

  // No key is null.
  Datum key(const Element& element) { return element.is_nil() ? Datum::of("nil") : datum(element); }
  // No list holds null, so a nil in one is an element like any symbol.
  Datum list_element(const Element& element) {
    return element.is_nil() ? other({Element::Kind::token, "nil"}) : datum(element);
  }

  // A sequence as a JSON array, which equals the same sequence read as a list.
  Datum value(const Element& element) {
    return element.is_sequence() ? array(element) : datum(element);
  }
  // The key [outer, inner].
  Datum pair(const Datum& outer, const Datum& inner);
  // What a value in JSON, as --initial takes it, is among the data spelt so far.
  Datum spelling_of(const Datum& json);
  // For classes in which the integer 1 and the string "1" would get the same spelling.
  std::string name(const Element& element);

 private:
  Datum other(const Element& element);
  Datum array(const Element& sequence);
  void meet(Element::Kind kind);
  Datum keep(std::string text);

  std::optional<Element::Kind> only_kind_;
  bool mixed_ = false;
  std::unordered_set<std::string> texts_;
};

}  // namespace isoproof::jepsen
