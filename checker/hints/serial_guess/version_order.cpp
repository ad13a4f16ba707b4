#include "checker/hints/serial_guess/version_order.h"

#include <algorithm>
#include <utility>

#include "support/tuning.h"

namespace isoproof::guessing {

using namespace tuning::serial_guess;

VersionOrder::VersionOrder(const History& history)
    : history_(history),
      places_(history.transaction_count(), kLeftOut),
      is_private_(history.operation_count(), false),
      versions_(history.value_count()),
      is_anchor_(history.value_count(), false),
      last_writes_(history.key_count(), kNone<OpId>) {
  reads_.reserve(history.operation_count());
}

void VersionOrder::forget() {
  for (const TxnId t : likely_order_) {
    places_[t] = kLeftOut;
    for (const Operation& op : history_.ops(t)) {
      versions_[op.value()] = {};
      last_writes_[op.key()] = kNone<OpId>;
    }
  }
  reads_.clear();
  for (const KeyId key : history_.keys()) {
    versions_[history_.initial(key)] = {.writer = kInitialState};
    is_anchor_[history_.initial(key)] = true;
  }
}

bool VersionOrder::guess(std::span<const TxnId> likely_order, const Deadline& deadline) {
  forget();
  likely_order_ = likely_order;
  Pacer pacer(deadline);
  std::vector<TxnId> unknown;
  for (std::uint32_t place = 0; place < likely_order.size(); ++place) {
    const TxnId t = likely_order[place];
    pacer.tick();
    if (history_.status(t) == Status::unknown) {
      unknown.push_back(t);
    } else if (!add(t, place)) {
      return false;
    }
  }
  if (!add_observed(unknown, pacer)) return false;
  sort_versions(pacer);
  return true;
}

bool VersionOrder::add(TxnId t, std::uint32_t place) {
  places_[t] = place;
  const IdRange<OpId> ops = history_.op_ids(t);
  for (const OpId o : ops) {
    const Operation op = history_.op(o);
    Version& version = versions_[op.value()];
    OpId& last_write = last_writes_[op.key()];
    if (index(last_write) - ops.first < ops.size()) {
      const ValueId own = history_.op(last_write).value();
      if (op.is_read()) {
        is_private_[o] = true;
        if (op.value() == own) continue;
        return false;
      }
      is_private_[last_write] = true;
      versions_[own].writer = kNone<TxnId>;
    }
    if (op.is_read()) {
      version.latest_read = reads_.add({t, version.latest_read});
    } else {
      if (version.writer != kNone<TxnId>) return false;
      version.writer = t;
      last_write = o;
    }
  }
  return true;
}

// From the last, since a transaction that joins has mostly read from an earlier one.
bool VersionOrder::add_observed(std::span<const TxnId> unknown, Pacer& pacer) {
  bool has_grown = true;
  for (int round = 0; round < kMostRounds && std::exchange(has_grown, false); ++round) {
    for (auto t = unknown.rbegin(); t != unknown.rend(); ++t) {
      const std::uint32_t place = first_reader_of_unknown(*t, pacer);
      if (place == kLeftOut) continue;
      if (!add(*t, place)) return false;
      has_grown = true;
    }
  }
  return true;
}

// Only of the values that have no writer yet.
std::uint32_t VersionOrder::first_reader_of_unknown(TxnId t, Pacer& pacer) const {
  std::uint32_t place = kLeftOut;
  if (takes_part(t)) return place;
  for (const Operation& op : history_.ops(t)) {
    if (!op.writes_register() || writer(op.value()) != kNone<TxnId>) continue;
    for (ReadId id = latest_read(op.value()); id != kNone<ReadId>; id = reads_[id].next) {
      pacer.tick();
      place = std::min(place, places_[reads_[id].reader]);
    }
  }
  return place;
}

std::int64_t VersionOrder::middle(ValueId version) const {
  const Version& own = versions_[version];
  if (own.writer == kInitialState) return -1;
  const std::int64_t first = places_[own.writer];
  if (own.latest_read == kNone<ReadId>) return 2 * first;
  return first + std::max<std::int64_t>(first, places_[reads_[own.latest_read].reader]);
}

void VersionOrder::sort_versions(Pacer& pacer) {
  struct Last {
    ValueId version;
    std::uint32_t since_anchor;
    std::int64_t middle;
  };
  IdVector<KeyId, Last> lasts;
  lasts.reserve(history_.key_count());
  for (const KeyId key : history_.keys()) lasts.push_back({history_.initial(key), 0, -1});
  for (const TxnId t : likely_order_) {
    pacer.tick();
    if (!takes_part(t)) continue;
    for (const OpId o : history_.op_ids(t)) {
      const Operation op = history_.op(o);
      if (op.is_read() || is_private_[o]) continue;
      const ValueId version = op.value();
      const std::int64_t own = middle(version);
      Last& last = lasts[op.key()];
      const bool anchors =
          latest_read(version) != kNone<ReadId> || last.since_anchor == kMostBetweenAnchors;
      is_anchor_[version] = anchors;
      last.since_anchor = anchors ? 0 : last.since_anchor + 1;
      ValueId after = last.version;
      if (own >= last.middle) {
        last.version = version;
        last.middle = own;
      } else {
        int moves = 0;
        do after = previous(after);
        while (++moves < kFurthestMove && own < middle(after));
      }
      insert(version, after);
    }
  }
}

bool VersionOrder::is_shortly_before(ValueId earlier, ValueId later) const {
  for (std::uint32_t steps = 0; steps <= 2 * kMostBetweenAnchors && later != kNone<ValueId>;
       ++steps) {
    later = previous(later);
    if (later == earlier) return true;
  }
  return false;
}

void VersionOrder::insert(ValueId version, ValueId after) {
  Version& own = versions_[version];
  own.previous = after;
  own.next = std::exchange(versions_[after].next, version);
  if (own.next != kNone<ValueId>) versions_[own.next].previous = version;
}

void VersionOrder::move(ValueId version, ValueId after) {
  const Version& own = versions_[version];
  versions_[own.previous].next = own.next;
  if (own.next != kNone<ValueId>) versions_[own.next].previous = own.previous;
  insert(version, after);
}

}  // namespace isoproof::guessing
