#include "checker/hints/serial_guess/serial_order.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "checker/hints/serial_guess/commit_estimates.h"
#include "checker/hints/serial_guess/known_cycles.h"
#include "checker/hints/serial_guess/version_order.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::guessing {
namespace {

using ReadId = VersionOrder::ReadId;

using namespace tuning::serial_guess;

class Sorter {
 public:
  Sorter(const History& history, std::span<const TxnId> likely_order, VersionOrder& versions,
         std::int64_t passes, const Deadline& deadline)
      : history_(history),
        likely_order_(likely_order),
        versions_(versions),
        pacer_(deadline),
        marks_(history.transaction_count(), Mark::waiting),
        previous_in_session_(history.transaction_count(), kNone<TxnId>),
        most_steps_(kLeastSteps + passes * std::ssize(likely_order)) {
    order_.reserve(likely_order.size());
    IdVector<SessionId, TxnId> latest(history.session_count(), kNone<TxnId>);
    for (const TxnId t : history.transactions()) {
      if (versions.takes_part(t))
        previous_in_session_[t] = std::exchange(latest[history.session(t)], t);
    }
  }

  void keep_real_time() {
    earliest_end_from_.assign(likely_order_.size() + 1, kNever);
    for (std::size_t place = likely_order_.size(); place-- > 0;)
      earliest_end_from_[place] = std::min(earliest_end_from_[place + 1], end_at(place));
  }

  // Whether it may have failed only for the sake of real time.
  bool has_met_real_time() const { return has_met_real_time_; }

  // Places the first so many of the likely order, and all that they need. To be called once.
  SerialOrder run(std::size_t roots) {
    for (std::uint32_t furthest = 0; root_ < roots;) {
      const TxnId root = likely_order_[root_];
      if (marks_[root] == Mark::placed || history_.status(root) != Status::committed) {
        ++root_;
        continue;
      }
      if (root_ > furthest) {
        steps_left_ = std::min(
            most_steps_, steps_left_ + kStepsPerGain * (root_ - std::exchange(furthest, root_)));
        swaps_here_ = 0;
        suspects_.clear();
        has_met_real_time_ = false;
      }
      if (!place_with_all_before(root) && !break_cycle()) {
        sort_unique(suspects_);
        return {{}, std::move(suspects_)};
      }
    }
    return {std::move(order_), {}};
  }

 private:
  static constexpr Time kNever = std::numeric_limits<Time>::max();

  enum class Mark : std::uint8_t { waiting, on_stack, placed };

  // A transaction that is being placed, and how far the look at its dependencies has come.
  struct Frame {
    TxnId transaction;
    std::uint32_t next_op;
    // In the likely order, of the next that may have ended before it began.
    std::uint32_t next_place;
    // While that operation writes, the earlier version whose writer or readers it waits for.
    ValueId earlier = kNone<ValueId>;
    ReadId next_read = kNone<ReadId>;
  };

  Time end_at(std::size_t place) const {
    const TxnId t = likely_order_[place];
    return history_.status(t) == Status::committed ? history_.end(t).value_or(kNever) : kNever;
  }

  bool is_placed(TxnId t) const { return t == kInitialState || marks_[t] == Mark::placed; }

  // False at a cycle, which is then all of the stack.
  bool place_with_all_before(TxnId root) {
    for (push(root); !stack_.empty();) {
      pacer_.tick();
      const TxnId earlier = next_dependency(stack_.back());
      if (earlier == kNone<TxnId>) {
        marks_[order_.emplace_back(stack_.back().transaction)] = Mark::placed;
        stack_.pop_back();
      } else if (marks_[earlier] == Mark::waiting) {
        push(earlier);
      } else {
        for (const Frame& frame : stack_) marks_[frame.transaction] = Mark::waiting;
        stack_.erase(stack_.begin(), std::ranges::find(stack_, earlier, &Frame::transaction));
        return false;
      }
    }
    return true;
  }

  void push(TxnId t) {
    --steps_left_;
    marks_[t] = Mark::on_stack;
    stack_.push_back({t, history_.op_ids(t).first, root_});
  }

  // One that is not placed yet, or kNone. A read of a value that is no version depends on itself.
  TxnId next_dependency(Frame& frame) {
    const TxnId t = frame.transaction;
    if (const TxnId previous = previous_in_session_[t];
        previous != kNone<TxnId> && !is_placed(previous))
      return previous;
    if (const std::optional<Time> start =
            earliest_end_from_.empty() ? std::nullopt : history_.start(t)) {
      for (; earliest_end_from_[frame.next_place] < *start; ++frame.next_place) {
        const TxnId other = likely_order_[frame.next_place];
        if (is_placed(other) || end_at(frame.next_place) >= *start) continue;
        has_met_real_time_ = true;
        return other;
      }
    }
    for (const std::uint32_t end = history_.op_ids(t).last; frame.next_op < end; ++frame.next_op) {
      const OpId o{frame.next_op};
      if (!versions_.meets_others(o)) continue;
      const Operation op = history_.op(o);
      if (op.is_read()) {
        const TxnId source = versions_.writer(op.value());
        if (source == kNone<TxnId>) return t;
        if (!is_placed(source)) return source;
        continue;
      }
      if (const TxnId other = next_before_write(frame, op.value()); other != kNone<TxnId>)
        return other;
    }
    return kNone<TxnId>;
  }

  TxnId next_before_write(Frame& frame, ValueId version) {
    const auto go_back = [&](ValueId from) {
      frame.earlier = versions_.previous(from);
      frame.next_read = versions_.latest_read(frame.earlier);
    };
    if (frame.earlier == kNone<ValueId>) go_back(version);
    for (; !versions_.is_anchor(frame.earlier); go_back(frame.earlier)) {
      const TxnId writer = versions_.writer(frame.earlier);
      if (versions_.is_anchor(version) && !is_placed(writer)) return writer;
    }
    if (!is_placed(versions_.writer(frame.earlier))) return versions_.writer(frame.earlier);
    while (frame.next_read != kNone<ReadId>) {
      const auto [reader, next] = versions_.read(frame.next_read);
      if (reader != frame.transaction && !is_placed(reader)) return reader;
      frame.next_read = next;
    }
    frame.earlier = kNone<ValueId>;
    return kNone<TxnId>;
  }

  bool break_cycle() {
    std::vector<VersionPair> pairs;
    std::uint32_t first = std::numeric_limits<std::uint32_t>::max();
    std::uint32_t last = 0;
    for (const Frame& frame : stack_) {
      suspects_.push_back(frame.transaction);
      first = std::min(first, versions_.place(frame.transaction));
      last = std::max(last, versions_.place(frame.transaction));
      if (frame.earlier == kNone<ValueId> || versions_.writer(frame.earlier) == kInitialState)
        continue;
      suspects_.push_back(versions_.writer(frame.earlier));
      pairs.push_back({frame.earlier, history_.op(OpId{frame.next_op}).value()});
    }
    stack_.clear();
    const std::optional<VersionPair> pair = cycles_.learn(std::move(pairs), last - first);
    if (!pair || ++swaps_here_ > kMostSwapsInOnePlace || steps_left_ < 0) return false;
    const auto [earlier, later] = *pair;
    if (versions_.is_anchor(earlier)) {
      versions_.move(later, versions_.previous(earlier));
    } else {
      versions_.move(earlier, later);
    }
    while (is_placed(versions_.writer(earlier))) {
      marks_[order_.back()] = Mark::waiting;
      root_ = std::min(root_, versions_.place(order_.back()));
      order_.pop_back();
    }
    return true;
  }

  const History& history_;
  std::span<const TxnId> likely_order_;
  VersionOrder& versions_;
  Pacer pacer_;
  IdVector<TxnId, Mark> marks_;
  IdVector<TxnId, TxnId> previous_in_session_;
  // By place in the likely order. Empty unless real time binds.
  std::vector<Time> earliest_end_from_;

  std::vector<TxnId> order_;
  // Every committed transaction before this place in the likely order is placed.
  std::uint32_t root_ = 0;
  std::vector<Frame> stack_;

  KnownCycles cycles_{versions_};
  const std::int64_t most_steps_;
  std::int64_t steps_left_ = most_steps_;
  // These three are since the root last got further than ever.
  int swaps_here_ = 0;
  bool has_met_real_time_ = false;
  std::vector<TxnId> suspects_;
};

}  // namespace

bool may_find_serial_order(const History& history) {
  for (const KeyId key : history.keys()) {
    if (history.is_list(key)) return false;
  }
  return !history.has_sets();
}

SerialOrder find_serial_order(const History& history, std::span<const TxnId> likely_order,
                              bool keeps_real_time, const Deadline& deadline) {
  const std::vector<TxnId> better = allowing_for_slow_replies(history, likely_order);
  if (!better.empty()) likely_order = better;
  VersionOrder versions(history);
  // Real time is a help even where it is not asked for: it keeps the cycles short.
  bool in_real_time = history.has_times();
  const auto sort = [&](std::span<const TxnId> order, std::size_t roots) {
    if (!versions.guess(order, deadline)) return SerialOrder{};
    for (;; in_real_time = false) {
      Sorter sorter(history, order, versions, better.empty() ? 1 : kPassesAmongManyClients,
                    deadline);
      if (in_real_time) sorter.keep_real_time();
      SerialOrder found = sorter.run(roots);
      if (!found.order.empty() || keeps_real_time || !sorter.has_met_real_time()) return found;
    }
  };
  if (better.empty() && likely_order.size() > kTrialsInLeastHistory * kTrialLength) {
    SerialOrder trial = sort(likely_order.first(kTrialLength), kTrialLength / 2);
    if (trial.order.empty()) return trial;
  }
  return sort(likely_order, likely_order.size());
}

}  // namespace isoproof::guessing
