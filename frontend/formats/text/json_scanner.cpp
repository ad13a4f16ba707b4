#include "frontend/formats/text/json_scanner.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/formats/reader.h"

namespace isoproof {

std::string_view JsonScanner::spelling(std::string_view what) {
  if (peek() == '"') return text(what);
  if (!is_digit(peek()) && peek() != '-') expected(what);
  const std::string_view token = number_token();
  // Only a cut ends a file with a number, and the number may have lost digits.
  if (at_end()) expected("the rest of the record");
  skip_space();
  return token;
}

bool JsonScanner::boolean() {
  const bool truth = take("true");
  if (!truth && !take("false")) expected("true or false");
  skip_space();
  return truth;
}

void JsonScanner::skip_value(std::size_t depth) {
  if (peek() == '[' || peek() == '{') return skip_collection(depth + 1);
  if (peek() == '"') return skip_string("");
  const std::size_t length = json_literal_length(rest());
  if (length == 0) expected(peek() == 't' || peek() == 'f' ? "true or false" : "a JSON value");
  skip(length);
  skip_space();
}

void JsonScanner::skip_collection(std::size_t depth) {
  if (json_nests_too_deep(depth)) {
    refuse(fmt::format("brackets nest deeper than the limit of {}", kMaxNesting));
  }
  const bool is_object = peek() == '{';
  take_token(peek());
  each_json_member(*this, is_object ? '}' : ']', [&] {
    if (is_object) {
      skip_string(kFieldName);
      expect(':', "':'");
    }
    skip_value(depth);
  });
}

void JsonScanner::skip_string(std::string_view what) {
  if (!take('"')) expected(what);
  skip(json_string_length(rest()));
  expect('"', "the quote that ends the string");
}

bool JsonOutline::has(std::string_view field) const {
  return std::ranges::any_of(
      fields, [&](const std::string& name) { return equals_ignoring_case(trimmed(name), field); });
}

JsonOutline outline_json(std::string_view head) {
  JsonOutline outline;
  KeptText kept;
  JsonScanner json(head);
  json.keep_text_in(kept);
  json.skip_to_content();
  while (json.take_token('[')) ++outline.arrays;
  outline.is_json =
      json.peek() == '{' || (outline.arrays > 0 && (json.peek() == ']' || json.at_end()));
  try {
    json.each_field("", [&](std::string_view name) {
      outline.fields.emplace_back(name);
      json.skip_value();
    });
  } catch (const InputError&) {
    // The head may end anywhere. What is wrong with the rest is for the reader to say.
  }
  return outline;
}

}  // namespace isoproof
