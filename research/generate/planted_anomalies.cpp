#include "research/generate/planted_anomalies.h"

#include <fmt/core.h>

#include <algorithm>

#include "research/generate/generate.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace generating {
namespace {

ScriptedOperation r(int key, Value value) { return {false, key, value}; }
ScriptedOperation scan(int key, Value value) { return {false, key, value, true}; }
ScriptedOperation w(int key, Value value) { return {true, key, value}; }

std::vector<Script> scripts() {
  constexpr int x = 0;
  constexpr int y = 1;
  // clang-format off
  return {
    {"aborted-read", {{0, {w(x, 1)}, 0, Status::aborted}, {1, {r(x, 1)}}}},
    {"intermediate-read", {{0, {w(x, 1), w(x, 2)}}, {1, {r(x, 1)}}}},
    {"garbage-read", {{0, {r(x, 1)}}}},
    {"circular-information-flow", {{0, {w(x, 1), r(y, 1)}}, {1, {w(y, 1), r(x, 1)}}}},
    {"non-repeatable-read", {{0, {w(x, 1)}}, {1, {r(x, 0), r(x, 1)}}}},
    {"fractured-read", {{0, {w(x, 1), w(y, 1)}}, {1, {r(y, 0), r(x, 1)}}}},
    {"causality-violation", {{0, {w(x, 1)}}, {1, {r(x, 1), w(y, 1)}}, {2, {r(y, 1), r(x, 0)}}}},
    {"lost-update", {{0, {r(x, 0), w(x, 1)}}, {1, {r(x, 0), w(x, 2)}}}},
    {"long-fork",
     {{0, {w(x, 1)}}, {1, {w(y, 1)}}, {2, {r(x, 1), r(y, 0)}}, {3, {r(y, 1), r(x, 0)}}}},
    {"write-skew", {{0, {r(x, 0), r(y, 0), w(x, 1)}}, {1, {r(x, 0), r(y, 0), w(y, 1)}}}},
    {"phantom", {{0, {w(x, 1)}}, {1, {scan(x, 0), scan(x, 1)}}}},
    {"predicate-write-skew", {{0, {scan(y, 0), w(x, 1)}}, {1, {scan(x, 0), w(y, 1)}}}},
    {"stale-read", {{0, {w(x, 1)}}, {1, {r(x, 0)}, 1}}},
    {"misses-own-write", {{0, {w(x, 1)}}, {0, {r(x, 0)}, 1}}},
    {"non-monotonic-read", {{0, {w(x, 1)}}, {1, {r(x, 1)}}, {1, {r(x, 0)}, 1}}},
  };
  // clang-format on
}

}  // namespace

std::size_t Script::actor_count() const {
  std::size_t count = 0;
  for (const ScriptedTransaction& t : transactions) count = std::max(count, t.actor + 1);
  return count;
}

bool Script::has_scans() const {
  return std::ranges::any_of(transactions, [](const ScriptedTransaction& t) {
    return std::ranges::any_of(t.operations, &ScriptedOperation::scans);
  });
}

Script script_for(std::string_view anomaly) {
  if (anomaly.empty()) return {};
  std::string names;
  for (Script& script : scripts()) {
    if (script.anomaly == anomaly) return std::move(script);
    names += fmt::format("{}{}", names.empty() ? "" : ", ", script.anomaly);
  }
  throw InputError(fmt::format("cannot plant \"{}\"; choose from {}", printable(anomaly), names));
}

}  // namespace generating

std::vector<std::string_view> plantable_anomalies() {
  std::vector<std::string_view> names;
  for (const generating::Script& script : generating::scripts()) names.push_back(script.anomaly);
  return names;
}

}  // namespace isoproof
