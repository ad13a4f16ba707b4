#include "evidence/argument/circular_values.h"

#include <utility>

#include "encodings/demands.h"

namespace isoproof::proving {
namespace {

// For each transaction, a read that it waits for in vain, or kNone.
IdVector<TxnId, OpId> find_waits(const Sources& sources, Demands demands,
                                 const Deadline& deadline) {
  const History& history = sources.history();
  const bool follows_session =
      demands.has_any({Demand::writers_after_session_reads, Demand::everyone_in_session_order,
                       Demand::commit_after_session, Demand::state_after_session});
  IdVector<ValueId, bool> is_written(history.value_count(), false);
  for (const KeyId key : history.keys()) is_written[history.initial(key)] = true;
  const auto is_in_vain = [&](OpId o) {
    const Origin origin = sources.origin(o);
    return history.op(o).reads_register() && !history.is_set(history.op(o).value()) &&
           !is_written[history.op(o).value()] &&
           (origin == Origin::unique || origin == Origin::ambiguous);
  };
  IdVector<TxnId, OpId> waits(history.transaction_count());
  for (bool has_moved = true; std::exchange(has_moved, false);) {
    deadline.check();
    IdVector<SessionId, OpId> held_up(history.session_count(), kNone<OpId>);
    for (const TxnId t : history.transactions()) {
      OpId& of_session = held_up[history.session(t)];
      waits[t] = of_session;
      for (const OpId o : history.op_ids(t)) {
        if (waits[t] == kNone<OpId> && is_in_vain(o)) waits[t] = o;
      }
      if (follows_session && history.status(t) == Status::committed) of_session = waits[t];
      for (const OpId o : history.op_ids(t)) {
        if (waits[t] != kNone<OpId> || !sources.is_last_write(o)) continue;
        has_moved = has_moved || !is_written[history.op(o).value()];
        is_written[history.op(o).value()] = true;
      }
    }
  }
  return waits;
}

}  // namespace

std::optional<CircularValues> find_circular_values(const Sources& sources,
                                                   const Guarantee& guarantee,
                                                   const Deadline& deadline) {
  const History& history = sources.history();
  Demands demands = demands_of(guarantee);
  if (guarantee.per_session()) {
    // Only what binds every session.
    if (!demands.has(Demand::everyone_preread)) return std::nullopt;
    demands = {Demand::everyone_in_session_order};
  } else if (!demands.has_any({Demand::preread, Demand::everyone_preread})) {
    return std::nullopt;
  }
  const IdVector<TxnId, OpId> waits = find_waits(sources, demands, deadline);
  CircularValues circular_values;
  IdVector<ValueId, bool> is_listed(history.value_count(), false);
  const auto list = [&](OpId read) {
    if (is_listed[history.op(read).value()]) return;
    is_listed[history.op(read).value()] = true;
    circular_values.values.push_back({read});
  };
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::committed || waits[t] == kNone<OpId>) continue;
    list(waits[t]);
    break;
  }
  // NOLINTNEXTLINE(modernize-loop-convert): list() adds to it.
  for (std::size_t i = 0; i < circular_values.values.size(); ++i) {
    sources.for_each_candidate(kNone<TxnId>, circular_values.values[i].read, [&](TxnId writer) {
      circular_values.values[i].writers.push_back(writer);
      circular_values.values[i].waits.push_back(waits[writer]);
      list(waits[writer]);
    });
  }
  if (circular_values.values.empty()) return std::nullopt;
  return circular_values;
}

}  // namespace isoproof::proving
