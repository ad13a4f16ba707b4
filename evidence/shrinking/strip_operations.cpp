#include "evidence/shrinking/strip_operations.h"

#include <map>
#include <set>

#include "evidence/shrinking/delta_debugging.h"
#include "evidence/shrinking/rivals.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

// Operations that go or stay together, under the first of them.
struct Units {
  std::map<OpId, std::vector<OpId>> doubtful;
  std::vector<OpId> needed;
};

// A transaction's writes to one key stand or fall together. In a minimal counterexample, a member's
// only operation is not worth a try.
Units units_of(const History& history, const Counterexample& counterexample) {
  Units units;
  auto next = counterexample.operations.begin();
  for (const TxnId t : counterexample.transactions) {
    const auto first = next;
    while (next != counterexample.operations.end() && index(*next) < history.op_ids(t).last) ++next;
    if (next - first == 1) {
      units.needed.push_back(*first);
      continue;
    }
    std::map<KeyId, OpId> first_writes;
    for (const OpId o : std::span(first, next)) {
      const Operation& op = history.op(o);
      units.doubtful[op.is_write() ? first_writes.try_emplace(op.key(), o).first->second : o]
          .push_back(o);
    }
  }
  return units;
}

}  // namespace

void strip_operations(Counterexample& counterexample, const SubHistories& parts,
                      const Guarantee& guarantee, std::span<const OpId> suspects,
                      const std::function<bool(const SubHistory&)>& violates) {
  const History& history = parts.whole();
  const auto suffice = [&](std::span<const OpId> chosen) {
    std::vector<OpId> operations = parts.surviving(counterexample.transactions, chosen);
    const Focus focus = without_rivals(parts, guarantee, counterexample.transactions, operations);
    if (!violates(parts.verbatim(focus.transactions, focus.operations))) return false;
    counterexample.operations = std::move(operations);
    return true;
  };
  // Tries to keep only the operations for which `is_likely` is true.
  const auto guess = [&](const auto& is_likely) {
    std::vector<OpId> likely = counterexample.operations;
    if (std::erase_if(likely, std::not_fn(is_likely)) > 0) suffice(likely);
  };
  std::set<KeyId> keys;
  for (const OpId o : suspects) keys.insert(history.op(o).key());
  guess([&](OpId o) { return keys.contains(history.op(o).key()); });
  guess([&](OpId o) {
    return !history.op(o).reads_register() || std::ranges::binary_search(suspects, o);
  });

  Units units = units_of(history, counterexample);
  // What the reads with rivals accept.
  std::map<KeyId, std::set<ValueId>> read;
  for (const OpId o : counterexample.operations) {
    const Operation& op = history.op(o);
    if (op.reads_register() && parts.writes_of(op.value()).size() >= kFewestRivals)
      read[op.key()].insert(op.value());
  }
  std::vector<OpId> leaders;
  for (const auto& [leader, members] : units.doubtful) {
    // Nor is the write that makes a rival one.
    const Operation& last = history.op(members.back());
    if (last.writes_register() && std::ranges::any_of(read[last.key()], [&](ValueId value) {
          return history.accepts(value, last.value());
        })) {
      units.needed.insert(units.needed.end(), members.begin(), members.end());
    } else {
      leaders.push_back(leader);
    }
  }
  take_out_runs(leaders, [&](std::span<const OpId> kept) {
    std::vector<OpId> operations = units.needed;
    for (const OpId leader : kept)
      std::ranges::copy(units.doubtful[leader], std::back_inserter(operations));
    std::ranges::sort(operations);
    return suffice(operations);
  });
}

}  // namespace isoproof
