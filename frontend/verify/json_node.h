#pragma once

#include <fmt/core.h>
#include <simdjson.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "frontend/report/outcome.h"
#include "support/errors.h"

namespace isoproof {

// A JSON value, and the name of its field for messages. What is not as expected throws InputError.
class JsonNode {
 public:
  JsonNode(simdjson::dom::element element, std::string_view field)
      : element_(element), field_(field) {}

  // Null counts as absent.
  std::optional<JsonNode> find(std::string_view field) const {
    simdjson::dom::element child;
    const bool found =
        as<simdjson::dom::object>("an object")[field].get(child) == simdjson::SUCCESS;
    if (!found || child.is_null()) return std::nullopt;
    return JsonNode(child, field);
  }
  JsonNode operator[](std::string_view field) const {
    if (const std::optional<JsonNode> child = find(field)) return *child;
    throw InputError(fmt::format("\"{}\" is missing", field));
  }

  // As opposed to absent.
  bool has_null(std::string_view field) const {
    simdjson::dom::element child;
    return as<simdjson::dom::object>("an object")[field].get(child) == simdjson::SUCCESS &&
           child.is_null();
  }
  bool is_null() const { return element_.is_null(); }
  bool is_object() const { return element_.is_object(); }
  bool is_string() const { return element_.is_string(); }
  std::string json() const { return simdjson::minify(element_); }

  std::string text() const {
    if (element_.is_int64()) return std::to_string(as<std::int64_t>("a string"));
    return std::string(as<std::string_view>("a string"));
  }
  std::uint64_t count() const { return as<std::uint64_t>("a whole number"); }
  double real() const { return as<double>("a number"); }
  bool truth() const { return as<bool>("true or false"); }

  std::vector<JsonNode> items() const {
    std::vector<JsonNode> nodes;
    for (const auto item : as<simdjson::dom::array>("an array")) nodes.emplace_back(item, field_);
    return nodes;
  }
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
  template <typename T>
  T as(std::string_view expected) const {
    T value;
    if (element_.get(value) == simdjson::SUCCESS) return value;
    throw InputError(fmt::format("expected {} in \"{}\"", expected, field_));
  }

  simdjson::dom::element element_;
  std::string_view field_;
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
