// The rules behind constraints, which turn a core into a counterexample and an explanation.
#pragma once

#include <cstdint>

#include "model/history.h"
#include "solver/problem.h"

namespace isoproof {

enum class Rule : std::uint16_t {
  // The subject of these is a read.
  impossible_read,     // no execution gives it a read state
  reads_from,          // the write that it saw comes before it
  not_overwritten,     // that write is still the key's latest where the read takes place
  no_lost_update,      // the same at the commit, since the reader goes on to write the key
  append_order,        // the list that it returned orders two appends
  append_not_seen,     // an append that is not in that list comes after those that are
  incompatible_lists,  // neither this list nor another that was read is a prefix of the other
  read_before_commit,  // it takes place before its transaction commits
  reads_move_forward,  // it takes place no earlier than its transaction's previous read
  // The subject of this one is a write.
  no_write_conflict,  // nobody else writes its key between the snapshot and the commit
  // The subject of these is the later transaction.
  snapshot_before_commit,
  session_order,        // it follows its session's earlier transactions
  real_time,            // it follows those that ended before it started
  read_my_writes,       // it follows its session's earlier writers
  monotonic_reads,      // it follows what its session read earlier
  monotonic_writes,     // a writer follows its session's earlier writers
  writes_follow_reads,  // a writer follows what its session read earlier
  // The subject of this one is a place in Encoding::lemmas.
  must_see,
};

constexpr bool is_about_operation(Rule rule) { return rule <= Rule::no_write_conflict; }

constexpr bool is_about_the_past(Rule rule) {
  return rule >= Rule::session_order && rule != Rule::must_see;
}
constexpr bool follows_reads(Rule rule) {
  return rule == Rule::monotonic_reads || rule == Rule::writes_follow_reads;
}

constexpr solver::Reason because(Rule rule, OpId subject) {
  const bool chained = rule == Rule::read_before_commit || rule == Rule::reads_move_forward;
  return {static_cast<std::uint16_t>(rule), chained, index(subject)};
}

constexpr solver::Reason because(Rule rule, TxnId subject) {
  return {static_cast<std::uint16_t>(rule), true, index(subject)};
}

constexpr Rule rule_of(solver::Reason reason) { return static_cast<Rule>(reason.rule); }

}  // namespace isoproof
