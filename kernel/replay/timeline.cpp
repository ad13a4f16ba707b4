#include "kernel/replay/timeline.h"

#include <algorithm>
#include <utility>

namespace isoproof::replaying {

Timeline::Timeline(const History& history, std::span<const TxnId> order, const Deadline& deadline)
    : history_(history),
      order_(order),
      pos_(history.transaction_count(), 0),
      last_conflict_(order.size() + 1, 0),
      versions_(history.value_count()),
      first_write_(history.key_count(), final_state() + 1),
      lists_(history.list_count()),
      own_writes_(history.key_count()) {
  for (StateIndex state = 1; state <= final_state(); ++state) pos_[producer(state)] = state;
  Pacer pacer(deadline);
  find_versions(pacer);
  if (history.list_count() > 1) examine_lists(pacer);
}

// Goes backwards, so that `first_write_` always holds each key's next write.
void Timeline::find_versions(Pacer& pacer) {
  std::vector<std::pair<ValueId, ReadStates>> repeats;
  const auto add = [&](ValueId value, ReadStates version) {
    ReadStates& known = versions_[value];
    if (known.empty() && known.first != kRepeated) {
      known = version;
      return;
    }
    if (known.first != kRepeated) repeats.emplace_back(value, known);
    repeats.emplace_back(value, version);
    known.first = kRepeated;
  };

  for (StateIndex state = final_state(); state > 0; --state) {
    const std::span<const Operation> ops = history_.ops(producer(state));
    for (std::size_t i = ops.size(); i-- > 0;) {
      const Operation& op = ops[i];
      pacer.tick();
      if (op.is_read()) continue;
      const StateIndex next = std::exchange(first_write_[op.key()], state);
      // Only a transaction's last write reaches a state. An earlier append gets an empty interval.
      if (next != state || op.appends()) add(op.value(), {state, next - 1});
      if (next != state && next <= final_state()) {
        last_conflict_[next] = std::max(last_conflict_[next], state);
      }
    }
  }
  for (const KeyId key : history_.keys()) {
    if (!history_.is_list(key)) add(history_.initial(key), {0, first_write_[key] - 1});
  }

  if (history_.has_sets()) find_key_versions();
  if (repeats.empty() && !history_.has_sets()) return;
  std::ranges::reverse(repeats);
  repeats_ = {history_.value_count(), [&](const auto& emit) {
                for (const auto& [value, version] : repeats) emit(value, version);
              }};
  limits_.assign(history_.operation_count(), kNoLimit);
  chosen_.assign(history_.operation_count(), false);
}

void Timeline::find_key_versions() {
  last_lookups_.assign(history_.key_count(), 0);
  key_versions_ = {history_.key_count(), [&](const auto& emit) {
                     for (const KeyId key : history_.keys())
                       emit(key, Version{0, history_.initial(key)});
                     for (StateIndex state = 1; state <= final_state(); ++state) {
                       for (const Operation& op : history_.ops(producer(state))) {
                         if (op.writes_register()) emit(op.key(), Version{state, op.value()});
                       }
                     }
                   }};
  for (const ValueId value : ids<ValueId>(history_.value_count())) {
    if (history_.is_set(value)) versions_[value].first = kRepeated;
  }
}

// Each distinct list is judged once, from its prefix and its last element.
void Timeline::examine_lists(Pacer& pacer) {
  IdVector<KeyId, std::uint32_t> lengths(history_.key_count(), 0);
  IdVector<ValueId, std::uint32_t> places(history_.value_count(), 0);
  IdVector<KeyId, ValueId> latest(history_.key_count(), kNone<ValueId>);
  last_of_others_.resize(history_.value_count());
  for (const TxnId t : order_) {
    pacer.tick();
    for (const Operation& op : history_.ops(t)) {
      if (!op.appends()) continue;
      places[op.value()] = ++lengths[op.key()];
      const ValueId previous = std::exchange(latest[op.key()], op.value());
      const bool is_own = previous != kNone<ValueId> && appended_at(previous) == pos(t);
      last_of_others_[op.value()] = is_own ? last_of_others_[previous] : previous;
    }
  }
  for (const ListId list : IdRange<ListId>{1, static_cast<std::uint32_t>(lists_.size())}) {
    pacer.tick();
    const ListNode& node = history_.node(list);
    const ListFacts prefix = lists_[node.prefix];
    const std::uint32_t place = places[node.last];
    const std::uint32_t committed = prefix.committed + (place == 0 ? 0 : 1);
    lists_[list] = {.committed = committed,
                    .shows_a_prefix = prefix.shows_a_prefix && (place == 0 || place == committed),
                    .is_prefix = prefix.is_prefix && place == node.length};
  }
}

ReadStates Timeline::earliest_version(ValueId value) const {
  if (!history_.is_set(value)) return repeats_[value].front();
  const std::span<const Version> versions = key_versions_[history_.key_of_set(value)];
  for (std::size_t i = 0; i < versions.size(); ++i) {
    const StateIndex next = i + 1 < versions.size() ? versions[i + 1].state : final_state() + 1;
    if (next != versions[i].state && history_.accepts(value, versions[i].value))
      return {versions[i].state, next - 1};
  }
  return {};
}

// Transactions are mostly tested in order, so the answer tends to be at or just after the last one.
std::span<const Timeline::Version>::iterator Timeline::first_after(
    std::span<const Version> versions, StateIndex state, std::uint32_t& last) {
  constexpr std::size_t kNear = 4;
  const std::span<const Version> near =
      versions.subspan(last, std::min(kNear, versions.size() - last));
  const bool is_near =
      near.front().state <= state && (state < near.back().state || near.size() < kNear);
  const std::span<const Version> searched = is_near ? near : versions;
  const auto before = std::ranges::upper_bound(searched, state, {}, &Version::state) - 1;
  last = static_cast<std::uint32_t>(&*before - versions.data());
  return versions.begin() + last + 1;
}

ReadStates Timeline::latest_version(ValueId value, StateIndex limit) const {
  if (history_.is_set(value)) {
    const KeyId key = history_.key_of_set(value);
    const std::span<const Version> versions = key_versions_[key];
    auto after = first_after(versions, limit, last_lookups_[key]);
    for (; after != versions.begin(); --after) {
      const StateIndex next = after == versions.end() ? final_state() + 1 : after->state;
      if (next != after[-1].state && history_.accepts(value, after[-1].value))
        return {after[-1].state, next - 1};
    }
    return {};
  }
  const std::span<const ReadStates> versions = repeats_[value];
  const auto after = std::ranges::upper_bound(versions, limit, {}, &ReadStates::first);
  return after == versions.begin() ? ReadStates{} : after[-1];
}

// From the state that the value's writer produced, up to the state before the key's next write.
inline ReadStates Timeline::states_holding(OpId read, StateIndex parent) const {
  const Operation& op = history_.op(read);
  if (op.reads_list()) {
    if (op.list() == kEmptyList) return {0, first_write_[op.key()] - 1};
    return lists_[op.list()].is_prefix ? versions_[history_.node(op.list()).last] : ReadStates{};
  }
  if (!is_repeated(op)) return versions_[op.value()];
  return latest_version(op.value(), limits_[read] == kNoLimit ? parent : limits_[read]);
}

ReadStates Timeline::after_own_write(const Operation& read, ValueId written,
                                     StateIndex parent) const {
  if (read.reads_register())
    return history_.accepts(read.value(), written) ? ReadStates{0, parent} : ReadStates{};
  // A prefix of the final list that ends in t's latest append is the parent's list and t's appends.
  if (!lists_[read.list()].is_prefix || history_.node(read.list()).last != written) return {};
  const ValueId outside = last_of_others_[written];
  return {outside == kNone<ValueId> ? 0 : appended_at(outside), parent};
}

std::span<const ReadStates> Timeline::read_states(TxnId t) {
  const StateIndex parent = pos(t) - 1;
  const IdRange<OpId> ops = history_.op_ids(t);
  if (intervals_.size() < ops.size()) intervals_.resize(ops.size());
  ++visit_;
  bool has_written = false;
  ReadStates* interval = intervals_.data();
  for (const OpId o : ops) {
    const Operation& op = history_.op(o);
    OwnWrite& own = own_writes_[op.key()];
    if (op.is_write()) {
      own = {visit_, op.value()};
      has_written = true;
      *interval = {0, parent};
    } else if (has_written && own.visit == visit_) {
      *interval = after_own_write(op, own.value, parent);
    } else {
      const ReadStates holding = states_holding(o, parent);
      *interval = {holding.first, std::min(holding.last, parent)};
    }
    ++interval;
  }
  return {intervals_.data(), ops.size()};
}

bool Timeline::choose(OpId read, TxnId writer) {
  const StateIndex state = writer == kInitialState ? 0 : pos(writer);
  if (writer != kInitialState && state == 0) return false;
  const Operation& op = history_.op(read);
  const bool repeated = is_repeated(op);
  const ReadStates version = repeated ? latest_version(op.value(), state) : versions_[op.value()];
  if (version.empty() || version.first != state) return false;
  if (repeated) {
    limits_[read] = state;
    chosen_[read] = true;
  }
  return true;
}

void Timeline::choose_later_writers(TxnId t) {
  for (const OpId o : history_.op_ids(t)) {
    if (!is_repeated(history_.op(o)) || chosen_[o]) continue;
    const ReadStates latest = latest_version(history_.op(o).value(), final_state());
    if (!latest.empty() && latest.first > pos(t)) choose(o, producer(latest.first));
  }
}

bool Timeline::allows(ReadLimit limit) const {
  const Operation& op = history_.op(limit.read);
  if (!is_repeated(op) || chosen_[limit.read]) return false;
  const ReadStates earliest = earliest_version(op.value());
  return !earliest.empty() && earliest.first <= limit.limit;
}

ReadLimit Timeline::lower(ReadLimit limit) {
  has_lowered_ = true;
  StateIndex& current = limits_[limit.read];
  return {limit.read, std::exchange(current, std::min(current, limit.limit))};
}

std::vector<ReadChoice> Timeline::choices() {
  std::vector<ReadChoice> result;
  if (!has_repeats()) return result;
  for (const TxnId t : history_.transactions()) {
    if (pos(t) == 0) continue;
    const ReadStates* interval = read_states(t).data();
    for (const OpId o : history_.op_ids(t)) {
      const ReadStates states = *interval++;
      if (!is_repeated(history_.op(o))) continue;
      // After t's own write, a read's states have nothing to do with any version of its value.
      const ReadStates version = states_holding(o, pos(t) - 1);
      if (!version.empty() && version.first == states.first &&
          std::min(version.last, pos(t) - 1) == states.last) {
        result.push_back({o, producer(version.first)});
      }
    }
  }
  return result;
}

}  // namespace isoproof::replaying
