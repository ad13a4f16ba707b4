#include "frontend/verify/saved_proof.h"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/report/proof_json.h"
#include "frontend/verify/json_node.h"
#include "support/text.h"

namespace isoproof {
namespace {

template <typename Enum>
Enum named(const JsonNode& node, std::span<const std::string_view> names, std::string_view what) {
  const std::string name = node.text();
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<Enum>(found - names.begin());
  throw InputError(fmt::format("\"{}\" is not {}", printable(name), what));
}

std::vector<JsonNode> exactly(std::vector<JsonNode> items, std::size_t count,
                              std::string_view what) {
  if (items.size() == count) return items;
  throw InputError(fmt::format("{} has {} items, and should have {}", what, items.size(), count));
}

class ProofReader {
 public:
  explicit ProofReader(const HistoryNames& names) : names_(names) {}

  Certificate certificate(const JsonNode& node) const {
    return {transaction_in(node, "session_of"),
            node["rivals"].items([&](const JsonNode& item) { return rivals(item); }),
            node["steps"].items([&](const JsonNode& item) { return step(item); })};
  }

 private:
  Certificate::Rivals rivals(const JsonNode& node) const {
    const bool is_overwritten = named<bool>(node["rule"], kRivalRuleNames, "a rule for rivals");
    return {operation(node["read"]), is_overwritten ? transaction(node["by"]) : kNone<TxnId>};
  }

  Certificate::Step step(const JsonNode& node) const {
    Certificate::Step step{named<Certificate::Rule>(node["rule"], kRuleNames, "a rule")};
    if (const JsonNode shows = node["shows"];
        !shows.is_string() || shows.text() != "contradiction") {
      const std::vector<JsonNode> ends = exactly(shows.items(), 2, "a fact");
      step.shows = {moment(ends[0]), moment(ends[1])};
    }
    for (const JsonNode& place : node["from"].items()) step.from.push_back(place.count());
    step.operation = operation_in(node);
    step.writer = node.has_null("writer") ? kInitialState : transaction_in(node, "writer");
    step.other = transaction_in(node, "other");
    if (const auto earlier = node.find("earlier")) step.earlier = moment(*earlier);
    if (const auto at = node.find("at")) step.at = moment(*at);
    if (const auto path = node.find("path"))
      step.path = path->items([&](const JsonNode& item) { return link(item); });
    if (const auto all = node.find("operations"))
      step.operations = all->items([&](const JsonNode& item) { return operation(item); });
    return step;
  }

  Certificate::Link link(const JsonNode& node) const {
    return {named<Certificate::Link::Kind>(node["link"], kLinkNames, "a link"),
            transaction(node["to"]), operation_in(node)};
  }

  Moment moment(const JsonNode& node) const {
    using Kind = Moment::Kind;
    const std::vector<JsonNode> items = node.items();
    if (items.empty()) throw InputError("a moment is empty");
    const Kind kind = named<Kind>(items[0], kMomentNames, "a kind of moment");
    // In the order of the kinds.
    constexpr std::array<std::size_t, 6> kItems{1, 2, 2, 3, 3, 4};
    exactly(items, kItems[static_cast<std::size_t>(kind)], "a moment");
    if (kind == Kind::end) return Moment::end();
    if (kind == Kind::commit || kind == Kind::snapshot) return {kind, transaction(items[1])};
    const OpId o = names_.operation(operation_at(items[1], items[2]));
    if (kind != Kind::choice) return {kind, kNone<TxnId>, o};
    return Moment::choice(o, items[3].is_null() ? kInitialState : transaction(items[3]));
  }

  TxnId transaction(const JsonNode& node) const { return names_.transaction(node.text()); }
  TxnId transaction_in(const JsonNode& node, std::string_view field) const {
    const std::optional<JsonNode> found = node.find(field);
    return found ? transaction(*found) : kNone<TxnId>;
  }
  OpId operation(const JsonNode& node) const {
    const std::vector<JsonNode> items = exactly(node.items(), 2, "an operation");
    return names_.operation(operation_at(items[0], items[1]));
  }
  OpId operation_in(const JsonNode& node) const {
    const std::optional<JsonNode> found = node.find("operation");
    return found ? operation(*found) : kNone<OpId>;
  }

  const HistoryNames& names_;
};

}  // namespace

Certificate read_proof(const std::string& json, const HistoryNames& names) try {
  return ProofReader(names).certificate(JsonDocument(json).root("proof"));
} catch (const InputError& error) {
  throw InputError(fmt::format("its proof cannot be read: {}", error.what()));
}

}  // namespace isoproof
