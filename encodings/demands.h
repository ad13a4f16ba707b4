// Each level as a set of elementary demands. A combination is the union of its parts' sets.
#pragma once

#include <cstdint>
#include <span>

#include "model/history.h"
#include "model/level.h"

namespace isoproof {

enum class Demand : std::uint8_t {
  // On one tested transaction.
  lists_are_prefixes,
  preread,
  complete_state,
  state_is_parent,
  no_write_conflict,
  state_after_session,
  state_after_real_time,
  commit_after_session,
  commit_after_real_time,
  items_at_parent,
  written_items_at_parent,
  irc,
  reads_after_session,
  reads_after_session_writes,
  reads_after_session_reads,
  sees_sources,
  sees_earlier_sources,
  sees_session,
  sees_dependencies,
  sees_causal_past,
  // On every transaction, whichever sessions are tested.
  everyone_preread,
  everyone_in_session_order,
  writers_in_session_order,
  writers_after_session_reads,
  // How many there are.
  count,
};

class Demands {
 public:
  constexpr Demands() = default;
  constexpr Demands(std::initializer_list<Demand> demands) {
    for (const Demand demand : demands) bits_ |= bit(demand);
  }

  constexpr bool has(Demand demand) const { return (bits_ & bit(demand)) != 0; }
  constexpr bool has_any(Demands others) const { return (bits_ & others.bits_) != 0; }
  constexpr bool has_all(Demands others) const { return (bits_ & others.bits_) == others.bits_; }
  constexpr Demands& operator|=(Demands others) {
    bits_ |= others.bits_;
    return *this;
  }

 private:
  static constexpr std::uint32_t bit(Demand demand) { return 1U << static_cast<unsigned>(demand); }
  std::uint32_t bits_ = 0;
};

inline constexpr Demands kVisibility{Demand::sees_sources, Demand::sees_earlier_sources,
                                     Demand::sees_session, Demand::sees_dependencies,
                                     Demand::sees_causal_past};
inline constexpr Demands kReadPoints{Demand::irc, Demand::reads_after_session,
                                     Demand::reads_after_session_writes};

// Those that tie reads to a snapshot or to the commit.
inline constexpr Demands kStates{Demand::complete_state, Demand::items_at_parent,
                                 Demand::written_items_at_parent};
inline constexpr Demands kRealTime{Demand::state_after_real_time, Demand::commit_after_real_time};

Demands demands_of(Level level);
// Without those that transactions bring themselves under `mixed`.
Demands demands_of(const Guarantee& guarantee);

// What one execution asks of each transaction.
class DemandTable {
 public:
  // Only the transactions of `tested` take the tests; all do if it is empty.
  DemandTable(const History& history, const Guarantee& guarantee,
              std::span<const SessionId> tested);

  Demands of(TxnId t) const { return table_[t]; }
  // The union over all transactions.
  Demands anywhere() const { return anywhere_; }

  // Whether a dependency can pass through a read that is allowed to have no read states. Taking a
  // transaction out may then give that read a state, and so add a dependency.
  bool depends_on_untested_reads() const;

 private:
  IdVector<TxnId, Demands> table_;
  Demands anywhere_;
  bool all_preread_ = true;
};

}  // namespace isoproof
