#include "evidence/words/scan_wording.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/text.h"

namespace isoproof {
namespace {

constexpr std::size_t kMostListed = 4;

bool is_given(const Datum& datum) { return datum != Datum::null(); }

std::string some_of(std::span<const Datum> items, Length length) {
  const std::size_t count =
      length == Length::whole ? items.size() : std::min(items.size(), kMostListed);
  std::vector<std::string> shown;
  for (const Datum& item : items.first(count)) shown.push_back(show(item, length));
  if (count < items.size()) shown.push_back(fmt::format("…{} more", items.size() - count));
  return fmt::format("[{}]", joined(shown));
}

// Empty without bounds.
std::string between(const Datum& low, const Datum& high, Length length) {
  if (!is_given(low)) return is_given(high) ? "up to " + show(high, length) : "";
  if (!is_given(high)) return fmt::format("from {} up", show(low, length));
  return fmt::format("{} to {}", show(low, length), show(high, length));
}

// Empty for all keys.
std::string keys_of(const Query& query, Length length) {
  const std::string range = between(query.from, query.to, length);
  const bool has_prefix = is_given(query.prefix) && !query.prefix.text().empty();
  std::string text = has_prefix ? show(query.prefix, length) : "";
  if (has_prefix && !query.prefix.text().ends_with('/')) text += '*';
  if (!range.empty()) text += fmt::format("{}keys {}", has_prefix ? ", " : "", range);
  if (text.empty() && query.keys) text = "keys " + some_of(*query.keys, length);
  if (!is_given(query.table)) return text;
  return fmt::format("{}table {}", text.empty() ? "" : text + " of ", show(query.table, length));
}

std::string condition_of(const Query& query, Length length) {
  std::vector<std::string> tests;
  if (is_given(query.min) || is_given(query.max))
    tests.push_back(between(query.min, query.max, length));
  if (query.mod)
    tests.push_back(fmt::format("≡ {} mod {}", query.mod->remainder, query.mod->modulus));
  if (query.in) tests.push_back("in " + some_of(*query.in, length));
  return tests.empty() ? "" : "values " + joined(tests, " and ");
}

}  // namespace

std::string show(const Query& query, Length length) {
  const std::string limit =
      query.limit ? fmt::format(" (the {} {})", query.reverse ? "last" : "first", *query.limit)
                  : "";
  const std::string keys = keys_of(query, length);
  const std::string condition = condition_of(query, length);
  if (keys.empty() && condition.empty()) return "all keys" + limit;
  return keys + (keys.empty() || condition.empty() ? "" : " for ") + condition + limit;
}

bool is_about_sets(const History& history) {
  const auto takes_all = [&](OpId scan) {
    const Query query = history.query(scan);
    return !is_given(query.from) && !is_given(query.to) && !is_given(query.prefix) &&
           !query.has_condition() && !query.limit;
  };
  if (!history.has_scans() || !std::ranges::all_of(history.scans(), takes_all)) return false;
  for (const ValueId value : ids<ValueId>(history.value_count())) {
    if (is_given(history.datum(value)) && history.datum(value).text() != "true") return false;
  }
  return true;
}

bool is_only_insert(const History& history, OpId write) {
  const KeyId key = history.op(write).key();
  if (is_given(history.datum(history.initial(key)))) return false;
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (op.key() == key && op.is_write() && (o != write) == is_given(history.datum(op.value())))
      return false;
  }
  return true;
}

}  // namespace isoproof
