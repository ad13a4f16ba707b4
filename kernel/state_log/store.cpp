#include "kernel/state_log/store.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "support/sorted.h"

namespace isoproof::certifying {
namespace {

using enum Level;

constexpr Time kEndOfTime = std::numeric_limits<Time>::max();

bool asks_any(const Guarantee& guarantee, std::initializer_list<Level> levels) {
  return std::ranges::any_of(levels, [&](Level level) { return guarantee.has(level); });
}

bool asks_for_the_parent(const History& history, const Guarantee& guarantee) {
  return asks_any(guarantee, {serializable, strong_session_serializable, strict_serializable}) ||
         (guarantee.has(repeatable_read) && !history.has_scans());
}

bool asks_for_no_conflict(const Guarantee& guarantee) {
  return asks_any(guarantee, {snapshot_isolation, strong_session_snapshot_isolation,
                              strong_snapshot_isolation});
}

}  // namespace

bool Store::can_run(const History& history, const Guarantee& guarantee) {
  return !guarantee.per_session() && (asks_for_the_parent(history, guarantee) ||
                                      asks_for_no_conflict(guarantee) || guarantee.has(prefix));
}

Store::Store(const History& history, const Guarantee& guarantee, const Deadline& deadline)
    : history_(history),
      pacer_(deadline),
      is_serial_(asks_for_the_parent(history, guarantee)),
      forbids_conflicts_(asks_for_no_conflict(guarantee)),
      keeps_sessions_(asks_any(
          guarantee, {strong_session_serializable, strong_session_snapshot_isolation, prefix})),
      keeps_real_time_(asks_any(guarantee, {strict_serializable, strong_snapshot_isolation})),
      transactions_(history.transaction_count()),
      has_set_reads_(history.key_count(), false),
      locks_(history.key_count(), 0),
      tallies_(history.value_count()),
      sessions_at_(history.session_count(), kNone<TxnId>) {
  for (const KeyId key : history.keys()) values_.push_back(history.initial(key));
  for (const TxnId t : history.transactions()) {
    if (history.status(t) != Status::aborted) describe(t);
  }
  relate_transactions();
  take_harmless_steps();
}

void Store::describe(TxnId t) {
  pacer_.tick(history_.ops(t).size());
  Transaction& own = transactions_[t];
  std::map<KeyId, ValueId> written;
  for (const Operation& op : history_.ops(t)) {
    if (history_.is_list(op.key())) continue;
    if (op.is_write()) {
      written[op.key()] = op.value();
    } else if (written.contains(op.key())) {
      own.is_possible = own.is_possible && history_.accepts(op.value(), written[op.key()]);
    } else {
      own.reads.push_back({op.key(), op.value()});
      if (history_.is_set(op.value())) has_set_reads_[op.key()] = true;
    }
  }
  sort_unique(own.reads);
  for (const auto& [k, value] : written) {
    // Within one step, writing back what was read changes nothing.
    if (!is_serial_ || !std::ranges::binary_search(own.reads, Access{k, value}))
      own.writes.push_back({k, value});
  }
  for (const auto [k, value] : own.reads) {
    if ((is_serial_ || forbids_conflicts_) &&
        std::ranges::binary_search(own.writes, k, {}, &Access::key))
      own.takes.push_back(value);
  }
  own.is_required = history_.status(t) == Status::committed;
  // With no reads or no writes, the snapshot and the commit may as well be next to each other.
  own.has_two_steps = !is_serial_ && !own.reads.empty() && !own.writes.empty();
  constexpr Time kBeginning = std::numeric_limits<Time>::min();
  own.start = keeps_real_time_ ? history_.start(t).value_or(kBeginning) : kBeginning;
  own.end = keeps_real_time_ ? history_.end(t).value_or(kEndOfTime) : kEndOfTime;
  // The others make no difference to anyone.
  if (own.is_required || !own.writes.empty()) by_start_.push_back(t);
}

void Store::relate_transactions() {
  IdVector<SessionId, std::vector<TxnId>> sessions(history_.session_count());
  for (const TxnId t : by_start_) {
    std::vector<TxnId>& session = sessions[history_.session(t)];
    if (keeps_sessions_ && !session.empty()) {
      const Transaction& previous = transactions_[session.back()];
      transactions_[t].previous = session.back();
      transactions_[t].previous_required =
          previous.is_required ? session.back() : previous.previous_required;
    }
    session.push_back(t);
  }
  std::map<std::tuple<std::vector<Access>, std::vector<Access>, bool, bool>, TxnId> first_to_do;
  for (const TxnId t : by_start_) {
    Transaction& own = transactions_[t];
    own.twin =
        keeps_sessions_ && sessions[history_.session(t)].size() > 1
            ? t
            : first_to_do.try_emplace({own.reads, own.writes, own.is_required, own.is_possible}, t)
                  .first->second;
  }
  std::ranges::stable_sort(by_start_, {}, [&](TxnId t) { return transactions_[t].start; });
  for (std::uint32_t rank = 0; rank < by_start_.size(); ++rank) {
    transactions_[by_start_[rank]].rank = rank;
    set_stage(by_start_[rank], Stage::waiting);
  }
}

// Visits each unfinished transaction that no unfinished one precedes in real time. Nothing else
// has ever taken a step.
template <typename Visit>
void Store::for_each_begun_in_time(const Visit& visit) const {
  for (const std::uint32_t rank : unfinished_) {
    if (!ends_.empty() && *ends_.begin() < transactions_[by_start_[rank]].start) return;
    visit(by_start_[rank]);
  }
}

bool Store::can_step(TxnId t) const {
  const Transaction& own = transactions_[t];
  if (own.stage != Stage::waiting) return own.stage == Stage::has_snapshot;
  const auto is_current = [&](Access read) {
    return history_.accepts(read.value, values_[read.key]);
  };
  const auto is_free = [&](Access write) { return locks_[write.key] == 0; };
  if (!own.is_possible || !std::ranges::all_of(own.reads, is_current) ||
      !std::ranges::all_of(own.writes, is_free) || (!ends_.empty() && *ends_.begin() < own.start))
    return false;
  // A session may pass over those of unknown outcome, which then never run.
  const TxnId at = sessions_at_[history_.session(t)];
  if (at == kNone<TxnId>) return own.previous_required == kNone<TxnId>;
  return at < t && transactions_[at].stage == Stage::done &&
         (own.previous_required == kNone<TxnId> || own.previous_required <= at);
}

// Such a step has to be taken, changes no value and is in nobody's way. A run that takes it later
// can as well take it now.
bool Store::is_harmless(TxnId t) const {
  const Transaction& own = transactions_[t];
  return own.is_required && own.stage == Stage::waiting &&
         (own.writes.empty() || (own.has_two_steps && !forbids_conflicts_)) &&
         sessions_at_[history_.session(t)] == own.previous && can_step(t);
}

// Of twins that can both begin, the first to end may as well go first: a run that starts with the
// other stays a run if the two change places.
std::vector<TxnId> Store::moves() const {
  std::vector<TxnId> moves;
  for_each_begun_in_time([&](TxnId t) {
    if (can_step(t)) moves.push_back(t);
  });
  std::ranges::stable_sort(moves, {}, [&](TxnId t) { return transactions_[t].end; });
  std::set<TxnId> begun;
  std::erase_if(moves, [&](TxnId t) {
    return transactions_[t].stage == Stage::waiting && !begun.insert(transactions_[t].twin).second;
  });
  return moves;
}

bool Store::move(TxnId t) {
  if (index(t) >= transactions_.size() || !can_step(t)) return false;
  step(t);
  take_harmless_steps();
  return true;
}

void Store::take_harmless_steps() {
  std::vector<TxnId> harmless;
  do {
    harmless.clear();
    for_each_begun_in_time([&](TxnId t) {
      pacer_.tick();
      if (is_harmless(t)) harmless.push_back(t);
    });
    for (const TxnId t : harmless) step(t);
  } while (!harmless.empty());
}

void Store::step(TxnId t) {
  const Transaction& own = transactions_[t];
  TxnId& session_at = sessions_at_[history_.session(t)];
  steps_.push_back({t, own.stage, session_at, {}});
  if (keeps_sessions_) session_at = t;
  set_stage(t,
            own.has_two_steps && own.stage == Stage::waiting ? Stage::has_snapshot : Stage::done);
  if (own.stage != Stage::done) return;
  for (const auto [key, value] : own.writes)
    steps_.back().overwritten.push_back({key, std::exchange(values_[key], value)});
}

void Store::rewind(std::size_t step_count) {
  for (; steps_.size() > step_count; steps_.pop_back()) {
    const Step& last = steps_.back();
    for (const auto [key, value] : last.overwritten) values_[key] = value;
    sessions_at_[history_.session(last.moved)] = last.session_was_at;
    set_stage(last.moved, last.from);
  }
}

void Store::set_stage(TxnId t, Stage stage) {
  count(t, -1);
  transactions_[t].stage = stage;
  count(t, +1);
}

// Puts the transaction, at its present stage, into all the sets and tallies, or takes it out.
void Store::count(TxnId t, int sign) {
  const Transaction& own = transactions_[t];
  if (own.stage == Stage::done) {
    if (!own.is_required) sign > 0 ? void(spent_.insert(t)) : void(spent_.erase(t));
    return;
  }
  sign > 0 ? void(unfinished_.insert(own.rank)) : void(unfinished_.erase(own.rank));
  // One of unknown outcome that has its snapshot has to finish too.
  if (own.is_required || own.stage == Stage::has_snapshot)
    sign > 0 ? void(ends_.insert(own.end)) : void(ends_.erase(ends_.find(own.end)));
  for (const auto [key, value] : own.writes) {
    tallies_[value].writers += sign;
    if (forbids_conflicts_ && own.stage == Stage::has_snapshot) locks_[key] += sign;
  }
  for (const Access read : own.reads) {
    if (!own.is_required) tallies_[read.value].has_other_readers = true;
    if (own.is_required && own.stage == Stage::waiting) tallies_[read.value].readers += sign;
  }
  for (const ValueId value : own.takes) tallies_[value].takers += own.is_required ? sign : 0;
}

bool Store::is_starved(std::size_t first_step) const {
  const auto is_short = [&](Access access) {
    const Tally& tally = tallies_[access.value];
    return !history_.is_set(access.value) &&
           std::max(tally.takers, std::min(tally.readers, 1)) >
               tally.writers + (values_[access.key] == access.value ? 1 : 0);
  };
  if (first_step == 0 && std::ranges::any_of(transactions_, [&](const Transaction& own) {
        return std::ranges::any_of(own.reads, is_short);
      }))
    return true;
  return std::ranges::any_of(std::span(steps_).subspan(first_step), [&](const Step& step) {
    return std::ranges::any_of(step.overwritten, is_short);
  });
}

std::string Store::position() const {
  std::string bytes;
  const auto put = [&](std::uint32_t number) {
    for (; number >= 0x80; number >>= 7) bytes += static_cast<char>(number | 0x80);
    bytes += static_cast<char>(number);
  };
  // Values that no one is left to read are all alike.
  for (const KeyId key : history_.keys()) {
    const Tally& tally = tallies_[values_[key]];
    const bool matters = has_set_reads_[key] || tally.has_other_readers || tally.readers > 0;
    put(matters ? index(values_[key]) + 1 : 0);
  }
  // Those that have begun in time and have to finish. Which others are unfinished follows.
  for_each_begun_in_time([&](TxnId t) {
    const Transaction& own = transactions_[t];
    if (own.is_required || own.stage == Stage::has_snapshot)
      put(2 * own.rank + (own.stage == Stage::has_snapshot ? 1 : 0));
  });
  return bytes;
}

}  // namespace isoproof::certifying
