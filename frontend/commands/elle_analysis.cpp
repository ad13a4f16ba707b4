#include "frontend/commands/elle_analysis.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "frontend/commands/elle_hierarchy.h"
#include "frontend/formats/reader.h"
#include "support/json_writer.h"

namespace isoproof::elle {
namespace {

// A violated level, with its first counterexample.
struct Violation {
  const Result* result;
  const Explanation* explanation;

  Level level() const { return result->guarantee.parts.front(); }
  const std::vector<TxnId>& members() const { return result->counterexamples.front().transactions; }
  bool has(Dependency::Kind kind) const {
    return std::ranges::count(explanation->dependencies, kind, &Dependency::kind) > 0;
  }
};

struct TypeOfAnomalies {
  std::string_view type;
  // Ours, between spaces.
  std::string_view anomalies;
};

constexpr auto kTypesOfReads = std::to_array<TypeOfAnomalies>({
    {"G1a", "aborted-read"},
    {"G1b", "intermediate-read"},
    {"future-read", "future-read"},
    {"internal", "ignores-own-write non-repeatable-read backward-read-in-transaction"},
    {"duplicate-elements", "duplicate-element"},
    {"incompatible-order", "incompatible-order"},
    {"predicate-read-miss", "missing-row"},
});

constexpr auto kTypesOfCycles = std::to_array<TypeOfAnomalies>({
    {"G0", "write-cycle g0"},
    {"G1c", "circular-information-flow reads-from-own-future g1c"},
    {"G-single",
     "phantom fractured-read lost-update causality-violation read-skew misses-own-write "
     "non-monotonic-read reply-before-post stale-read lost-element causal-reverse g-single"},
    {"G-nonadjacent", "long-fork store-buffering g-nonadjacent"},
    {"G2", "write-skew predicate-write-skew read-only-anomaly g2-item g2"},
});

std::string_view type_in(std::span<const TypeOfAnomalies> table, std::string_view anomaly) {
  for (const auto& [type, anomalies] : table) {
    if (is_one_of(anomaly, anomalies)) return type;
  }
  return {};
}

// Elle's lost update is narrower than ours: both writers must have read the same version.
bool two_update_one_version(const History& history, const std::vector<TxnId>& members) {
  std::set<std::pair<KeyId, std::uint64_t>> updated;
  for (const TxnId t : members) {
    std::map<KeyId, const Operation*> first_uses;
    for (const Operation& op : history.ops(t)) {
      const Operation*& first = first_uses.try_emplace(op.key(), &op).first->second;
      if (!op.is_write() || !first->is_read()) continue;
      const std::uint64_t version =
          first->reads_list() ? index(first->list()) : index(first->value());
      if (!updated.emplace(op.key(), version).second) return true;
      first = &op;
    }
  }
  return false;
}

// G0, G1c and so on, whatever the orders and the reads that it rests on. Empty if it is no cycle.
std::string_view class_of_cycle(const Violation& violation, std::string_view anomaly) {
  using enum Dependency::Kind;
  if (!is_one_of(anomaly, "lost-append writes-seen-out-of-order"))
    return type_in(kTypesOfCycles, anomaly);
  return violation.has(read_write) ? "G-single" : violation.has(write_read) ? "G1c" : "G0";
}

// Our own name where Elle has none.
std::string type_of(const History& history, const Violation& violation) {
  const Explanation& told = *violation.explanation;
  std::string_view anomaly = told.anomaly;
  if (const std::string_view type = type_in(kTypesOfReads, anomaly); !type.empty())
    return std::string(type);
  if (anomaly == "lost-update" && two_update_one_version(history, violation.members()))
    return told.anomaly;
  std::string_view order = violation.has(Dependency::Kind::real_time) ? "-realtime"
                           : violation.has(Dependency::Kind::session) ? "-process"
                                                                      : "";
  for (const std::string_view suffix : {"-realtime", "-process"}) {
    if (!anomaly.ends_with(suffix)) continue;
    anomaly.remove_suffix(suffix.size());
    order = suffix;
  }
  // Only a cycle that needs neither order has Adya's code.
  if (order.empty() && told.adya_code.empty() && anomaly != "lost-append")
    order = needs_real_time(violation.level()) ? "-realtime" : "-process";
  std::string type(class_of_cycle(violation, anomaly));
  if (type.empty()) return told.anomaly;
  const bool misses_writes = type != "G0" && type != "G1c";
  if (misses_writes && (!history.has_scans() || told.adya_code == "G2-item")) type += "-item";
  return type.append(order);
}

void write_violation(JsonWriter& json, const History& history, const Violation& violation) {
  const auto write_member = [&](TxnId t) {
    json.object([&] {
      json.key("index").string(history.name(t));
      json.key("process");
      history.names_session(t) ? json.string(history.name(history.session(t))) : json.null();
      json.key("line").count(history.line(t));
    });
  };
  json.object([&] {
    json.key("level").string(violation.result->guarantee.name());
    json.key("transactions").array(violation.members(), write_member);
    json.key("explanation").array(violation.explanation->sentences, [&](const Sentence& each) {
      json.string(each.text);
    });
  });
}

void write_boundary(JsonWriter& json, const RuledOut& models) {
  const auto write_name = [&](std::string_view name) { json.string(name); };
  json.key("not").array(models.weakest(), write_name);
  json.key("also-not").array(models.others(), write_name);
}

void write_violations(JsonWriter& json, const Report& report) {
  std::map<std::string, std::vector<Violation>> by_type;
  RuledOut models;
  const auto add = [&](const Violation& violation) {
    const std::string type = type_of(*report.history, violation);
    by_type[type].push_back(violation);
    models.by_anomaly(type);
  };
  for (const Finding& finding : report.findings) {
    if (!finding.explanations.empty()) add({&finding.result, &finding.explanations.front()});
    if (!finding.weaker) continue;
    const Violation weaker{finding.result.weaker.get(), &*finding.weaker};
    if (implies(finding.result.guarantee.parts.front(), weaker.level())) add(weaker);
  }
  for (const Finding& finding : report.findings) {
    if (finding.result.verdict == Verdict::violated)
      models.by_level(finding.result.guarantee.parts.front());
  }
  json.key("anomaly-types").array(by_type, [&](const auto& each) { json.string(each.first); });
  write_boundary(json, models);
  json.key("anomalies").object([&] {
    for (const auto& [type, violations] : by_type) {
      json.key(type).array(
          violations, [&](const Violation& each) { write_violation(json, *report.history, each); });
    }
  });
}

}  // namespace

std::string analysis_json(const Report& report, Verdict verdict, std::string_view doubt) {
  JsonWriter json;
  json.object([&] {
    json.key("valid?");
    verdict == Verdict::unknown ? json.string("unknown") : json.boolean(verdict == Verdict::holds);
    if (verdict == Verdict::violated) write_violations(json, report);
    if (doubt == kEmptyGraph) {
      json.key("anomaly-types").array([&] { json.string(kEmptyGraph); });
      write_boundary(json, {});
      json.key("anomalies").object([&] { json.key(kEmptyGraph).boolean(true); });
    } else if (!doubt.empty()) {
      json.key("error").string(doubt);
    }
  });
  return std::move(json).text();
}

}  // namespace isoproof::elle
