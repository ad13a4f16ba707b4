// The tests of one execution, as an ordering problem.
#pragma once

#include <span>
#include <vector>

#include "encodings/demands.h"
#include "encodings/rule.h"
#include "encodings/sources.h"
#include "solver/problem.h"

namespace isoproof {

using solver::PointId;

// What a point stands for.
enum class Role : std::uint8_t {
  boundary,  // the origin or the end
  commit,    // a transaction's place in the execution
  snapshot,  // the complete state that a transaction reads
  read,      // the state that one read takes place in
  source,    // a moment after the write that a read of a repeated value saw
  option,    // in the order if a read of a repeated value saw one particular write
  link,      // a moment after a set of earlier points, which spares an edge from each
};

struct PointInfo {
  Role role;
  // kNone for a boundary. For a link, the transaction that first needed it.
  TxnId transaction;
  // For `read`, `source` and `option`.
  OpId operation = kNone<OpId>;
};

// A read that several writes could explain.
struct RepeatedRead {
  // The chosen write comes before `point`, and if `latest`, no other write of the key lies between.
  struct Anchor {
    PointId point;
    bool latest;
  };
  struct Option {
    TxnId writer;
    PointId point;
  };
  OpId read;
  TxnId reader;
  // The commits of all who wrote its value.
  solver::Slice writers;
  // Only the likeliest writers were offered to it, so a core that names it proves nothing.
  bool shortlisted = false;
  // If real time ruled out some of its writers, the transaction that overwrote them.
  TxnId overwriter = kNone<TxnId>;
  std::vector<Anchor> anchors = {};
  // Empty where one anchor decides the choice by its place alone.
  std::vector<Option> options = {};
};

// A transaction reaches a writer of a key that it read, so it must see that write or a later one.
struct Lemma {
  struct Step {
    enum class Kind : std::uint8_t { reads_from, overwrites, session };
    TxnId from;
    TxnId to;
    Kind kind;
    // The read or write of `to` that makes the step; kNone for session order.
    OpId operation;
  };
  OpId read;
  // The write that the read saw, or kInitialState. It must not come before the path's start.
  // Where the missed writer even follows the reader, this is the reader, and `read` is any of its
  // operations on a key that the missed writer writes.
  TxnId source;
  // From the missed writer to the reader.
  std::vector<Step> path;
};

struct Encoding {
  const Sources& sources;
  const History& history;
  DemandTable demands;
  solver::Problem problem;

  IdVector<PointId, PointInfo> points{{Role::boundary, kNone<TxnId>},
                                      {Role::boundary, kNone<TxnId>}};
  // kNone for a transaction that is in no execution worth trying.
  IdVector<TxnId, PointId> commits = {};
  // The transactions that have a commit point, in their likely order.
  std::vector<TxnId> transactions = {};
  // Reads that prove a transaction of unknown outcome to have committed.
  std::vector<std::pair<TxnId, OpId>> proofs_of_commit = {};
  // In ascending order of `read`, once encoding is done.
  std::vector<RepeatedRead> repeated_reads = {};
  std::vector<Lemma> lemmas = {};
  // Ascending.
  std::vector<std::pair<PointId, Rule>> links = {};

  Rule rule_of_link(PointId link) const {
    return std::ranges::lower_bound(links, std::pair(link, Rule{}))->second;
  }

  // Null unless several writes could explain the read, and something is asked of it.
  const RepeatedRead* repeated(OpId read) const {
    const auto found = std::ranges::lower_bound(repeated_reads, read, {}, &RepeatedRead::read);
    return found != repeated_reads.end() && found->read == read ? &*found : nullptr;
  }

  // Also takes kInitialState.
  PointId commit(TxnId t) const { return t == kInitialState ? solver::kOrigin : commits[t]; }
  TxnId writer_at(PointId point) const {
    return point == solver::kOrigin ? kInitialState : points[point].transaction;
  }
  bool takes_part(TxnId t) const { return commit(t) != kNone<PointId>; }
  bool is_optional(TxnId t) const { return problem.is_optional(commit(t)); }

  // A helper point is optional if its transaction is.
  PointId add_point(Role role, TxnId t, OpId operation = kNone<OpId>) {
    return add_point({role, t, operation}, problem.when(commit(t)), is_optional(t));
  }
  PointId add_point(const PointInfo& info, std::uint32_t when, bool optional) {
    points.push_back(info);
    return problem.add_point(when, optional);
  }
};

constexpr solver::CellId cell_of(KeyId key) { return solver::CellId{index(key)}; }

// Departures from the plain encoding, which is the default.
struct Shortcuts {
  static constexpr std::size_t kAllWriters = 0xffffffffU;

  // Leaves out the sources that real time rules out. No verdict changes.
  bool deduce = false;
  // Where the writers of a repeated value have to be listed for each read, it scales how many of
  // the likeliest are. That may lose solutions: see RepeatedRead::shortlisted.
  std::size_t breadth = kAllWriters;
  // Gives each writer of a repeated value an option, and says in forbid()s what one_of() would.
  bool spells_out_choices = false;
};

// Encodes one execution in which the transactions of `tested` pass; all of them, if it is empty.
// `likely_order` holds every transaction that is not aborted. What a transaction must see is not
// here yet: refine() adds it as orders call for it.
Encoding encode(const Sources& sources, std::span<const TxnId> likely_order,
                const Guarantee& guarantee, std::span<const SessionId> tested,
                const Deadline& deadline, const Shortcuts& shortcuts = {});

}  // namespace isoproof
