// How a simulated store that keeps some level is put together.
#pragma once

#include <cstdint>

namespace isoproof {

struct StoreDesign {
  enum class Reads : std::uint8_t {
    // A transaction runs in one step. Only a read-only one may use a snapshot instead.
    serially,
    from_snapshot,
    // Each read takes a committed state of its own.
    committed,
    // The same, with the key's latest uncommitted write, or all its uncommitted appends, on top.
    dirty,
  };
  // What a lagging read must still include.
  enum class Freshness : std::uint8_t { nothing, own_writes, own_reads, session, everything };

  // The item reads that must still be fresh at the commit, or else the transaction aborts.
  enum class Locks : std::uint8_t { none, written_items, items };

  Reads reads;
  Freshness freshness = Freshness::nothing;
  bool first_committer_wins = false;
  // Each session keeps to one site, which has its own commits at once and the others' late.
  bool replicated = false;
  bool lags_by_default = true;
  Locks locks = Locks::none;
};

}  // namespace isoproof
