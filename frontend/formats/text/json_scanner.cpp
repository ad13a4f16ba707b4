#include "frontend/formats/text/json_scanner.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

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

Datum JsonScanner::unusual_datum(std::string_view what, std::size_t depth) {
  if (take("true")) return Datum::of_json("true");
  if (take("false")) return Datum::of_json("false");
  if (peek() != '[' && peek() != '{') return number(what);
  // The next record, after a line that breaks off.
  if (offset() > 0 && *(rest().data() - 1) == '\n' && rest().starts_with("{\"")) expected(what);
  check_depth(depth + 1);
  // Only the whole is kept, so that deep nesting does not multiply the memory.
  KeptText parts;
  KeptText* const kept = std::exchange(kept_, &parts);
  std::string text = peek() == '[' ? array_text(depth + 1) : object_text(depth + 1);
  kept_ = kept;
  return Datum::of_json(kept_->emplace_back(std::move(text)));
}

Datum JsonScanner::number(std::string_view what) {
  constexpr std::size_t kDigitsOfDouble = 15;
  if ((!is_digit(peek()) && peek() != '-') || json_word_length(rest()) > 0) expected(what);
  const Scanner start = *this;
  const std::string_view token = number_token();
  const std::optional<Datum> datum = number_datum(token, *kept_);
  if (!datum) at_end() ? expected("the rest of the record") : start.expected(what);
  const bool is_integer = datum->text().find_first_of(".e") == std::string_view::npos;
  if (!rounded_ && is_integer && token.find_first_of(".eE") != std::string_view::npos &&
      to_string(*datum).size() > kDigitsOfDouble + (token[0] == '-' ? 1 : 0)) {
    rounded_ = {std::string(token), line()};
  }
  return *datum;
}

std::string JsonScanner::array_text(std::size_t depth) {
  std::vector<Datum> items;
  each_item("", [&] {
    items.push_back(value("a JSON value", depth));
    check_record_size(*this);
  });
  return json_array(items);
}

std::string JsonScanner::object_text(std::size_t depth) {
  std::map<std::string_view, Datum> fields;
  each_field("", [&](std::string_view name) {
    if (!fields.emplace(name, value("a JSON value", depth)).second) {
      refuse(fmt::format("the field {} is given twice", excerpt(name)));
    }
    check_record_size(*this);
  });
  std::string text = "{";
  for (const auto& [name, datum] : fields) {
    text += fmt::format("{}{}:{}", text.size() > 1 ? "," : "", json_string(name), to_json(datum));
  }
  return text + '}';
}

void JsonScanner::check_depth(std::size_t depth) const {
  if (json_nests_too_deep(depth)) {
    refuse(fmt::format("brackets nest deeper than the limit of {}", kMaxNesting));
  }
}

void JsonScanner::skip_collection(std::size_t depth) {
  check_depth(depth);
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
      fields, [&](const Field& each) { return equals_ignoring_case(trimmed(each.name), field); });
}

bool JsonOutline::is_jepsen_operation() const {
  return has("value") && std::ranges::any_of(fields, [&](const Field& field) {
           return same_name(field.name, "type") &&
                  (is_one_of(field.text, "invoke :invoke") ||
                   (has("f") && is_one_of(field.text, "ok fail info :ok :fail :info")));
         });
}

void warn_of_rounded_number(const JsonScanner& json, Source& source) {
  if (const auto& rounded = json.rounded_number()) {
    source.warn(fmt::format(
        "line {}: {} is taken exactly, but looks like an integer that was rounded to a float",
        rounded->line, excerpt(rounded->text)));
  }
}

JsonOutline outline_json(std::string_view head) {
  JsonOutline outline;
  KeptText kept;
  JsonScanner json(head);
  json.keep_text_in(kept);
  json.skip_to_content();
  for (; json.take_token('['); ++outline.arrays) {
    // In EDN, a # starts a tag.
    if (json.rest().starts_with("//")) json.skip_to_content();
  }
  outline.is_json =
      json.peek() == '{' || (outline.arrays > 0 && (json.peek() == ']' || json.at_end()));
  try {
    json.each_field("", [&](std::string_view name) {
      outline.fields.push_back({std::string(name)});
      if (json.peek() == '"') {
        const std::string_view rest = json.rest().substr(1);
        outline.fields.back().text = rest.substr(0, json_string_length(rest));
      }
      json.skip_value();
    });
    outline.end = json.offset();
  } catch (const InputError&) {
    // The head may end anywhere. What is wrong with the rest is for the reader to say.
  }
  return outline;
}

}  // namespace isoproof
