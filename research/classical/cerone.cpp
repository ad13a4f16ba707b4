#include "research/classical/cerone.h"

#include <algorithm>

namespace isoproof::classical {
namespace {

// EXT makes the source of a read visible, NOCONFLICT makes one of two writers of a key visible to
// the other, and TRANSVIS closes that. No larger relation does better: seeing more can only hide a
// read's source behind a later write. So these two axioms hold by construction.
Relation least_visibility(const Versions& versions, const Scenario& scenario) {
  return (scenario.reads_from(versions) | scenario.ordered_writers(versions)).transitive_closure();
}

std::vector<TxnId> visible_writers(const Versions& versions, const Scenario& scenario,
                                   const Relation& visible, const Read& read) {
  std::vector<TxnId> writers = scenario.version_order(versions, read.key);
  std::erase_if(writers, [&](TxnId t) { return !visible.has(t, read.reader); });
  return writers;
}

std::optional<ValueId> previous_value(const History& history, const Read& read) {
  std::optional<ValueId> value;
  for (const OpId o : history.op_ids(read.reader)) {
    if (o < read.op && history.op(o).key() == read.key) value = history.op(o).value();
  }
  return value;
}

// The text of the axiom that the read breaks, or nothing.
std::string_view test_register(const Versions& versions, const Read& read,
                               std::span<const TxnId> writers) {
  const History& history = versions.history();
  const ValueId value = history.op(read.op).value();
  if (const std::optional<ValueId> previous = previous_value(history, read)) {
    if (value == *previous) return {};
    return "INT: {transaction} reads another value of {key} than it last read or wrote.";
  }
  const ValueId latest = writers.empty() ? history.initial(read.key)
                                         : versions.written(writers.back(), read.key).back();
  if (value == latest) return {};
  return "EXT: {transaction} does not read the last write of {key} that is visible to it.";
}

// The axioms speak of registers. A list holds the visible appends, in the order of arbitration, and
// then the transaction's own.
std::string_view test_list(const Versions& versions, const Read& read,
                           std::span<const TxnId> writers) {
  std::vector<ValueId> expected;
  const auto end = std::back_inserter(expected);
  for (const TxnId t : writers) std::ranges::copy(versions.written(t, read.key), end);
  std::ranges::copy(versions.written(read.reader, read.key, read.op), end);
  if (expected == versions.history().elements(versions.history().op(read.op).list())) return {};
  return "EXT: the list {key}, as {transaction} reads it, is not the appends visible to it.";
}

bool is_open(const Scenario& scenario, const Read& read) {
  return scenario.source[read.op] == kNone<TxnId> &&
         std::ranges::any_of(read.sources,
                             [&](TxnId t) { return t == kInitialState || scenario.committed[t]; });
}

}  // namespace

std::optional<Breach> find_failed_axiom(const Versions& versions, const Scenario& scenario,
                                        std::span<const TxnId> arbitration) {
  const Relation visible = least_visibility(versions, scenario);
  for (std::size_t place = 0; place < arbitration.size(); ++place) {
    for (const TxnId later : arbitration.subspan(place)) {
      if (!visible.has(later, arbitration[place])) continue;
      return Breach{"{transaction} must see a transaction that is not arbitrated before it.",
                    {arbitration[place], later}};
    }
  }
  for (const Read& read : versions.reads()) {
    if (!scenario.committed[read.reader] || is_open(scenario, read)) continue;
    std::vector<TxnId> involved = visible_writers(versions, scenario, visible, read);
    const std::string_view failed = versions.history().is_list(read.key)
                                        ? test_list(versions, read, involved)
                                        : test_register(versions, read, involved);
    if (failed.empty()) continue;
    involved.insert(involved.begin(), read.reader);
    return Breach{failed, std::move(involved), read.key};
  }
  return std::nullopt;
}

std::optional<Relation> cerone_precedence(const Versions& versions, const Scenario& scenario) {
  Relation visible = least_visibility(versions, scenario);
  if (!visible.is_irreflexive()) return std::nullopt;
  for (const Read& read : versions.reads()) {
    if (!scenario.reads_from_outside(read)) continue;
    const TxnId source = scenario.source[read.op];
    const auto hides_source = [&](TxnId t) {
      return visible.has(t, read.reader) && (source == kInitialState || visible.has(source, t));
    };
    if (std::ranges::any_of(versions.installers(read.key), hides_source)) return std::nullopt;
  }
  return visible;
}

}  // namespace isoproof::classical
