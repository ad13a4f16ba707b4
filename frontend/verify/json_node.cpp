#include "frontend/verify/json_node.h"

#include <fmt/core.h>

#include <charconv>
#include <limits>

#include "frontend/formats/text/json_scanner.h"

namespace isoproof {
namespace {

// A history's value may be as deep as its own limit, within a result.
constexpr std::size_t kDeepestResult = 2 * kMaxNesting;

template <typename Number>
std::optional<Number> number_spelt(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

bool is_standard_number(std::string_view text) {
  Scanner in(text);
  const auto take_digits = [&] { return !in.take_while(is_digit).empty(); };
  in.take('-');
  if (!in.take('0') && !take_digits()) return false;
  if (in.take('.') && !take_digits()) return false;
  if (!in.take('e') && !in.take('E')) return in.at_end();
  if (!in.take('+')) in.take('-');
  return take_digits() && in.at_end();
}

}  // namespace

JsonDocument::JsonDocument(std::string_view text) {
  JsonScanner json(text);
  if (text.size() > std::numeric_limits<std::uint32_t>::max()) json.refuse("it is too long");
  json.skip_space();
  add_value(json, 0);
  if (!json.at_end()) json.refuse("more follows the value");
}

void JsonDocument::add_value(JsonScanner& json, std::size_t depth) {
  const std::size_t place = values_.size();
  const char* const start = json.rest().data();
  values_.push_back({start});
  if (json.peek() == '"') {
    json.string(unescaped_);
    unescaped_.clear();
  } else if (json.peek() == '[' || json.peek() == '{') {
    add_members(json, json.peek() == '[' ? ']' : '}', depth + 1);
  } else if (!json.take("null") && !json.take("true") && !json.take("false") &&
             !is_standard_number(json.number_token())) {
    json.refuse("expected a value");
  }
  values_[place].bytes = static_cast<std::uint32_t>(json.rest().data() - start);
  values_[place].values = static_cast<std::uint32_t>(values_.size() - place);
  json.skip_space();
}

// Unlike a history, a result may not have a comma after the last.
void JsonDocument::add_members(JsonScanner& json, char closer, std::size_t depth) {
  if (depth > kDeepestResult) json.refuse("brackets nest too deep");
  json.take_token(json.peek());
  if (json.take(closer)) return;
  do {
    if (closer == '}') {
      if (json.peek() != '"') json.refuse("expected a field's name");
      add_value(json, depth);
      json.expect(':', "':'");
    }
    add_value(json, depth);
  } while (json.take_token(','));
  if (!json.take(closer)) json.refuse("expected ',' or a closing bracket");
}

std::optional<JsonNode> JsonNode::child(std::string_view field) const {
  if (!is_object()) refuse("an object");
  for (const Value* name = value_ + 1; name != value_ + value_->values;
       name += 1 + name[1].values) {
    const std::string_view spelt(name->start + 1, name->bytes - 2);
    // Only an escape makes a spelling longer than its text.
    if (spelt == field || (spelt.size() > field.size() && spelt.find('\\') != std::string::npos &&
                           JsonNode(name, field).text() == field))
      return JsonNode(name + 1, field);
  }
  return std::nullopt;
}

std::optional<JsonNode> JsonNode::find(std::string_view field) const {
  const std::optional<JsonNode> found = child(field);
  return found && found->is_null() ? std::nullopt : found;
}

JsonNode JsonNode::operator[](std::string_view field) const {
  if (const std::optional<JsonNode> found = find(field)) return *found;
  throw InputError(fmt::format("\"{}\" is missing", field));
}

bool JsonNode::has_null(std::string_view field) const {
  const std::optional<JsonNode> found = child(field);
  return found && found->is_null();
}

std::string JsonNode::json() const {
  std::string compact;
  for (std::string_view rest = spelling(); !rest.empty();) {
    const std::size_t length = rest[0] == '"' ? json_string_length(rest.substr(1)) + 2 : 1;
    if (!is_json_space(rest[0])) compact += rest.substr(0, length);
    rest.remove_prefix(length);
  }
  return compact;
}

std::string JsonNode::text() const {
  if (is_string()) {
    if (spelling().find('\\') == std::string::npos) return {value_->start + 1, value_->bytes - 2};
    KeptText unescaped;
    return std::string(Scanner(spelling()).string(unescaped));
  }
  if (parse_numeral(spelling()) || is_huge_integer(spelling())) return std::string(spelling());
  refuse("a string");
}

std::uint64_t JsonNode::count() const {
  if (const auto number = number_spelt<std::uint64_t>(spelling())) return *number;
  refuse("a whole number");
}

double JsonNode::real() const {
  if (const auto number = number_spelt<double>(spelling())) return *number;
  refuse("a number");
}

bool JsonNode::truth() const {
  if (spelling() != "true" && spelling() != "false") refuse("true or false");
  return spelling() == "true";
}

std::vector<JsonNode> JsonNode::items() const {
  if (*value_->start != '[') refuse("an array");
  std::vector<JsonNode> nodes;
  for (const Value* item = value_ + 1; item != value_ + value_->values; item += item->values)
    nodes.push_back({item, field_});
  return nodes;
}

void JsonNode::refuse(std::string_view expected) const {
  throw InputError(fmt::format("expected {} in \"{}\"", expected, field_));
}

}  // namespace isoproof
