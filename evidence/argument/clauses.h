// An encoding's constraints, restated so that each one speaks of the history and can be told.
//
// All points stand in one line. A transaction that never committed stands after kEnd with its
// helper points, so "p before kEnd" says that it committed, and the opposite of "a before b" is
// always "b before a". An option stands before kEnd if its read saw that write. Links are gone.
#pragma once

#include <vector>

#include "encodings/encoding.h"

namespace isoproof::proving {

using solver::kEnd;
using solver::Precedence;

enum class ClauseId : std::uint32_t {};

constexpr Precedence opposite(Precedence fact) { return {fact.later, fact.earlier}; }

// Whether the fact says what happened, and not when.
constexpr bool is_condition(Precedence fact) { return fact.earlier == kEnd || fact.later == kEnd; }

struct Point {
  Role role;
  TxnId transaction;
  OpId operation;
  bool optional;
  // For an option: whose write the read saw.
  TxnId source = kNone<TxnId>;
};

// The premises cannot all be true. Conditions come first, and the last premise is the one that the
// rule most naturally denies, which puts `first` before `second`.
struct Clause {
  Rule rule;
  // The read behind the rule, or for no_write_conflict the write.
  OpId operation = kNone<OpId>;
  // Whose write that read saw, where it matters. It may be kInitialState.
  TxnId source = kNone<TxnId>;
  TxnId first = kNone<TxnId>;
  TxnId second = kNone<TxnId>;
  // The point that the rule binds: where a read takes place, or what must follow `first`.
  PointId at = kNone<PointId>;
  const Lemma* lemma = nullptr;
  // The read is of a list that its transaction has appended to, so it shows an order of appends.
  bool follows_own_append = false;
  std::vector<Precedence> premises = {};

  // A read of a repeated value saw one of its writes.
  bool is_choice() const { return rule == Rule::reads_from && source == kNone<TxnId>; }
  // A list reorders or skips one transaction's own appends, or a read has no read state.
  bool is_fault() const {
    return rule == Rule::impossible_read || (rule == Rule::append_order && first == second);
  }
  // It only says that a transaction's snapshot or read comes before its commit.
  bool is_obvious() const {
    return rule == Rule::snapshot_before_commit || rule == Rule::read_before_commit;
  }
  // It comes from session order or from real time, of which Adya's graphs know nothing.
  bool is_temporal() const { return is_about_the_past(rule); }
};

struct Clauses {
  IdVector<PointId, Point> points;
  IdVector<ClauseId, Clause> all;
};

// They can be satisfied exactly if the encoding's problem can. The encoding must outlive them.
// Throws Stopped if there are too many to reason about quickly.
Clauses restate(const Encoding& encoding);

}  // namespace isoproof::proving
