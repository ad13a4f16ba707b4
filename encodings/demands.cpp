#include "encodings/demands.h"

namespace isoproof {

Demands demands_of(Level level) {
  using enum Demand;
  switch (level) {
    case Level::read_uncommitted:
      return {lists_are_prefixes};
    case Level::read_committed:
      return {preread};
    case Level::read_atomic:
      return {preread, sees_sources};
    case Level::parallel_snapshot_isolation:
      return {preread, sees_dependencies};
    case Level::snapshot_isolation:
      return {preread, complete_state, no_write_conflict};
    case Level::strong_session_snapshot_isolation:
      return {preread, complete_state, no_write_conflict, state_after_session};
    case Level::strong_snapshot_isolation:
      return {preread, complete_state, no_write_conflict, state_after_real_time};
    case Level::serializable:
      return {preread, complete_state, state_is_parent};
    case Level::strong_session_serializable:
      return {preread, complete_state, state_is_parent, state_after_session};
    case Level::strict_serializable:
      return {preread, complete_state, state_is_parent, state_after_real_time};
    case Level::sequential:
      return {preread, irc, commit_after_session, reads_after_session};
    case Level::prefix:
      return {preread, complete_state, state_after_session};
    case Level::transactional_causal:
      return {preread, commit_after_session, sees_causal_past};
    case Level::read_my_writes:
      return {preread, reads_after_session_writes};
    case Level::monotonic_reads:
      return {preread, irc, reads_after_session_reads};
    case Level::monotonic_writes:
      return {preread, writers_in_session_order};
    case Level::writes_follow_reads:
      return {everyone_preread, writers_after_session_reads};
    case Level::causal:
      return {everyone_preread, irc, reads_after_session, everyone_in_session_order};
    case Level::strong_session_read_uncommitted:
      return {lists_are_prefixes, commit_after_session};
    case Level::strong_read_uncommitted:
      return {lists_are_prefixes, commit_after_real_time};
    case Level::strong_session_read_committed:
      return {preread, commit_after_session};
    case Level::strong_read_committed:
      return {preread, commit_after_real_time};
    case Level::monotonic_atomic_view:
      return {preread, sees_earlier_sources};
    case Level::cursor_stability:
      return {preread, written_items_at_parent};
    case Level::repeatable_read:
      return {preread, items_at_parent};
    case Level::strong_session_read_atomic:
      return {preread, sees_sources, commit_after_session, sees_session};
    // Under `mixed` each transaction brings its own, and the classical definitions are not encoded.
    case Level::mixed:
    case Level::adya_pl_1:
    case Level::adya_pl_2:
    case Level::adya_pl_2_plus:
    case Level::adya_pl_si:
    case Level::adya_pl_3:
    case Level::cerone_psi:
      break;
  }
  return {};
}

Demands demands_of(const Guarantee& guarantee) {
  Demands demands;
  for (const Level part : guarantee.parts) demands |= demands_of(part);
  return demands;
}

DemandTable::DemandTable(const History& history, const Guarantee& guarantee,
                         std::span<const SessionId> tested) {
  Demands of_tested = demands_of(guarantee);

  Demands of_everyone;
  if (of_tested.has(Demand::everyone_preread)) of_everyone |= {Demand::preread};
  if (of_tested.has(Demand::everyone_in_session_order))
    of_everyone |= {Demand::commit_after_session};
  for (const Demand demand :
       {Demand::writers_in_session_order, Demand::writers_after_session_reads}) {
    if (of_tested.has(demand)) of_everyone |= {demand};
  }
  of_tested |= of_everyone;

  IdVector<SessionId, bool> is_tested(history.session_count(), tested.empty());
  for (const SessionId session : tested) is_tested[session] = true;
  const bool mixed = guarantee.has(Level::mixed);
  table_.reserve(history.transaction_count());
  for (const TxnId t : history.transactions()) {
    Demands demands = of_everyone;
    if (is_tested[history.session(t)]) {
      demands = of_tested;
      if (const std::optional<Level> own = history.level(t); mixed && own)
        demands |= demands_of(*own);
    }
    table_.push_back(demands);
    if (history.status(t) == Status::aborted) continue;
    anywhere_ |= demands;
    all_preread_ = all_preread_ && demands.has(Demand::preread);
  }
}

bool DemandTable::depends_on_untested_reads() const {
  return !all_preread_ && anywhere_.has_any({Demand::sees_dependencies, Demand::sees_causal_past});
}

}  // namespace isoproof
