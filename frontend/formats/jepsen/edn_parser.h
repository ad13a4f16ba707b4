// All of EDN, and what Clojure's printer adds to it. Atoms are only delimited here, never judged:
// errors and nemesis operations hold anything.
#pragma once

#include <fmt/core.h>

#include <array>
#include <cstring>

#include "frontend/formats/jepsen/parser.h"

namespace isoproof::jepsen {

enum class EdnRole : std::uint8_t { constituent, blank, delimiter };

inline constexpr std::array<EdnRole, 256> kEdnRoles = [] {
  std::array<EdnRole, 256> roles{};
  for (const char c : std::string_view(" ,\t\n\r\f\v")) roles[c] = EdnRole::blank;
  for (const char c : std::string_view("()[]{}\";\\")) roles[c] = EdnRole::delimiter;
  return roles;
}();

inline EdnRole role(char c) { return kEdnRoles[static_cast<unsigned char>(c)]; }

// A member template's `kBuild` says whether elements are added to the record or only skipped.
class EdnParser : public Parser {
 public:
  using Parser::Parser;

 protected:
  using Kind = Element::Kind;

  void build_element() { element<true>(1); }

 private:
  void skip_between_operations() override {
    for (skip_blank(0); at_tag(); skip_blank(0)) {
      scan_token();
      skip_blank(0);
      peek();
    }
  }

  char closer_of_sequence(char c) const override { return c == '[' ? ']' : c == '(' ? ')' : 0; }

  void read_fields() override {
    for (skip_blank(1); peek() != '}'; skip_blank(1)) {
      const std::string_view name = field_name();
      skip_blank(1);
      if (peek() == '}') refuse("the operation's last field has no value");
      const char* const start = at_;
      begin_field(name) ? element<true>(1) : element<false>(1);
      end_skipped_field(start);
    }
    ++at_;
  }

  std::string_view field_name() {
    if (*at_ == '"') return scan_string();
    if (*at_ == ':') return scan_token().substr(1);
    // Most likely the next operation, after one that lacks its closing brace.
    if (*at_ == '{') refuse_expected("a field's name or '}'");
    element<false>(1);
    return {};
  }

  bool at_tag() const {
    if (at_end() || *at_ != '#') return false;
    return at_ + 1 == end_ || (role(at_[1]) == EdnRole::constituent && at_[1] != '#');
  }

  // White space, comments and discarded elements.
  [[gnu::always_inline]] void skip_blank(std::size_t depth) {
    const char* at = at_;
    while (at != end_ && role(*at) == EdnRole::blank) ++at;
    at_ = at;
    if (at != end_ && (*at == ';' || *at == '#')) skip_ignored(depth);
  }

  void skip_ignored(std::size_t depth) {
    while (!at_end()) {
      if (role(*at_) == EdnRole::blank) {
        ++at_;
      } else if (*at_ == ';') {
        while (!at_end() && *at_ != '\n' && *at_ != '\r') ++at_;
      } else if (*at_ == '#' && at_ + 1 != end_ && at_[1] == '_') {
        at_ += 2;
        next_element<false>(depth + 1);
      } else {
        return;
      }
    }
  }

  // Its first character may be any.
  std::string_view scan_token() {
    const char* after = at_ + 1;
    while (after != end_ && role(*after) == EdnRole::constituent) ++after;
    const std::string_view token(at_, after);
    at_ = after;
    return token;
  }

  template <bool kBuild>
  void next_element(std::size_t depth) {
    check_depth(depth);
    skip_blank(depth);
    element<kBuild>(depth);
  }

  template <bool kBuild>
  void element(std::size_t depth) {
    switch (peek()) {
      case '[':
      case '(':
        return collection<kBuild>(Kind::sequence, closer_of_sequence(*at_), depth + 1);
      case '{':
        return collection<kBuild>(Kind::map, '}', depth + 1);
      case ']':
      case ')':
      case '}':
        refuse_expected("a value");
      case '"':
        return atom<kBuild>(Kind::string, scan_string());
      case ':':
        return atom<kBuild>(Kind::keyword, scan_token().substr(1));
      case '\\':
        return atom<kBuild>(Kind::token, scan_character());
      case '#':
        return dispatch<kBuild>(depth + 1);
      case '^':  // Metadata, which is no part of the element after it.
        ++at_;
        next_element<false>(depth + 1);
        return next_element<kBuild>(depth + 1);
      default:
        if (kBuild && take_small_integer()) return;
        const std::string_view token = scan_token();
        return atom<kBuild>(token == "nil" ? Kind::nil : Kind::token, token);
    }
  }

  template <bool kBuild>
  void atom(Kind kind, std::string_view text) {
    if (kBuild) add(kind, text);
  }

  // Nearly all of a long history is short integers, keywords and nil, each before a space, a comma
  // or a ']'. This is a short cut through a run of those, and returns their count.
  [[gnu::always_inline]] std::int64_t take_usual_atoms() {
    const char* at = at_;
    const char* const end = end_;
    const auto is_gap = [](char c) { return c == ' ' || c == ','; };
    std::int64_t count = 0;
    for (; end - at > Digits::kReach; ++count) {
      const char* after = at + 1;
      if (is_digit(*at)) {
        const auto [number, digits] = up_to_eight_digits(at);
        after = at + digits;
        if ((!is_gap(*after) && *after != ']') || (*at == '0' && digits > 1)) break;
        add(static_cast<std::int64_t>(number));
      } else if (*at == ':') {
        while (after != end && role(*after) == EdnRole::constituent) ++after;
        if (after == end) break;
        add(Kind::keyword, std::string_view(at + 1, after));
      } else if (std::memcmp(at, "nil]", 4) == 0) {
        after = at + 3;
        add(Kind::nil, std::string_view(at, after));
      } else {
        break;
      }
      if (!is_gap(*after)) {
        at_ = after;
        return count + 1;
      }
      at = after + 1;
    }
    at_ = at;
    return count;
  }

  template <bool kBuild>
  void collection(Kind kind, char closer, std::size_t depth) {
    check_depth(depth);
    const std::size_t place = kBuild ? open() : 0;
    std::int64_t members = 0;
    ++at_;
    for (;; ++members) {
      if (kBuild) members += take_usual_atoms();
      skip_blank(depth);
      if (peek() == closer) break;
      if (*at_ == ']' || *at_ == ')' || *at_ == '}') refuse_expected(fmt::format("'{}'", closer));
      *at_ == '[' ? collection<kBuild>(Kind::sequence, ']', depth + 1) : element<kBuild>(depth);
    }
    ++at_;
    if (kBuild) close(place, kind, members);
  }

  template <bool kBuild>
  void dispatch(std::size_t depth) {
    const char* const start = at_++;
    switch (peek()) {
      case '{':
        return collection<kBuild>(Kind::set, '}', depth);
      case '"':  // A regular expression.
        scan_string();
        break;
      case '#':   // ##Inf or ##NaN.
      case '\'':  // A var.
        scan_token();
        break;
      case '<':
        skip_java_object();
        break;
      default:
        at_ = start;
        if (!std::string_view(at_, end_).starts_with(kPrintedObject)) return tagged<kBuild>(depth);
        skip_printed_object();
    }
    atom<kBuild>(Kind::token, text_since(start));
  }

  // Also records, #error {...} and namespaced maps.
  template <bool kBuild>
  void tagged(std::size_t depth) {
    const std::string_view tag = scan_token();
    atom<kBuild>(Kind::tagged, tag);
    next_element<kBuild>(depth);
  }

  std::string_view scan_character() {
    const char* const start = at_++;
    if (role(peek()) == EdnRole::constituent) {
      scan_token();
    } else {
      ++at_;
    }
    return text_since(start);
  }

  // What it holds need not be EDN. Even its brackets need not match, since Java calls an array of
  // bytes [B, as in #object[[B 0x1f [B@1f].
  void skip_printed_object() {
    at_ += kPrintedObject.size();
    if (peek() != '"') {
      while (role(peek()) != EdnRole::blank && *at_ != ']') ++at_;
    }
    for (std::size_t unclosed = 1; unclosed > 0;) {
      const char c = peek();
      if (c == '"') {
        scan_string();
      } else if (c == '\\') {
        scan_character();
      } else {
        if (c == '[' && !at_array_name()) ++unclosed;
        if (c == ']') --unclosed;
        ++at_;
      }
    }
  }

  // As in [B@1f and [[Ljava.lang.String;@1f.
  bool at_array_name() const {
    constexpr std::size_t kLongest = 256;
    std::string_view name = std::string_view(at_, end_).substr(0, kLongest);
    name.remove_prefix(std::min(name.find_first_not_of('['), name.size()));
    name = name.substr(0, name.find_first_of(" ]"));
    return name.find('@') == 1 || name.find(";@") != std::string_view::npos;
  }

  // Clojure before 1.7 printed an object as #<Class any text>.
  void skip_java_object() {
    std::size_t unclosed = 0;
    do {
      const char c = peek();
      if (c == '\n') refuse("a printed Java object, #<...>, is not closed on its line");
      if (c == '<') ++unclosed;
      if (c == '>' && at_[-1] != '-' && at_[-1] != '=') --unclosed;
      ++at_;
    } while (unclosed > 0);
  }
};

}  // namespace isoproof::jepsen
