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
    // The last point outside a scan's reads, and the latest points: that one, or those reads'.
    PointId previous = kNone<PointId>;
    latest_points_.clear();
    guess_read_times(t);
    auto when = read_times_.begin();
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      const PointId point =
          encoding_.add_point({Role::read, t, o}, (when++)->when, encoding_.is_optional(t));
      reads_.reads_at(t, o, point);
      problem_.before(point, commit, because(Rule::read_before_commit, o));
      const bool in_scan = history_.op(o).in_scan();
      if (!demands.has(Demand::irc) || previous == kNone<PointId>) {
        reads_after_past(point, t);
      } else if (in_scan) {
        irc(previous, point, o);
      } else {
        for (const PointId earlier : latest_points_) irc(earlier, point, o);
      }
      if (!in_scan || latest_points_.back() == previous) latest_points_.clear();
      if (!in_scan) previous = point;
      latest_points_.push_back(point);
    }
    // Every other operation's last read state is the parent.
    if (previous == kNone<PointId>) reads_after_past(commit, t);

    if (!demands.has(Demand::reads_after_session_reads)) return;
    if (mixed_) {
      // Its own level may have pushed t's read points later than its successors need go.
      add_sources(monotonic_reads_, t);
    } else if (previous != kNone<PointId>) {
      monotonic_reads_.raise_to(latest_points_[0], t);
      for (const PointId point : std::span(latest_points_).subspan(1))
        monotonic_reads_.add(point, t);
    }
  }

  // As late as the least views allow, which leave the most room to the reads that follow.
  void guess_read_times(TxnId t) {
    if (!times_) times_.emplace(encoding_);
    const Demands demands = encoding_.demands.of(t);
    const bool moves_forward = demands.has(Demand::irc);
    std::uint32_t earliest = session_floor_;
    std::uint32_t before_scan = earliest;
    read_times_.clear();
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      const bool in_scan = history_.op(o).in_scan();
      if (!in_scan) before_scan = earliest;
      const ReadTimes::Span span = times_->of(t, o, before_scan);
      read_times_.push_back({span.last, in_scan});
      if (moves_forward) earliest = in_scan ? std::max(earliest, span.first) : span.first;
    }
    std::uint32_t latest = std::numeric_limits<std::uint32_t>::max();
    std::uint32_t after_scan = latest;
    for (auto read = read_times_.rbegin(); moves_forward && read != read_times_.rend(); ++read) {
      read->when = std::min(read->when, read->in_scan ? after_scan : latest);
      latest = std::min(latest, read->when);
      if (!read->in_scan) after_scan = latest;
    }
    if (demands.has(Demand::reads_after_session_reads)) session_floor_ = earliest;
    if (demands.has(Demand::reads_after_session) ||
        (demands.has(Demand::reads_after_session_writes) && encoding_.sources.writes_anything(t)))
      session_floor_ = problem_.when(encoding_.commit(t));
  }

  // first(a) <= last(b) whenever a comes before b: the points can be in the order of the reads.
  // Those of a scan follow its own point, in any order.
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
  bool searches_ = encoding_.demands.anywhere().has_any(kStates) ||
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
  struct ReadTime {
    std::uint32_t when;
    bool in_scan;
  };
  std::vector<ReadTime> read_times_;
  std::vector<PointId> latest_points_;
};

}  // namespace

void encode_session_tests(Encoding& encoding, ReadEncoder& reads,
                          const IdVector<TxnId, PointId>& states, bool mixed,
                          const Deadline& deadline) {
  SessionTests tests(encoding, reads, states, mixed, deadline);
  for (const SessionId session : encoding.history.sessions()) tests.encode(session);
}

OpId find_earlier_read(const Encoding& encoding, TxnId t, TxnId writer, PointId condition) {
  const History& history = encoding.history;
  for (const TxnId u : history.members(history.session(t))) {
    if (!encoding.takes_part(u) ||
        condition != (encoding.is_optional(u) ? encoding.commit(u) : solver::kOrigin))
      continue;
    for (const OpId o : history.op_ids(u)) {
      if (encoding.sources.has_one_source(o) && encoding.sources.source(o) == writer) return o;
    }
  }
  return kNone<OpId>;
}

}  // namespace isoproof
