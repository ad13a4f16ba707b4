#include "encodings/tests.h"

#include <algorithm>

#include "encodings/floor.h"

namespace isoproof {
namespace {

class TestEncoder {
 public:
  TestEncoder(Encoding& encoding, ReadEncoder& reads, bool mixed, const Deadline& deadline)
      : encoding_(encoding),
        history_(encoding.history),
        problem_(encoding.problem),
        reads_(reads),
        mixed_(mixed),
        pacer_(deadline),
        states_(history_.transaction_count(), kNone<PointId>) {}

  void encode() {
    for (const TxnId t : encoding_.transactions) {
      pacer_.tick();
      const Demands demands = encoding_.demands.of(t);
      if (demands.has(Demand::preread)) preread(t);
      if (demands.has(Demand::complete_state)) complete_state(t);
      if (demands.has(Demand::sees_dependencies)) no_lost_update(t);
      if (!demands.has(Demand::preread) && encoding_.demands.depends_on_untested_reads()) {
        untested_choices(t);
      }
    }
    for (const SessionId session : history_.sessions()) {
      for (Floor* floor : {&earlier_, &written_, &read_, &writers_, &followed_}) floor->clear();
      previous_ = kNone<PointId>;
      for (const TxnId t : history_.members(session)) {
        pacer_.tick();
        if (encoding_.takes_part(t)) session_tests(t);
      }
    }
    if (encoding_.demands.anywhere().has(Demand::state_after_real_time)) real_time();
  }

 private:
  // None of the transaction's intervals of read states is empty.
  void preread(TxnId t) {
    const PointId commit = encoding_.commit(t);
    // A read that is tied to a point before the commit needs nothing more.
    const Demands demands = encoding_.demands.of(t);
    const bool tied = demands.has(Demand::complete_state) || demands.has_any(kReadPoints);
    for (const OpId o : history_.op_ids(t)) {
      const Origin origin = encoding_.sources.origin(o);
      if (origin == Origin::impossible) {
        problem_.forbid({{commit, solver::kEnd}}, because(Rule::impossible_read, o));
      } else if (origin == Origin::parent_list) {
        reads_.reads_at(t, o, commit);
      } else if (origin != Origin::none && !tied) {
        reads_.has_source(t, o);
      }
    }
  }

  void untested_choices(TxnId t) {
    for (const OpId o : history_.op_ids(t)) {
      if (encoding_.sources.origin(o) == Origin::ambiguous) reads_.has_source(t, o);
    }
  }

  // One state is a read state of every operation. Where a combination asks for several such
  // states, the latest of them serves for all.
  void complete_state(TxnId t) {
    const Demands demands = encoding_.demands.of(t);
    const PointId commit = encoding_.commit(t);
    PointId state = commit;
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      if (state == commit && !demands.has(Demand::state_is_parent)) {
        state = encoding_.add_point(Role::snapshot, t);
        problem_.before(state, commit, because(Rule::snapshot_before_commit, t));
      }
      reads_.reads_at(t, o, state);
    }
    states_[t] = state;
    if (state == commit || !demands.has(Demand::no_write_conflict)) return;
    for (const OpId o : history_.op_ids(t)) {
      if (!encoding_.sources.is_last_write(o)) continue;
      problem_.untouched(cell_of(history_.op(o).key()), state, commit,
                         because(Rule::no_write_conflict, o));
    }
  }

  // A transaction depends on every earlier writer of a key that it writes, so if it also reads the
  // key, it reads the last of them. Lemmas would find this too, but one pair at a time.
  void no_lost_update(TxnId t) {
    written_keys_.clear();
    for (const Operation& op : history_.ops(t)) {
      if (op.is_write()) written_keys_.push_back(op.key());
    }
    std::ranges::sort(written_keys_);
    for (const OpId o : history_.op_ids(t)) {
      if (encoding_.sources.origin(o) == Origin::unique &&
          std::ranges::binary_search(written_keys_, history_.op(o).key())) {
        reads_.reads_at(t, o, encoding_.commit(t), Rule::no_lost_update);
      }
    }
  }

  void session_tests(TxnId t) {
    const Demands demands = encoding_.demands.of(t);
    const PointId commit = encoding_.commit(t);
    const bool writes = encoding_.sources.writes_anything(t);

    if (demands.has(Demand::state_after_session)) earlier_.put_before(states_[t], t);
    if (demands.has(Demand::commit_after_session)) earlier_.put_before(commit, t);
    if (demands.has_any(kReadPoints)) read_points(t);
    if (writes && demands.has(Demand::writers_in_session_order)) {
      writers_.put_before(commit, t);
      writers_.raise_to(commit, t);
    }
    if (demands.has(Demand::writers_after_session_reads)) {
      if (writes) followed_.put_before(commit, t);
      add_sources(followed_, t);
    }
    if (writes && demands.has(Demand::reads_after_session_writes)) written_.raise_to(commit, t);

    if (demands.has_any({Demand::state_after_session, Demand::commit_after_session})) {
      earlier_.raise_to(commit, t);
    } else {
      earlier_.add(commit, t);
      // Stores mostly keep session order even where the level lets them off.
      if (previous_ != kNone<PointId> && searches_) problem_.prefer(previous_, commit);
    }
    if (!encoding_.is_optional(t)) previous_ = commit;
  }

  // Each read gets a point among its read states. Then pos(u) <= last(o) says that the point can
  // follow u, and irc says that the points can be in the order of the reads.
  void read_points(TxnId t) {
    if (history_.ops(t).empty()) return;
    const Demands demands = encoding_.demands.of(t);
    const PointId commit = encoding_.commit(t);
    const bool in_order = demands.has(Demand::irc);

    PointId previous = kNone<PointId>;
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      const PointId point = encoding_.add_point(Role::read, t, o);
      reads_.reads_at(t, o, point);
      problem_.before(point, commit, because(Rule::read_before_commit, o));
      if (in_order && previous != kNone<PointId>) {
        problem_.before(previous, point, because(Rule::reads_move_forward, o));
      } else {
        follow_session(point, t);
      }
      previous = point;
    }
    // Every other operation's last read state is the parent.
    if (previous == kNone<PointId>) follow_session(commit, t);

    if (!demands.has(Demand::reads_after_session_reads)) return;
    if (mixed_) {
      // Its own level may have pushed t's read points later than its successors need go.
      add_sources(read_, t);
    } else if (previous != kNone<PointId>) {
      read_.raise_to(previous, t);
    }
  }

  void follow_session(PointId point, TxnId t) {
    const Demands demands = encoding_.demands.of(t);
    if (demands.has(Demand::reads_after_session)) earlier_.put_before(point, t);
    if (demands.has(Demand::reads_after_session_writes)) written_.put_before(point, t);
    if (demands.has(Demand::reads_after_session_reads)) read_.put_before(point, t);
  }

  void add_sources(Floor& floor, TxnId t) {
    for (const OpId o : history_.op_ids(t)) {
      if (reads_.reads_outside(o)) floor.add(reads_.source_point(t, o), t);
    }
  }

  void real_time() {
    std::vector<std::pair<Time, TxnId>> starts;
    std::vector<std::pair<Time, TxnId>> ends;
    for (const TxnId t : encoding_.transactions) {
      const bool bound = encoding_.demands.of(t).has(Demand::state_after_real_time);
      if (const auto start = history_.start(t); start && bound) starts.emplace_back(*start, t);
      if (const auto end = history_.end(t)) ends.emplace_back(*end, t);
    }
    std::ranges::sort(starts);
    std::ranges::sort(ends);

    Floor ended(encoding_, Rule::real_time);
    auto next_end = ends.begin();
    for (const auto& [start, t] : starts) {
      pacer_.tick();
      for (; next_end != ends.end() && next_end->first < start; ++next_end) {
        ended.add(encoding_.commit(next_end->second), next_end->second);
      }
      ended.put_before(states_[t], t);
    }
  }

  Encoding& encoding_;
  const History& history_;
  solver::Problem& problem_;
  ReadEncoder& reads_;
  bool mixed_;
  // Whether an order has to be searched for, and not merely sorted out.
  bool searches_ = encoding_.demands.anywhere().has(Demand::complete_state) ||
                   encoding_.demands.anywhere().has_any(kReadPoints) ||
                   encoding_.demands.anywhere().has_any(kVisibility);
  Pacer pacer_;
  // The complete state of each transaction that needs one.
  IdVector<TxnId, PointId> states_;
  std::vector<KeyId> written_keys_;

  // The current session so far.
  Floor earlier_{encoding_, Rule::session_order};
  Floor written_{encoding_, Rule::read_my_writes};
  Floor read_{encoding_, Rule::monotonic_reads};
  Floor writers_{encoding_, Rule::monotonic_writes};
  Floor followed_{encoding_, Rule::writes_follow_reads};
  PointId previous_ = kNone<PointId>;
};

}  // namespace

void encode_tests(Encoding& encoding, ReadEncoder& reads, bool mixed, const Deadline& deadline) {
  TestEncoder(encoding, reads, mixed, deadline).encode();
}

}  // namespace isoproof
