// A proof that a history violates a guarantee, in a form that can be checked without any search.
// docs/proofs.md is the specification.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/history.h"
#include "support/deadline.h"

namespace isoproof {

enum class ProofRule : std::uint8_t {
  // Logic.
  suppose,
  discharge,
  cycle,
  // Reads.
  impossible_read,
  has_source,
  reads_from,
  not_overwritten,
  append_order,
  value_comes_back,
  none_is_first,
  value_runs_out,
  // The commit tests and session tests.
  no_write_conflict,
  sees,
  real_time,
  session_order,
  reads_in_order,
  read_my_writes,
  monotonic_reads,
  monotonic_writes,
  writes_follow_reads,
  // Only logs have it.
  choice_follows_source,
};

// Suppose that some execution passes the tests. Its moments stand in one line.
struct Moment {
  enum class Kind : std::uint8_t {
    // It follows all moments of the transactions in the execution, and precedes all the others.
    end,
    // Of `transaction`: its place in the execution.
    commit,
    // Of `transaction`: just after its last complete state.
    snapshot,
    // Of `operation`: just after the earliest state that the session tests let it take place in.
    read,
    // Of `operation`: just after its first read state.
    source,
    // Just after the commit of `transaction`, if `operation` is in the execution and chose its
    // write. Otherwise after the end.
    choice,
    // Of `transaction`: just after all that `rule` puts before it. Only logs have it.
    past,
  };
  Kind kind = Kind::end;
  // For a choice, it may be kInitialState.
  TxnId transaction = kNone<TxnId>;
  OpId operation = kNone<OpId>;
  ProofRule rule = {};

  static constexpr Moment end() { return {}; }
  static constexpr Moment commit(TxnId t) { return {Kind::commit, t}; }
  static constexpr Moment snapshot(TxnId t) { return {Kind::snapshot, t}; }
  static constexpr Moment read(OpId o) { return {Kind::read, kNone<TxnId>, o}; }
  static constexpr Moment source(OpId o) { return {Kind::source, kNone<TxnId>, o}; }
  static constexpr Moment choice(OpId o, TxnId writer) { return {Kind::choice, writer, o}; }
  static constexpr Moment past(ProofRule rule, TxnId t) {
    return {Kind::past, t, kNone<OpId>, rule};
  }

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const Moment&) const = default;
};

struct Certificate {
  // Of two different moments, one comes first.
  struct Fact {
    Moment earlier;
    Moment later;

    Fact opposite() const { return {later, earlier}; }
    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
    auto operator<=>(const Fact&) const = default;
  };

  using Rule = ProofRule;

  // `to` depends directly on the transaction before it in a path.
  struct Link {
    enum class Kind : std::uint8_t { reads_from, overwrites, session };
    Kind kind;
    TxnId to;
    // The read or the write of `to`. kNone for session order.
    OpId operation = kNone<OpId>;
  };

  // It is valid if the facts that it cites, with the opposite of what it shows, break its rule.
  struct Step {
    Rule rule;
    // Unset for a contradiction.
    std::optional<Fact> shows = std::nullopt;
    // The places of earlier steps.
    std::vector<std::size_t> from = {};

    // What the rule is applied to. Each rule takes only some of these.
    OpId operation = kNone<OpId>;
    // It may be kInitialState.
    TxnId writer = kNone<TxnId>;
    TxnId other = kNone<TxnId>;
    std::optional<Moment> earlier = std::nullopt;
    std::optional<Moment> at = std::nullopt;
    std::vector<Link> path = {};
    std::vector<OpId> operations = {};
  };

  // Writers of a read's value that real time rules out as its source, however many they are.
  struct Rivals {
    OpId read;
    // Those that ended before this one began. If it is kNone, those that began after the read.
    TxnId overwriter = kNone<TxnId>;
  };

  // Where each session has an execution of its own: a member of the one that has none.
  TxnId session_of = kNone<TxnId>;
  std::vector<Rivals> rivals;
  // The last is a contradiction that rests on no supposition.
  std::vector<Step> steps;

  // Calls the visitors with a reference to each id that is set, apart from kInitialState.
  template <typename Self, typename VisitTransaction, typename VisitOperation>
  static void for_each_id(Self& self, const VisitTransaction& visit_transaction,
                          const VisitOperation& visit_operation) {
    const auto transaction = [&](auto& t) {
      if (t != kNone<TxnId> && t != kInitialState) visit_transaction(t);
    };
    const auto operation = [&](auto& o) {
      if (o != kNone<OpId>) visit_operation(o);
    };
    const auto moment = [&](auto& m) {
      transaction(m.transaction);
      operation(m.operation);
    };
    transaction(self.session_of);
    for (auto& group : self.rivals) {
      operation(group.read);
      transaction(group.overwriter);
    }
    for (auto& step : self.steps) {
      if (step.shows) moment(step.shows->earlier);
      if (step.shows) moment(step.shows->later);
      operation(step.operation);
      transaction(step.writer);
      transaction(step.other);
      if (step.earlier) moment(*step.earlier);
      if (step.at) moment(*step.at);
      for (auto& link : step.path) {
        transaction(link.to);
        operation(link.operation);
      }
      for (auto& o : step.operations) operation(o);
    }
  }
};

// Nothing if it proves that the history violates the guarantee, and otherwise why not. Its ids are
// the history's. It takes one pass over the history, and for each step a look at the transactions
// that the step names. Throws Stopped.
std::optional<std::string> check_certificate(const History& history, const Guarantee& guarantee,
                                             const Certificate& certificate,
                                             const Deadline& deadline = {});

// Whether these operations, given in ascending order, include every write that one of their reads
// of registers may have seen, once the rivals are ruled out. If so, and they violate the guarantee
// as they stand, they do so with the rivals too.
bool keeps_every_source(const History& history, const Guarantee& guarantee,
                        std::span<const Certificate::Rivals> rivals,
                        std::span<const OpId> operations);

}  // namespace isoproof
