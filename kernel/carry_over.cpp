#include "kernel/carry_over.h"

#include <algorithm>

#include "kernel/certificate/tests_asked.h"

namespace isoproof {

bool serves(const Guarantee& stronger, const Guarantee& weaker) {
  if (stronger.per_session() && !weaker.per_session()) return false;
  // Beside a session test, a commit test binds one session in each execution, and so implies less.
  const auto keeps_its_strength = [&](Level own) {
    return !stronger.per_session() || info(own).family == Family::session_test;
  };
  return std::ranges::all_of(weaker.parts, [&](Level part) {
    return std::ranges::any_of(stronger.parts, [&](Level own) {
      return own == part || (keeps_its_strength(own) && implies(own, part));
    });
  });
}

bool violations_carry_over(const History& history, const Guarantee& guarantee) {
  using enum Level;
  if (guarantee.is_classical()) return false;
  if (history.list_count() <= 1) return true;
  if (guarantee.per_session()) {
    return !guarantee.has(mixed) &&
           (guarantee.has(causal) || guarantee.has(writes_follow_reads) ||
            !(guarantee.has(parallel_snapshot_isolation) || guarantee.has(transactional_causal)));
  }
  if (!guarantee.has(mixed)) return true;
  const certifying::TestsAsked asked(history, guarantee, kNone<TxnId>);
  bool all_preread = true;
  bool any_sees_through = false;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted) continue;
    all_preread = all_preread && asked.preread(t);
    any_sees_through |= asked.any_of(t, {parallel_snapshot_isolation, transactional_causal});
  }
  return all_preread || !any_sees_through;
}

}  // namespace isoproof
