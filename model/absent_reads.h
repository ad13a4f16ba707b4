// A scan also reads the keys that it covers and did not return.
//
// Of those, a key that never holds a matching value is left out, which keeps a scan's cost to the
// writes that could match. Such a read accepts every version, so it can take the one that its
// transaction has to see anyway. Only where one test says which version to take and another
// follows "reads from" can it change a verdict: see needs_vacuous_reads().
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <span>
#include <unordered_map>

#include "model/history.h"

namespace isoproof {

class AbsentReads {
 public:
  // `nulls` has each key's null. `set_without(key, values)` gives the set that rejects the values.
  using SetMaker = std::function<ValueId(KeyId, std::span<const ValueId>)>;
  AbsentReads(const History& history, const IdVector<KeyId, ValueId>& nulls, bool with_vacuous,
              SetMaker set_without);

  // Adds those of the scan with these rows, in the order of their keys.
  void add(const Query& query, std::span<const Operation> rows, std::vector<Operation>& reads);

 private:
  struct Entry {
    // In a table's index, without the table.
    Datum datum;
    KeyId key;
  };
  struct Held {
    ValueId value;
    KeyId key;
  };
  // Ascending.
  using Index = std::vector<Entry>;
  using KnownSets = std::unordered_map<KeyId, ValueId>;

  const Index& index_of(const Datum& table);
  std::span<const Entry> range_of(const Query& query, std::span<const Operation> rows);
  std::optional<std::span<const Held>> values_within(const Query& query);
  void add_by_keys(const Query& query, std::span<const Entry> range, std::vector<Operation>& reads);
  void add_by_values(const Query& query, std::span<const Entry> range,
                     std::span<const Held> candidates, std::vector<Operation>& reads);
  ValueId all_but(KeyId key, std::span<const ValueId> matching);
  ValueId all_that_fail(const Query& query, KeyId key);

  const History& history_;
  const IdVector<KeyId, ValueId>& nulls_;
  const bool with_vacuous_;
  const SetMaker set_without_;

  // Each register's values other than null: written by anyone, or initial. Ascending.
  Groups<KeyId, ValueId> held_;
  Index keys_;
  std::optional<std::map<std::string_view, Index>> tables_;
  std::deque<std::string> unescaped_;
  // Each key's place in `keys_`, and in its table's index.
  IdVector<KeyId, std::uint32_t> ranks_, ranks_in_table_;
  std::optional<std::vector<Held>> by_value_;
  std::unordered_map<std::string, KnownSets> by_condition_;

  // For each key, the last scan that returned it.
  IdVector<KeyId, std::uint32_t> returned_by_;
  std::uint32_t scan_ = 0;
  std::vector<ValueId> matching_;
};

// Whether such reads can change the guarantee's verdict.
bool needs_vacuous_reads(const Guarantee& guarantee);

// The history with them, if one of the guarantees needs them and it lacks them.
std::optional<History> with_reads_needed(const History& history,
                                         std::span<const Guarantee> guarantees);

}  // namespace isoproof
