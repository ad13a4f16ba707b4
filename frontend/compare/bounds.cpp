#include "frontend/compare/bounds.h"

#include <fmt/core.h>

#include <algorithm>

#include "support/errors.h"

namespace isoproof {
namespace {

// There is no default case, so that the compiler asks about each new level.
void add_sensitivity(Sensitivity& result, Level level) {
  using enum Level;
  switch (level) {
    case sequential:
    case monotonic_reads:
    case causal:
      result.sessions = result.read_order = true;
      break;
    case read_my_writes:
    case monotonic_writes:
    case writes_follow_reads:
      result.sessions = result.any_write = true;
      break;
    case strong_session_snapshot_isolation:
    case strong_session_serializable:
    case prefix:
    case transactional_causal:
      result.sessions = true;
      break;
    case strong_snapshot_isolation:
    case strict_serializable:
      result.times = true;
      break;
    case mixed:
      throw InputError(
          "mixed cannot be compared: it means whatever levels a history's transactions carry. "
          "Compare those levels.");
    case read_uncommitted:
    case read_committed:
    case read_atomic:
    case parallel_snapshot_isolation:
    case snapshot_isolation:
    case serializable:
    case adya_pl_1:
    case adya_pl_2:
    case adya_pl_2_plus:
    case adya_pl_si:
    case adya_pl_3:
    case cerone_psi:
      break;
  }
}

void require_range(std::string_view what, std::size_t value, std::size_t most) {
  if (value >= 1 && value <= most) return;
  throw InputError(fmt::format("the bound on {} must be from 1 to {}, not {}", what, most, value));
}

}  // namespace

Sensitivity Sensitivity::of(const Guarantee& guarantee) {
  Sensitivity result;
  for (const Level part : guarantee.parts) add_sensitivity(result, part);
  return result;
}

Bounds Bounds::default_for(const Guarantee& first, const Guarantee& second) {
  const Sensitivity a = Sensitivity::of(first);
  const Sensitivity b = Sensitivity::of(second);
  const bool sessions = a.sessions || b.sessions;
  Bounds bounds;
  if (a.times && b.times) bounds.transactions = 4;
  if (!a.times && !b.times) bounds.operations = sessions ? 7 : 8;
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
  for (std::size_t* bound : {&result.transactions, &result.length, &result.keys,
                             &result.list_operations, &result.irregular_operations}) {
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
  return fmt::format(
      "up to {}, {} ({} in a transaction), {} and {}; {}; {}{}", count(transactions, "transaction"),
      count(operations, "operation"), length, count(keys, "key"), count(sessions, "session"),
      extra("lists", list_operations), extra("irregular histories", irregular_operations),
      overlapping_sessions ? "; a session's transactions may overlap in time" : "");
}

std::string Bounds::to_json() const {
  return fmt::format(
      R"({{"transactions": {}, "operations": {}, "length": {}, "keys": {}, "sessions": {}, )"
      R"("list_operations": {}, "irregular_operations": {}, "overlapping_sessions": {}}})",
      transactions, operations, length, keys, sessions, list_operations, irregular_operations,
      overlapping_sessions);
}

}  // namespace isoproof
