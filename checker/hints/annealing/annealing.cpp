#include "checker/hints/annealing/annealing.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "support/tuning.h"

namespace isoproof::guessing {

using namespace tuning::annealing;

Annealer::Annealer(CommitTimes& moments)
    : moments_(moments), history_(moments.sources().history()) {
  const Sources& sources = moments.sources();
  moments.make_feasible();
  IdVector<ValueId, std::int32_t> readers(history_.value_count(), 0);
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    if (sources.origin(o) == Origin::unique && !history_.is_set(history_.op(o).value()))
      ++readers[history_.op(o).value()];
  }
  struct Owned {
    TxnId transaction;
    KeyId key;
    Access access;
  };
  std::vector<Owned> all;
  for (const TxnId t : moments.order()) {
    // Equal moments would make an access hard to find again.
    if (!all.empty())
      moments[t] = std::max(moments[t], std::nextafter(all.back().access.moment, HUGE_VAL));
    std::map<KeyId, Access> own;
    bool committed = history_.status(t) == Status::committed;
    for (const OpId o : history_.op_ids(t)) {
      const Operation& op = history_.op(o);
      if (op.is_scan()) continue;
      Access& access =
          own.try_emplace(op.key(), Access{moments[t], kNone<ValueId>, kNone<ValueId>, false, 0})
              .first->second;
      if (sources.is_last_write(o)) {
        access.writes = op.value();
        access.readers = readers[op.value()];
        committed = committed || access.readers > 0;
      } else if (sources.origin(o) == Origin::unique || sources.origin(o) == Origin::ambiguous) {
        access.reads = op.value();
        access.has_one_source = sources.origin(o) == Origin::unique && !history_.is_set(op.value());
      }
    }
    for (const auto& [key, access] : own) {
      if (committed) all.push_back({t, key, access});
    }
  }
  keys_ = {history_.transaction_count(), [&](const auto& emit) {
             for (const Owned& owned : all) emit(owned.transaction, owned.key);
           }};
  accesses_ = {history_.key_count(), [&](const auto& emit) {
                 for (const Owned& owned : all) emit(owned.key, owned.access);
               }};
}

void Annealer::sweep(double progress, const Deadline& deadline) {
  Pacer pacer(deadline);
  const double temperature = std::lerp(kHot, kCold, progress);
  for (std::size_t i = 0; i < odds_.size(); ++i)
    odds_[i] = std::exp(-static_cast<double>(i) / temperature);
  for (const TxnId t : moments_.transactions()) {
    pacer.tick(keys_[t].size());
    if (!keys_[t].empty()) step(t);
  }
}

std::size_t Annealer::stale_reads() const {
  std::size_t stale = 0;
  for (const KeyId key : history_.keys()) {
    ValueId value = history_.initial(key);
    for (const Access& access : accesses_[key]) {
      if (access.reads != kNone<ValueId> && !history_.accepts(access.reads, value)) ++stale;
      if (access.writes != kNone<ValueId>) value = access.writes;
    }
  }
  return stale;
}

void Annealer::step(TxnId t) {
  const double now = moments_[t];
  CommitTimes::Range range = moments_.leeway(t);
  changes_.clear();
  for (const KeyId key : keys_[t]) add_changes(key, now, range);
  std::erase_if(changes_, [&](const Change& change) {
    return change.moment <= range.first || change.moment >= range.last;
  });
  std::ranges::sort(changes_, {}, &Change::moment);
  const double moment = draw(range);
  if (moment <= range.first || moment >= range.last ||
      std::ranges::any_of(keys_[t], [&](KeyId key) { return is_taken(key, moment); }))
    return;
  for (const KeyId key : keys_[t]) move(key, now, moment);
  moments_[t] = moment;
}

// Narrows the range to what it has looked at.
void Annealer::add_changes(KeyId key, double now, CommitTimes::Range& range) {
  const std::span<const Access> all = accesses_[key];
  const auto own = std::ranges::lower_bound(all, now, {}, &Access::moment);
  if (own - all.begin() > kMostPassed)
    range.first = std::max(range.first, own[-kMostPassed - 1].moment);
  if (all.end() - own > kMostPassed + 1)
    range.last = std::min(range.last, own[kMostPassed + 1].moment);
  auto other = own;
  while (other != all.begin() && other[-1].moment > range.first) --other;

  const auto writes = [](const Access& access) { return access.writes != kNone<ValueId>; };
  const auto misses = [&](const Access& reader, ValueId found) {
    return reader.reads != kNone<ValueId> && !reader.has_one_source &&
                   !history_.accepts(reader.reads, found)
               ? 1
               : 0;
  };
  const auto earlier = std::find_if(std::make_reverse_iterator(other), all.rend(), writes);
  // What the key holds where the transaction has got to.
  ValueId value = earlier == all.rend() ? history_.initial(key) : earlier->writes;
  for (; other != all.end() && other->moment < range.last; ++other) {
    if (other == own) continue;
    int stale = 0;
    if (writes(*own))
      stale += other->has_one_source ? -1 : misses(*other, value) - misses(*other, own->writes);
    if (writes(*other)) {
      stale += own->has_one_source ? 1 : misses(*own, other->writes) - misses(*own, value);
      value = other->writes;
    }
    if (writes(*own) && writes(*other)) {
      stale += other->readers - own->readers;
      for (auto next = other + 1; next != all.end(); ++next) {
        if (next == own) continue;
        stale += misses(*next, own->writes) - misses(*next, other->writes);
        if (writes(*next)) break;
      }
    }
    if (stale != 0) changes_.push_back({other->moment, stale});
  }
}

double Annealer::draw(CommitTimes::Range range) {
  int stale = 0;
  int least = 0;
  for (const Change& change : changes_) least = std::min(least, stale += change.stale);
  changes_.push_back({range.last, 0});
  totals_.clear();
  double total = 0;
  double start = range.first;
  stale = -least;
  for (const Change& change : changes_) {
    total += (change.moment - start) * odds_[std::min<std::size_t>(stale, odds_.size() - 1)];
    totals_.push_back(total);
    start = change.moment;
    stale += change.stale;
  }
  const auto fraction = [&] { return static_cast<double>(random_() >> 11) * 0x1p-53; };
  const auto chosen = std::ranges::lower_bound(totals_, total * fraction()) - totals_.begin();
  start = chosen == 0 ? range.first : changes_[chosen - 1].moment;
  return start + (changes_[chosen].moment - start) * fraction();
}

bool Annealer::is_taken(KeyId key, double moment) const {
  return std::ranges::binary_search(accesses_[key], moment, {}, &Access::moment);
}

void Annealer::move(KeyId key, double from, double to) {
  const std::span<Access> all = accesses_[key];
  auto own = std::ranges::lower_bound(all, from, {}, &Access::moment);
  own->moment = to;
  for (; own != all.begin() && own[-1].moment > to; --own) std::swap(*own, own[-1]);
  for (; own + 1 != all.end() && own[1].moment < to; ++own) std::swap(*own, own[1]);
}

}  // namespace isoproof::guessing
