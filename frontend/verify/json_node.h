#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/formats/text/json_value.h"
#include "frontend/report/outcome.h"
#include "support/errors.h"

namespace isoproof {

// A JSON value, and the name of its field for messages. What is not as expected throws InputError.
class JsonNode {
 public:
  // Null counts as absent.
  std::optional<JsonNode> find(std::string_view field) const;
  JsonNode operator[](std::string_view field) const;

  // As opposed to absent.
  bool has_null(std::string_view field) const;
  bool is_null() const { return spelling() == "null"; }
  bool is_object() const { return *value_->start == '{'; }
  bool is_string() const { return *value_->start == '"'; }
  // Without the space between its tokens.
  std::string json() const;

  std::string text() const;
  std::uint64_t count() const;
  double real() const;
  bool truth() const;

  std::vector<JsonNode> items() const;
  template <typename Convert>
  auto items(const Convert& convert) const {
    std::vector<std::invoke_result_t<Convert, JsonNode>> converted;
    for (const JsonNode& item : items()) converted.push_back(std::invoke(convert, item));
    return converted;
  }
  std::vector<std::string> texts() const { return items(&JsonNode::text); }

  // The field converted, or the type's empty value.
  template <typename Convert>
  auto optional(std::string_view field, const Convert& convert) const {
    const std::optional<JsonNode> child = find(field);
    return child ? std::invoke(convert, *child) : std::invoke_result_t<Convert, JsonNode>{};
  }

 private:
  friend class JsonDocument;

  // An array's items follow it, and so do an object's names and values, in turn.
  struct Value {
    const char* start;
    std::uint32_t bytes = 0;
    // Itself, and all within it.
    std::uint32_t values = 0;
  };

  JsonNode(const Value* value, std::string_view field) : value_(value), field_(field) {}

  std::string_view spelling() const { return {value_->start, value_->bytes}; }
  std::optional<JsonNode> child(std::string_view field) const;
  [[noreturn]] void refuse(std::string_view expected) const;

  const Value* value_;
  std::string_view field_;
};

class JsonScanner;

// Says where each value of a text is. The text must outlive it, and it must outlive its nodes.
class JsonDocument {
 public:
  // Throws InputError unless the text is one value of standard JSON.
  explicit JsonDocument(std::string_view text);

  JsonNode root(std::string_view name) const { return {values_.data(), name}; }

 private:
  void add_value(JsonScanner& json, std::size_t depth);
  void add_members(JsonScanner& json, char closer, std::size_t depth);

  std::vector<JsonNode::Value> values_;
  KeptText unescaped_;
};

// `place` is what write_place() wrote, or a bare index.
inline NamedOperation operation_at(const JsonNode& transaction, const JsonNode& place) {
  if (!place.is_object()) return {transaction.text(), place.count()};
  NamedOperation named{transaction.text(), place["index"].count()};
  if (const auto row = place.find("row")) named.row = row->count();
  named.absent = place.optional("absent", &JsonNode::text);
  return named;
}

}  // namespace isoproof
