#include "encodings/commit_tests.h"

#include <algorithm>

#include "encodings/predecessors.h"
#include "encodings/read_times.h"

namespace isoproof {
namespace {

class CommitTests {
 public:
  CommitTests(Encoding& encoding, ReadEncoder& reads, const Deadline& deadline)
      : encoding_(encoding),
        history_(encoding.history),
        problem_(encoding.problem),
        reads_(reads),
        pacer_(deadline),
        states_(history_.transaction_count(), kNone<PointId>) {}

  IdVector<TxnId, PointId> encode() && {
    for (const TxnId t : encoding_.transactions) {
      pacer_.tick();
      const Demands demands = encoding_.demands.of(t);
      if (demands.has_any({Demand::sees_dependencies, Demand::written_items_at_parent}))
        find_written_keys(t);
      if (demands.has(Demand::preread)) preread(t);
      if (demands.has(Demand::complete_state)) complete_state(t);
      if (demands.has(Demand::no_write_conflict)) no_write_conflict(t);
      if (demands.has(Demand::sees_dependencies)) no_lost_update(t);
      if (!demands.has(Demand::preread) && encoding_.demands.depends_on_untested_reads()) {
        untested_choices(t);
      }
    }
    if (encoding_.demands.anywhere().has_any(kRealTime)) after_real_time();
    return std::move(states_);
  }

 private:
  // None of t's intervals of read states is empty.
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
      } else if (origin != Origin::none && is_locked(demands, history_.op(o))) {
        reads_.reads_at(
            t, o, commit,
            demands.has(Demand::items_at_parent) ? Rule::not_overwritten : Rule::no_lost_update);
      } else if (origin != Origin::none && !tied) {
        reads_.has_source(t, o);
      }
    }
  }

  // Whether the parent is a read state of the operation, under items_at_parent or
  // written_items_at_parent. complete_state() may say so already.
  bool is_locked(Demands demands, const Operation& op) const {
    return op.is_item_read() && !demands.has(Demand::state_is_parent) &&
           (demands.has(Demand::items_at_parent) ||
            (demands.has(Demand::written_items_at_parent) &&
             std::ranges::binary_search(written_keys_, op.key())));
  }

  void find_written_keys(TxnId t) {
    written_keys_.clear();
    for (const Operation& op : history_.ops(t)) {
      if (op.is_write()) written_keys_.push_back(op.key());
    }
    std::ranges::sort(written_keys_);
  }

  // One state s is a read state of every operation; under state_is_parent, s is the parent. Where a
  // combination asks for several such states, the latest of them serves for all.
  void complete_state(TxnId t) {
    const bool is_parent = encoding_.demands.of(t).has(Demand::state_is_parent);
    const PointId commit = encoding_.commit(t);
    PointId state = commit;
    for (const OpId o : history_.op_ids(t)) {
      if (!reads_.reads_outside(o)) continue;
      if (state == commit && !is_parent) {
        state = encoding_.add_point({Role::snapshot, t}, likely_snapshot_time(t),
                                    encoding_.is_optional(t));
        problem_.before(state, commit, because(Rule::snapshot_before_commit, t));
      }
      reads_.reads_at(t, o, state);
    }
    states_[t] = state;
  }

  // A snapshot that must not conflict with later writes is recent.
  std::uint32_t likely_snapshot_time(TxnId t) {
    std::uint32_t first = 0;
    std::uint32_t last = problem_.when(encoding_.commit(t));
    if (encoding_.demands.of(t).has(Demand::no_write_conflict)) return last;
    if (!times_) times_.emplace(encoding_);
    for (const OpId o : history_.op_ids(t)) {
      if (!encoding_.sources.has_one_source(o)) continue;
      const ReadTimes::Span span = times_->of(t, o, 0);
      first = std::max(first, span.first);
      last = std::min(last, span.last);
    }
    return std::max(first, last);
  }

  // s is followed, up to the parent, by no write to a key that t writes.
  void no_write_conflict(TxnId t) {
    const PointId commit = encoding_.commit(t);
    if (states_[t] == commit) return;
    for (const OpId o : history_.op_ids(t)) {
      if (!encoding_.sources.is_last_write(o)) continue;
      problem_.untouched(cell_of(history_.op(o).key()), states_[t], commit,
                         because(Rule::no_write_conflict, o));
    }
  }

  // Where t's state must follow real time, that, and otherwise its commit.
  PointId point_in_real_time(TxnId t) const {
    return encoding_.demands.of(t).has(Demand::state_after_real_time) ? states_[t]
                                                                      : encoding_.commit(t);
  }

  // s >= pos(u), or pos(t) > pos(u), for every u that precedes t in real time.
  void after_real_time() {
    std::vector<std::pair<Time, TxnId>> starts;
    std::vector<std::pair<Time, TxnId>> ends;
    for (const TxnId t : encoding_.transactions) {
      const bool bound = encoding_.demands.of(t).has_any(kRealTime);
      if (const auto start = history_.start(t); start && bound) starts.emplace_back(*start, t);
      if (const auto end = history_.end(t)) ends.emplace_back(*end, t);
      const Lifetime lifetime = Lifetime::of(history_, encoding_.demands.of(t), t);
      problem_.bound(encoding_.commit(t), {lifetime.start, lifetime.end});
      if (bound) problem_.bound(point_in_real_time(t), {lifetime.start, lifetime.end});
    }
    std::ranges::sort(starts);
    std::ranges::sort(ends);

    Predecessors ended(encoding_, Rule::real_time);
    auto next_end = ends.begin();
    for (const auto& [start, t] : starts) {
      pacer_.tick();
      for (; next_end != ends.end() && next_end->first < start; ++next_end) {
        ended.add(encoding_.commit(next_end->second), next_end->second);
      }
      ended.put_before(point_in_real_time(t), t);
    }
  }

  // t depends on every earlier writer of a key that it writes, so if it also reads the key, it
  // reads the last of them. The lemmas of sees_dependencies would find this too, but a pair at a
  // time.
  void no_lost_update(TxnId t) {
    for (const OpId o : history_.op_ids(t)) {
      if (encoding_.sources.origin(o) == Origin::unique &&
          std::ranges::binary_search(written_keys_, history_.op(o).key())) {
        reads_.reads_at(t, o, encoding_.commit(t), Rule::no_lost_update);
      }
    }
  }

  // Others may depend on what t reads from, although t itself needs no read states.
  void untested_choices(TxnId t) {
    for (const OpId o : history_.op_ids(t)) {
      if (encoding_.sources.origin(o) == Origin::ambiguous) reads_.has_source(t, o);
    }
  }

  Encoding& encoding_;
  const History& history_;
  solver::Problem& problem_;
  ReadEncoder& reads_;
  Pacer pacer_;
  IdVector<TxnId, PointId> states_;
  std::vector<KeyId> written_keys_;
  std::optional<ReadTimes> times_;
};

}  // namespace

IdVector<TxnId, PointId> encode_commit_tests(Encoding& encoding, ReadEncoder& reads,
                                             const Deadline& deadline) {
  return CommitTests(encoding, reads, deadline).encode();
}

}  // namespace isoproof
