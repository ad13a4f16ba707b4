// The JSON of every history format: where a member, a string or a literal ends. It is wider than
// the standard, since a field that is skipped should not cost the file. A reader judges the values
// that it uses, keeps its own place in the text, and words its own errors.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string_view>

#include "frontend/formats/text/scanner.h"

namespace isoproof {

constexpr bool is_json_space(char c) { return is_blank(c) || c == '\n'; }

// `brackets` counts those that are open within the value of a record's field.
constexpr bool json_nests_too_deep(std::size_t brackets) { return brackets > kMaxNesting; }

// Reads an array or an object from after its opening bracket to after `closer`, and returns the
// count of members. A comma may follow the last.
template <typename Reader, typename ReadMember>
std::size_t each_json_member(Reader& in, char closer, const ReadMember& read_member) {
  std::size_t count = 0;
  for (; !in.take_token(closer); ++count) {
    read_member();
    if (!in.take_token(',') && in.peek() != closer) {
      in.expected(closer == ']' ? "',' or ']'" : "',' or '}'");
    }
  }
  return count;
}

// Even a control character stands for itself, but a string ends on the line where it starts.
constexpr bool is_verbatim_in_json_string(char c) { return c != '"' && c != '\\' && c != '\n'; }

// `text` starts after an opening quote. The length up to the closing one, or else the line's end.
constexpr std::size_t json_string_length(std::string_view text) {
  std::size_t at = 0;
  for (; at < text.size(); ++at) {
    if (is_verbatim_in_json_string(text[at])) continue;
    if (text[at] != '\\') break;
    if (at + 1 < text.size() && text[at + 1] != '\n') ++at;
  }
  return at;
}

// The length of the word that `text` starts with, or zero. Python and others write the last three
// for floats that JSON lacks.
constexpr std::size_t json_word_length(std::string_view text) {
  for (const std::string_view word : {"null", "true", "false", "NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) return word.size();
  }
  return 0;
}

// The length of the word or number that `text` starts with, or zero. A number may be malformed.
constexpr std::size_t json_literal_length(std::string_view text) {
  if (text.empty()) return 0;
  if (!is_digit(text[0])) {
    if (const std::size_t word = json_word_length(text); word > 0 || text[0] != '-') return word;
  }
  return std::ranges::find_if_not(text, [](char c) { return is_in_number(c); }) - text.begin();
}

}  // namespace isoproof
