#include "frontend/formats/assumptions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <unordered_map>

#include "frontend/formats/loose_spelling.h"
#include "model/history_copier.h"
#include "support/errors.h"

namespace isoproof {
namespace {

constexpr Time kEndOfTime = std::numeric_limits<Time>::max();

template <typename Visit>
void each_register_value(const History& history, const Visit& visit) {
  for (const KeyId k : history.keys()) visit(k, history.initial(k));
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!history.is_list(op.key())) visit(op.key(), op.value());
  }
}

History copy_whole(const History& history, HistoryCopier&& copier, const Deadline& deadline,
                   Time later_ends = 0) {
  copier.reserve(history.transaction_count(), history.operation_count());
  Pacer pacer(deadline);
  for (const TxnId t : history.transactions()) {
    pacer.tick();
    TransactionHeader header = header_of(history, t);
    if (header.end && __builtin_add_overflow(*header.end, later_ends, &*header.end))
      header.end = kEndOfTime;
    copier.begin(header);
    for (const Operation& op : history.ops(t)) copier.copy(op);
  }
  return std::move(copier).finish();
}

// Gives keys, and each key's values, the first of their spellings.
class LooseCopier final : public HistoryCopier {
 public:
  explicit LooseCopier(const History& history)
      : HistoryCopier(history),
        history_(history),
        first_values_(history.value_count(), kNone<ValueId>) {
    std::unordered_map<std::string, KeyId> keys;
    for (const KeyId k : history.keys()) {
      const KeyId first = keys.emplace(loose_key(history.datum(k)), k).first->second;
      first_keys_.push_back(first);
      initials_.push_back(history.initial(k));
      if (history.datum(initials_[first]) == Datum::null()) initials_[first] = history.initial(k);
    }
    each_register_value(history, [&](KeyId k, ValueId v) { meet(k, v); });
    meet_elements();
  }

 private:
  Datum key(KeyId k) const override { return history_.datum(first_keys_[k]); }
  Datum value(ValueId v) const override { return history_.datum(first_values_[v]); }
  Datum initial(KeyId k) const override { return value(initials_[first_keys_[k]]); }

  void meet(KeyId k, ValueId v) {
    if (first_values_[v] != kNone<ValueId>) return;
    const std::string form =
        fmt::format("{} {}", index(first_keys_[k]), loose_value(history_.datum(v)));
    first_values_[v] = values_.emplace(form, v).first->second;
  }

  // Appended elements stay as they are, since a list's must differ.
  void meet_elements() {
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (op.kind() != OpKind::append) continue;
      meet(op.key(), op.value());
      first_values_[op.value()] = op.value();
    }
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (op.kind() != OpKind::read_list) continue;
      for (const ValueId element : history_.elements(op.list())) meet(op.key(), element);
    }
  }

  const History& history_;
  IdVector<KeyId, KeyId> first_keys_;
  IdVector<KeyId, ValueId> initials_;
  IdVector<ValueId, ValueId> first_values_;
  std::unordered_map<std::string, ValueId> values_;
};

// A register starts with its value from before the history. Several such values count as one,
// since nothing tells their order. A list loses the elements from before.
class ExcerptCopier final : public HistoryCopier {
 public:
  explicit ExcerptCopier(const History& history)
      : HistoryCopier(history), history_(history), is_appended_(history.value_count()) {
    const IdVector<ValueId, bool> is_earlier = values_from_before(history);
    std::map<KeyId, std::vector<ValueId>> earlier;
    IdVector<ValueId, bool> is_listed(history.value_count());
    for (const OpId o : ids<OpId>(history.operation_count())) {
      const Operation& op = history.op(o);
      if (op.kind() == OpKind::append) is_appended_[op.value()] = true;
      if (op.kind() != OpKind::read || !is_earlier[op.value()] || is_listed[op.value()]) continue;
      is_listed[op.value()] = true;
      earlier[op.key()].push_back(op.value());
    }
    for (const auto& [k, values] : earlier) {
      const Datum start = values.size() == 1 ? history.datum(values[0]) : stand_in(values);
      initials_[k] = start;
      for (const ValueId v : values) values_[v] = start;
    }
  }

 private:
  Datum value(ValueId v) const override {
    const auto found = values_.find(v);
    return found == values_.end() ? history_.datum(v) : found->second;
  }
  Datum initial(KeyId k) const override {
    const auto found = initials_.find(k);
    return found == initials_.end() ? HistoryCopier::initial(k) : found->second;
  }
  bool keeps(ValueId element) const override { return is_appended_[element]; }

  Datum stand_in(std::span<const ValueId> values) {
    constexpr std::size_t kMostNamed = 3;
    std::string& text = kept_.emplace_back("earlier: " + to_string(history_.datum(values[0])));
    for (std::size_t i = 1; i < std::min(values.size(), kMostNamed); ++i) {
      text += " or " + to_string(history_.datum(values[i]));
    }
    if (values.size() > kMostNamed) text += " or others";
    return Datum::of(text);
  }

  const History& history_;
  IdVector<ValueId, bool> is_appended_;
  std::unordered_map<KeyId, Datum> initials_;
  std::unordered_map<ValueId, Datum> values_;
  KeptText kept_;
};

Time in_unit_of_history(const Duration& skew, const std::optional<TimeUnit>& unit) {
  if (skew.has_unit && !(unit && unit->is_date)) {
    throw InputError(
        fmt::format("--clock-skew: the history's times are {}, so give a number without a unit",
                    unit ? "plain numbers" : "the places of its operations"));
  }
  const long double length = skew.amount * std::pow(10.0L, unit ? unit->decimals : 0);
  return length < 0x1p62L ? static_cast<Time>(std::llround(length)) : kEndOfTime;
}

}  // namespace

IdVector<ValueId, bool> values_from_before(const History& history) {
  constexpr Time kEarliest = std::numeric_limits<Time>::min();
  IdVector<ValueId, Time> first_write(history.value_count(), kEndOfTime);
  for (const TxnId t : history.transactions()) {
    for (const Operation& op : history.ops(t)) {
      if (!op.is_write()) continue;
      first_write[op.value()] =
          std::min(first_write[op.value()], history.start(t).value_or(kEarliest));
    }
  }
  IdVector<ValueId, bool> is_earlier(history.value_count());
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::aborted) continue;
    for (const Operation& op : history.ops(t)) {
      if (op.kind() != OpKind::read) continue;
      if (history.end(t).value_or(kEndOfTime - 1) < first_write[op.value()])
        is_earlier[op.value()] = true;
    }
  }
  return is_earlier;
}

void apply_assumptions(LoadedHistory& loaded, const ReadOptions& options) {
  History& history = loaded.history;
  const Deadline& deadline = options.deadline;
  if (options.loose_values) history = copy_whole(history, LooseCopier(history), deadline);
  if (options.clock_skew && !history.has_times()) {
    loaded.warnings.emplace_back("--clock-skew has no effect on a history without times");
  } else if (options.clock_skew) {
    const Time skew = in_unit_of_history(*options.clock_skew, loaded.circumstances.time_unit);
    history = copy_whole(history, HistoryCopier(history), deadline, skew);
  }
  if (options.excerpt) history = copy_whole(history, ExcerptCopier(history), deadline);
}

}  // namespace isoproof
