// As in the paper, u is an earlier transaction of t's session, o an operation of t, and p one of u.
#include "encodings/session_tests.h"

#include "encodings/predecessors.h"
#include "encodings/read_times.h"

namespace isoproof {
namespace {

class SessionTests {
 public:
  SessionTests(Encoding& encoding, ReadEncoder& reads, const IdVector<TxnId, PointId>& states,
               bool mixed, const Deadline& deadline)
      : encoding_(encoding),
        history_(encoding.history),
        problem_(encoding.problem),
        reads_(reads),
        states_(states),
        mixed_(mixed),
        pacer_(deadline) {}

  void encode(SessionId session) {
    for (Predecessors* past : {&session_order_, &read_my_writes_, &monotonic_reads_,
                               &monotonic_writes_, &writes_follow_reads_}) {
      past->clear();
    }
    previous_commit_ = kNone<PointId>;
    session_floor_ = 0;
    for (const TxnId t : history_.members(session)) {
      pacer_.tick();
      if (!encoding_.takes_part(t)) continue;
      const Demands demands = encoding_.demands.of(t);
      if (demands.has(Demand::state_after_session)) state_after_session(t);
      if (demands.has(Demand::commit_after_session)) commit_after_session(t);
      if (demands.has_any(kReadPoints)) read_points(t);
      if (demands.has(Demand::writers_in_session_order)) writers_in_session_order(t);
      if (demands.has(Demand::writers_after_session_reads)) writers_after_session_reads(t);
      add_to_past(t);
    }
  }

 private:
  // s >= pos(u)
  void state_after_session(TxnId t) { session_order_.put_before(states_[t], t); }

  // pos(u) < pos(t)
  void commit_after_session(TxnId t) { session_order_.put_before(encoding_.commit(t), t); }

  // pos(u) < pos(t), where both write
  void writers_in_session_order(TxnId t) {
    if (!encoding_.sources.writes_anything(t)) return;
    monotonic_writes_.put_before(encoding_.commit(t), t);
    monotonic_writes_.raise_to(encoding_.commit(t), t);
  }

  // first(p) < pos(t), where t writes
  void writers_after_session_reads(TxnId t) {
    if (encoding_.sources.writes_anything(t))
      writes_follow_reads_.put_before(encoding_.commit(t), t);
    add_sources(writes_follow_reads_, t);
  }

  // Each read gets a point among its read states, which the next two functions constrain.
  void read_points(TxnId t) {
    if (history_.ops(t).empty()) return;
    const Demands demands = encoding_.demands.of(t);
    const PointId commit = encoding_.commit(t);
    PointId previous = kNone<PointId>;
    guess_read_times(t);
    auto when = read_times_.begin();
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      const PointId point =
          encoding_.add_point({Role::read, t, o}, *when++, encoding_.is_optional(t));
      reads_.reads_at(t, o, point);
      problem_.before(point, commit, because(Rule::read_before_commit, o));
      if (demands.has(Demand::irc) && previous != kNone<PointId>) {
        irc(previous, point, o);
      } else {
        reads_after_past(point, t);
      }
      previous = point;
    }
    // Every other operation's last read state is the parent.
    if (previous == kNone<PointId>) reads_after_past(commit, t);

    if (!demands.has(Demand::reads_after_session_reads)) return;
    if (mixed_) {
      // Its own level may have pushed t's read points later than its successors need go.
      add_sources(monotonic_reads_, t);
    } else if (previous != kNone<PointId>) {
      monotonic_reads_.raise_to(previous, t);
    }
  }

  // As late as the least views allow, which leave the most room to the reads that follow.
  void guess_read_times(TxnId t) {
    if (!times_) times_.emplace(encoding_);
    const Demands demands = encoding_.demands.of(t);
    const bool moves_forward = demands.has(Demand::irc);
    std::uint32_t earliest = session_floor_;
    read_times_.clear();
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      const ReadTimes::Span span = times_->of(t, o, earliest);
      read_times_.push_back(span.last);
      if (moves_forward) earliest = span.first;
    }
    for (std::size_t i = read_times_.size(); moves_forward && i > 1; --i)
      read_times_[i - 2] = std::min(read_times_[i - 2], read_times_[i - 1]);
    if (demands.has(Demand::reads_after_session_reads)) session_floor_ = earliest;
    if (demands.has(Demand::reads_after_session) ||
        (demands.has(Demand::reads_after_session_writes) && encoding_.sources.writes_anything(t)))
      session_floor_ = problem_.when(encoding_.commit(t));
  }

  // first(a) <= last(b) whenever a comes before b: the points can be in the order of the reads.
  void irc(PointId a, PointId b, OpId read) {
    problem_.before(a, b, because(Rule::reads_move_forward, read));
  }

  // pos(u) <= last(o), the same for a u that writes, and first(p) <= last(o).
  void reads_after_past(PointId point, TxnId t) {
    const Demands demands = encoding_.demands.of(t);
    if (demands.has(Demand::reads_after_session)) session_order_.put_before(point, t);
    if (demands.has(Demand::reads_after_session_writes)) read_my_writes_.put_before(point, t);
    if (demands.has(Demand::reads_after_session_reads)) monotonic_reads_.put_before(point, t);
  }

  void add_sources(Predecessors& predecessors, TxnId t) {
    for (const OpId o : history_.op_ids(t)) {
      if (reads_.reads_outside(o)) predecessors.add(reads_.source_point(t, o), t);
    }
  }

  void add_to_past(TxnId t) {
    const Demands demands = encoding_.demands.of(t);
    const PointId commit = encoding_.commit(t);
    if (demands.has(Demand::reads_after_session_writes) && encoding_.sources.writes_anything(t)) {
      read_my_writes_.raise_to(commit, t);
    }
    if (demands.has_any({Demand::state_after_session, Demand::commit_after_session})) {
      session_order_.raise_to(commit, t);
    } else {
      session_order_.add(commit, t);
      // Stores mostly keep session order even where the level lets them off.
      if (previous_commit_ != kNone<PointId> && searches_)
        problem_.prefer(previous_commit_, commit);
    }
    if (!encoding_.is_optional(t)) previous_commit_ = commit;
  }

  Encoding& encoding_;
  const History& history_;
  solver::Problem& problem_;
  ReadEncoder& reads_;
  const IdVector<TxnId, PointId>& states_;
  bool mixed_;
  // Whether an order has to be searched for, and not merely sorted out.
  bool searches_ = encoding_.demands.anywhere().has(Demand::complete_state) ||
                   encoding_.demands.anywhere().has_any(kReadPoints) ||
                   encoding_.demands.anywhere().has_any(kVisibility);
  Pacer pacer_;

  // For each rule, what the session's later transactions must follow.
  Predecessors session_order_{encoding_, Rule::session_order};
  Predecessors read_my_writes_{encoding_, Rule::read_my_writes};
  Predecessors monotonic_reads_{encoding_, Rule::monotonic_reads};
  Predecessors monotonic_writes_{encoding_, Rule::monotonic_writes};
  Predecessors writes_follow_reads_{encoding_, Rule::writes_follow_reads};
  PointId previous_commit_ = kNone<PointId>;

  std::optional<ReadTimes> times_;
  // The likely time that the session's reads may no longer go back beyond.
  std::uint32_t session_floor_ = 0;
  std::vector<std::uint32_t> read_times_;
};

}  // namespace

void encode_session_tests(Encoding& encoding, ReadEncoder& reads,
                          const IdVector<TxnId, PointId>& states, bool mixed,
                          const Deadline& deadline) {
  SessionTests tests(encoding, reads, states, mixed, deadline);
  for (const SessionId session : encoding.history.sessions()) tests.encode(session);
}

}  // namespace isoproof
