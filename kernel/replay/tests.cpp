// The commit tests and the session tests. `u` is an earlier transaction of t's session, `o` an
// operation of t, and `p` an operation of u.
#include "kernel/replay/tests.h"

#include <algorithm>
#include <limits>
#include <memory>

#include "kernel/replay/sees_reached.h"
#include "kernel/replay/sees_sources.h"
#include "support/errors.h"

namespace isoproof::replaying {
namespace {

// The greatest first(o) or the least last(o) of some operations, and whose it is.
struct Extreme {
  StateIndex state = 0;
  OpId op = kNone<OpId>;
};

// A session's transactions so far.
struct Past {
  StateIndex latest = 0;
  StateIndex latest_writer = 0;
  Extreme newest_read;
};

class Tests {
 public:
  Tests(Timeline& timeline, const AssignedTests& assigned)
      : timeline_(timeline),
        history_(timeline.history()),
        assigned_(assigned),
        sources_(timeline),
        pasts_(history_.session_count()) {}

  // The file's order is every session's order, and the friendliest to the cache.
  std::vector<TestFailure> run(const Deadline& deadline) && {
    Pacer pacer(deadline);
    for (const TxnId t : history_.transactions()) {
      pacer.tick();
      if (timeline_.pos(t) == 0) continue;
      enter(t);
      if (!passes() && !can_be_mended(failures_.back())) break;
      leave();
    }
    for (const Level level : {Level::parallel_snapshot_isolation, Level::transactional_causal}) {
      // Without stale reads, all that comes before t is seen, and only session order leads later.
      if (!failures_.empty() || !asked_.has(level) || !(any_stale_ || any_out_of_session_order_)) {
        continue;
      }
      if (std::optional<TestFailure> fault =
              sees_all_it_reaches(timeline_, assigned_, level, deadline)) {
        failures_.push_back(std::move(*fault));
      }
    }
    return std::move(failures_);
  }

 private:
  bool passes() {
    if (const std::optional<Level> asking = assigned_.preread(t_)) {
      level_ = *asking;
      if (!preread()) return false;
    }
    for (LevelSet tests = assigned_.tests(t_); !tests.empty(); tests.remove(level_)) {
      level_ = tests.front();
      asked_.add(level_);
      if (!own_test()) return false;
    }
    for (LevelSet parts = assigned_.parts(); !parts.empty(); parts.remove(level_)) {
      level_ = parts.front();
      if (!rule_for_every_session()) return false;
    }
    return true;
  }

  bool own_test() {
    switch (level_) {
      case Level::read_uncommitted:
        return lists_are_prefixes();
      case Level::read_committed:
        return true;
      case Level::read_atomic:
        return sees(&SeesSources::find_unseen);
      case Level::parallel_snapshot_isolation:  // and sees_all_it_reaches()
        return true;
      case Level::snapshot_isolation:
        return snapshot_isolated();
      case Level::strong_session_snapshot_isolation:
        return snapshot_isolated() && reads_at_or_after(past_->latest, Tie::session);
      case Level::strong_snapshot_isolation:
        return snapshot_isolated() && reads_at_or_after(latest_in_real_time(), Tie::real_time);
      case Level::serializable:
        return parent_is_complete();
      case Level::strong_session_serializable:
        return parent_is_complete() && comes_after(past_->latest, Tie::session);
      case Level::strict_serializable:
        return parent_is_complete() && comes_after(latest_in_real_time(), Tie::real_time);
      case Level::sequential:
        return irc() && reads_at_or_after(past_->latest, Tie::session);
      case Level::prefix:
        return has_complete_state() && reads_at_or_after(past_->latest, Tie::session);
      case Level::transactional_causal:  // and sees_all_it_reaches()
        return comes_after(past_->latest, Tie::session);
      case Level::strong_session_read_uncommitted:
        return lists_are_prefixes() && comes_after(past_->latest, Tie::session);
      case Level::strong_read_uncommitted:
        return lists_are_prefixes() && comes_after(latest_in_real_time(), Tie::real_time);
      case Level::strong_session_read_committed:
        return comes_after(past_->latest, Tie::session);
      case Level::strong_read_committed:
        return comes_after(latest_in_real_time(), Tie::real_time);
      case Level::monotonic_atomic_view:
        return sees(&SeesSources::find_unseen_by_later_reads);
      case Level::cursor_stability:
        return parent_serves_items(Items::written);
      case Level::repeatable_read:
        return parent_serves_items(Items::all);
      case Level::strong_session_read_atomic:
        return comes_after(past_->latest, Tie::session) &&
               sees(&SeesSources::find_unseen_in_session) && sees(&SeesSources::find_unseen);
      case Level::read_my_writes:
        return states_.empty() || reads_at_or_after(past_->latest_writer, Tie::session);
      case Level::monotonic_reads:
        return irc() && (states_.empty() || stays_ahead(past_->newest_read, oldest_));
      case Level::monotonic_writes:
      case Level::writes_follow_reads:
        return true;
      case Level::causal:
        return irc() && reads_at_or_after(past_->latest, Tie::session);
      case Level::mixed:
      case Level::adya_pl_1:
      case Level::adya_pl_2:
      case Level::adya_pl_2_plus:
      case Level::adya_pl_si:
      case Level::adya_pl_3:
      case Level::cerone_psi:
        break;
    }
    throw InternalError("this level has no commit test or session test");
  }

  bool rule_for_every_session() {
    switch (level_) {
      case Level::monotonic_writes:
        return !writes_ || comes_after(past_->latest_writer, Tie::session);
      case Level::writes_follow_reads:
        return !writes_ || comes_after_read(past_->newest_read);
      case Level::causal:
        return comes_after(past_->latest, Tie::session);
      case Level::read_uncommitted:
      case Level::read_committed:
      case Level::read_atomic:
      case Level::parallel_snapshot_isolation:
      case Level::snapshot_isolation:
      case Level::strong_session_snapshot_isolation:
      case Level::strong_snapshot_isolation:
      case Level::serializable:
      case Level::strong_session_serializable:
      case Level::strict_serializable:
      case Level::sequential:
      case Level::prefix:
      case Level::transactional_causal:
      case Level::read_my_writes:
      case Level::monotonic_reads:
      case Level::strong_session_read_uncommitted:
      case Level::strong_read_uncommitted:
      case Level::strong_session_read_committed:
      case Level::strong_read_committed:
      case Level::monotonic_atomic_view:
      case Level::cursor_stability:
      case Level::repeatable_read:
      case Level::strong_session_read_atomic:
      case Level::mixed:
      case Level::adya_pl_1:
      case Level::adya_pl_2:
      case Level::adya_pl_2_plus:
      case Level::adya_pl_si:
      case Level::adya_pl_3:
      case Level::cerone_psi:
        break;
    }
    return true;
  }

  bool preread() {
    return unreadable_ == kNone<OpId> ||
           fail({.kind = TestFailure::Kind::no_read_states, .op = unreadable_});
  }

  bool lists_are_prefixes() {
    for (const OpId o : history_.op_ids(t_)) {
      const Operation& op = history_.op(o);
      if (op.reads_list() && !timeline_.shows_a_prefix(op.list())) {
        return fail({.kind = TestFailure::Kind::list_out_of_order, .op = o});
      }
    }
    return true;
  }

  template <typename FindUnseen>
  bool sees(FindUnseen find_unseen) {
    if (oldest_.state == parent_) return true;
    std::optional<TestFailure> fault = (sources_.*find_unseen)(t_, states_);
    return !fault || fail(std::move(*fault));
  }

  // The complete states are newest_..oldest_, and every test is best served by the last of them.
  bool has_complete_state() { return stays_ahead(newest_, oldest_, TestFailure::Kind::incomplete); }

  bool parent_is_complete() { return reads_at_or_after(parent_, Tie::parent); }

  enum class Items : std::uint8_t { all, written };

  bool parent_serves_items(Items which) {
    if (oldest_.state == parent_) return true;
    std::vector<KeyId> written;
    for (const Operation& op : history_.ops(t_)) {
      if (op.is_write()) written.push_back(op.key());
    }
    std::ranges::sort(written);
    for (const OpId o : history_.op_ids(t_)) {
      const Operation& op = history_.op(o);
      if (!op.is_item_read() || states_of(o).last == parent_) continue;
      if (which == Items::written && !std::ranges::binary_search(written, op.key())) continue;
      return fail({.kind = TestFailure::Kind::misses,
                   .op = o,
                   .other = timeline_.producer(parent_),
                   .tie = Tie::parent});
    }
    return true;
  }

  bool snapshot_isolated() {
    return has_complete_state() &&
           reads_at_or_after(timeline_.last_conflict(parent_ + 1), Tie::write_conflict);
  }

  // The reads of one scan are not ordered among themselves.
  bool irc() {
    Extreme earlier;
    Extreme so_far;
    for (const OpId o : history_.op_ids(t_)) {
      if (!history_.op(o).in_scan()) earlier = so_far;
      if (!stays_ahead(earlier, {states_of(o).last, o})) return false;
      if (states_of(o).first > so_far.state) so_far = {states_of(o).first, o};
    }
    return true;
  }

  // first(a) <= last(b)
  bool stays_ahead(Extreme a, Extreme b, TestFailure::Kind kind = TestFailure::Kind::goes_back) {
    return a.state <= b.state ||
           fail({.kind = kind, .op = b.op, .other_op = a.op, .remedies = {{a.op, b.state}}});
  }

  // state < pos(t)
  bool comes_after(StateIndex state, Tie tie) {
    return state <= parent_ || fail({.kind = TestFailure::Kind::comes_too_early,
                                     .other = timeline_.producer(state),
                                     .tie = tie});
  }

  // first(p) < pos(t)
  bool comes_after_read(Extreme p) {
    return p.state <= parent_ || fail({.kind = TestFailure::Kind::writes_too_early,
                                       .other_op = p.op,
                                       .remedies = {{p.op, parent_}}});
  }

  // state < pos(t), and state <= last(o) for every o
  bool reads_at_or_after(StateIndex state, Tie tie) {
    if (!comes_after(state, tie)) return false;
    return state <= oldest_.state || fail({.kind = TestFailure::Kind::misses,
                                           .op = oldest_.op,
                                           .other = timeline_.producer(state),
                                           .tie = tie});
  }

  // The last state whose transaction precedes t in real time, or 0.
  StateIndex latest_in_real_time() {
    const std::optional<Time> start = history_.start(t_);
    if (!start) return 0;
    if (earliest_end_after_.empty()) find_earliest_ends();
    // It is mostly a little before the parent, so the search starts from there.
    std::span<const Time> near = earliest_end_after_;
    if (near[parent_] >= *start) {
      StateIndex reach = 1;
      while (reach <= parent_ && near[parent_ - reach] >= *start) reach *= 2;
      near = near.first(parent_).last(std::min(reach, parent_));
    }
    return static_cast<StateIndex>(std::to_address(std::ranges::lower_bound(near, *start)) -
                                   earliest_end_after_.data());
  }

  void find_earliest_ends() {
    constexpr Time kNever = std::numeric_limits<Time>::max();
    earliest_end_after_.assign(timeline_.final_state() + 1, kNever);
    for (StateIndex state = timeline_.final_state(); state > 0; --state) {
      const Time end = history_.end(timeline_.producer(state)).value_or(kNever);
      earliest_end_after_[state - 1] = std::min(end, earliest_end_after_[state]);
    }
  }

  const ReadStates& states_of(OpId o) const { return states_[index(o) - first_op_]; }

  void enter(TxnId t) {
    t_ = t;
    parent_ = timeline_.pos(t) - 1;
    past_ = &pasts_[history_.session(t)];
    states_ = timeline_.read_states(t);
    first_op_ = history_.op_ids(t).first;
    newest_ = {};
    oldest_ = {parent_, OpId{first_op_}};
    unreadable_ = kNone<OpId>;
    writes_ = false;
    for (const OpId o : history_.op_ids(t)) {
      const ReadStates states = states_of(o);
      writes_ |= history_.op(o).is_write();
      if (states.empty()) {
        unreadable_ = std::min(unreadable_, o);
        continue;
      }
      if (states.first > newest_.state) newest_ = {states.first, o};
      if (states.last < oldest_.state) oldest_ = {states.last, o};
    }
  }

  void leave() {
    any_stale_ |= oldest_.state < parent_;
    any_out_of_session_order_ |= past_->latest > parent_;
    past_->latest = std::max(past_->latest, parent_ + 1);
    if (writes_) past_->latest_writer = std::max(past_->latest_writer, parent_ + 1);
    if (newest_.state > past_->newest_read.state) past_->newest_read = newest_;
  }

  bool fail(TestFailure fault) {
    fault.transaction = t_;
    fault.level = level_;
    failures_.push_back(std::move(fault));
    return false;
  }

  bool can_be_mended(const TestFailure& fault) const {
    return std::ranges::any_of(fault.remedies,
                               [&](ReadLimit remedy) { return timeline_.allows(remedy); });
  }

  Timeline& timeline_;
  const History& history_;
  const AssignedTests& assigned_;
  SeesSources sources_;
  IdVector<SessionId, Past> pasts_;
  std::vector<Time> earliest_end_after_;
  std::vector<TestFailure> failures_;
  LevelSet asked_;
  bool any_stale_ = false;
  bool any_out_of_session_order_ = false;

  // The transaction under test.
  TxnId t_{};
  Level level_{};
  StateIndex parent_ = 0;
  Past* past_ = nullptr;
  std::span<const ReadStates> states_;
  std::uint32_t first_op_ = 0;
  Extreme newest_;
  Extreme oldest_;
  OpId unreadable_{};
  bool writes_ = false;
};

}  // namespace

std::vector<TestFailure> run_tests(Timeline& timeline, const AssignedTests& assigned,
                                   const Deadline& deadline) {
  return Tests(timeline, assigned).run(deadline);
}

}  // namespace isoproof::replaying
