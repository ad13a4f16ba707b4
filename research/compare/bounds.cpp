#include "research/compare/bounds.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/errors.h"

namespace isoproof {
namespace {

void require_range(std::string_view what, std::size_t value, std::size_t most) {
  if (value >= 1 && value <= most) return;
  throw InputError(fmt::format("the bound on {} must be from 1 to {}, not {}", what, most, value));
}

}  // namespace

Sensitivity sensitivity_of(const Guarantee& guarantee) {
  if (guarantee.has(Level::mixed)) {
    throw InputError(
        "mixed cannot be compared: it means whatever levels a history's transactions carry. "
        "Compare those levels.");
  }
  Sensitivity result;
  for (const Level part : guarantee.parts) {
    const Sensitivity& own = info(part).depends_on;
    result.sessions |= own.sessions;
    result.times |= own.times;
    result.read_order |= own.read_order;
    result.any_write |= own.any_write;
    result.scans |= own.scans;
  }
  return result;
}

Bounds Bounds::default_for(const Guarantee& first, const Guarantee& second) {
  const Sensitivity a = sensitivity_of(first);
  const Sensitivity b = sensitivity_of(second);
  const bool sessions = a.sessions || b.sessions;
  Bounds bounds;
  if (a.times && b.times) bounds.transactions = 4;
  if (!a.times && !b.times) bounds.operations = sessions ? 7 : 8;
  if ((a.scans || b.scans) && !first.is_classical() && !second.is_classical())
    bounds.scan_operations = kScanOperations;
  return bounds;
}

void Bounds::validate() const {
  require_range("transactions", transactions, kMaxTransactions);
  require_range("operations", operations, kMaxOperations);
  require_range("a transaction's length", length, kMaxLength);
  require_range("keys", keys, kMaxKeys);
  require_range("sessions", sessions, kMaxTransactions);
}

Bounds Bounds::tightened() const {
  Bounds result = *this;
  result.operations = std::min(operations, transactions * length);
  for (std::size_t* bound :
       {&result.transactions, &result.length, &result.keys, &result.list_operations,
        &result.irregular_operations, &result.scan_operations}) {
    *bound = std::min(*bound, result.operations);
  }
  result.sessions = std::min(sessions, result.transactions);
  return result;
}

std::string Bounds::describe() const {
  const auto count = [](std::size_t number, std::string_view noun) {
    return fmt::format("{} {}{}", number, noun, number == 1 ? "" : "s");
  };
  const auto extra = [&](std::string_view what, std::size_t most) {
    return most == 0 ? fmt::format("no {}", what)
                     : fmt::format("{} up to {}", what, count(most, "operation"));
  };
  return fmt::format("up to {}, {} ({} in a transaction), {} and {}; {}; {}{}{}",
                     count(transactions, "transaction"), count(operations, "operation"), length,
                     count(keys, "key"), count(sessions, "session"),
                     extra("lists", list_operations),
                     extra("irregular histories", irregular_operations),
                     scan_operations == 0 ? "" : "; " + extra("scans", scan_operations),
                     overlapping_sessions ? "; a session's transactions may overlap in time" : "");
}

void Bounds::write(JsonWriter& json) const {
  json.object([&] {
    json.key("transactions").count(transactions);
    json.key("operations").count(operations);
    json.key("length").count(length);
    json.key("keys").count(keys);
    json.key("sessions").count(sessions);
    json.key("list_operations").count(list_operations);
    json.key("irregular_operations").count(irregular_operations);
    json.key("scan_operations").count(scan_operations);
    json.key("overlapping_sessions").boolean(overlapping_sessions);
  });
}

}  // namespace isoproof
