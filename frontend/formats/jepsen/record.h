// One operation map, as either syntax delivers it.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "frontend/formats/reader.h"

namespace isoproof::jepsen {

// A node of a value. A value's nodes lie side by side, each followed by its members.
// Lists make hundreds of millions of them, so one takes just two words.
class Element {
 public:
  enum class Kind : std::uint8_t {
    nil,
    integer,
    string,    // text() lacks the quotes, and its escapes are still there
    keyword,   // text() lacks the colon
    token,     // any other atom, as written: a symbol, a boolean, a character or another number
    tagged,    // text() is the tag, and the one member follows
    sequence,  // a vector, a list or a JSON array
    map,
    set,
  };

  constexpr Element() = default;
  explicit Element(std::int64_t integer) : number_(integer), kind(Kind::integer) {}
  Element(Kind own_kind, std::string_view text)
      : text_(text.data()), size_(static_cast<std::uint32_t>(text.size())), kind(own_kind) {}
  // A collection.
  Element(Kind own_kind, std::int64_t members, std::size_t extent)
      : number_(members), size_(static_cast<std::uint32_t>(extent)), kind(own_kind) {}

  // An integer's value, or else the count of members.
  std::int64_t number() const {
    return kind == Kind::integer || is_collection() ? number_ : kind == Kind::tagged ? 1 : 0;
  }
  std::string_view text() const {
    return kind == Kind::integer || is_collection() ? "" : std::string_view(text_, size_);
  }
  // The nodes that it takes, itself included.
  std::uint32_t extent() const {
    if (kind < Kind::tagged) return 1;
    const Element* inner = this;
    while (inner->kind == Kind::tagged) ++inner;
    return static_cast<std::uint32_t>(inner - this) + (inner->is_collection() ? inner->size_ : 1);
  }

  bool is_nil() const { return kind == Kind::nil; }
  bool is_name() const { return kind == Kind::keyword || kind == Kind::string; }
  bool is_sequence() const { return kind == Kind::sequence; }
  bool is_pair() const { return is_sequence() && number_ == 2; }
  bool is_collection() const { return kind >= Kind::sequence; }

  struct Iterator {
    const Element* at;
    const Element& operator*() const { return *at; }
    void operator++() { at += at->extent(); }
    bool operator==(const Iterator&) const = default;
  };
  Iterator begin() const { return {this + 1}; }
  Iterator end() const { return {this + extent()}; }
  const Element& operator[](std::size_t place) const {
    Iterator member = begin();
    for (; place > 0; --place) ++member;
    return *member;
  }

 private:
  union {
    std::int64_t number_;
    const char* text_ = nullptr;
  };
  // Of the text, or the extent.
  std::uint32_t size_ = 0;

 public:
  Kind kind = Kind::nil;
};

// Whether `name` spells the lower-case `word`, in any letter case. Converters from EDN to JSON may
// have left a colon in front.
[[gnu::always_inline]] inline bool spells(std::string_view name, std::string_view word) {
  if (name.starts_with(':')) name.remove_prefix(1);
  if (name.size() != word.size()) return false;
  if (std::memcmp(name.data(), word.data(), word.size()) == 0) return true;
  for (std::size_t i = 0; i < word.size(); ++i) {
    const char c = name[i];
    if ((c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c) != word[i]) return false;
  }
  return true;
}

[[gnu::always_inline]] inline bool spells(const Element& element, std::string_view word) {
  return element.is_name() && spells(element.text(), word);
}

// A map's value for the first of `names`, which stand between spaces, that it has. Else null.
inline const Element* find_field(const Element& map, std::string_view names) {
  if (map.kind != Element::Kind::map || map.number() % 2 != 0) return nullptr;
  for (auto member = map.begin(); member != map.end(); ++member) {
    const bool matches = (*member).is_name() && is_one_of((*member).text(), names);
    ++member;
    if (matches) return &*member;
  }
  return nullptr;
}

// Calls `visit(key, value)` for each entry of a map, or for a pair.
template <typename Visit>
void for_each_entry(const Element& map, const Visit& visit) {
  for (auto member = map.begin(); member != map.end(); ++member) {
    const Element& key = *member;
    if (++member; member == map.end()) return;
    visit(key, *member);
  }
}

// How Clojure starts to print what has no literal. All of it is one token.
inline constexpr std::string_view kPrintedObject = "#object[";

enum class Field : std::uint8_t { type, f, value, process, index, key, table };
inline constexpr std::array<std::string_view, 7> kFieldNames{"type",  "f",   "value", "process",
                                                             "index", "key", "table"};

// It points into its parser.
struct Record {
  std::size_t offset = 0;
  // The first is a nil, which stands for every absent field.
  std::span<const Element> elements;
  std::array<std::uint32_t, kFieldNames.size()> places{};
  // Where jepsen.independent's key is, once it has been taken off the :value.
  std::uint32_t independent_place = 0;
  struct Other {
    std::string_view name;
    // As it is written.
    std::string_view value;
  };
  // The fields that were skipped.
  std::span<const Other> others;

  bool has(Field field) const { return places[static_cast<std::size_t>(field)] != 0; }
  const Element& operator[](Field field) const {
    return elements[places[static_cast<std::size_t>(field)]];
  }
  // Null if there is none.
  const Element* independent_key() const {
    return independent_place == 0 ? nullptr : &elements[independent_place];
  }
  bool is_nemesis() const { return spells((*this)[Field::process], "nemesis"); }
};

}  // namespace isoproof::jepsen
