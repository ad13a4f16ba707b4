#include "frontend/formats/assumptions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <unordered_map>

#include "frontend/formats/loose_spelling.h"
#include "frontend/formats/text/atoms.h"
#include "model/for_each_op.h"
#include "model/history_copier.h"
#include "support/errors.h"
#include "support/text.h"

namespace isoproof {
namespace {

constexpr Time kEndOfTime = std::numeric_limits<Time>::max();

bool returns_value(const Operation& op) {
  return op.kind() == OpKind::read || op.kind() == OpKind::row;
}

template <typename Visit>
void each_register_value(const History& history, const Visit& visit) {
  for (const KeyId k : history.keys()) visit(k, history.initial(k));
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (history.is_list(op.key()) || op.is_absent()) continue;
    visit(op.key(), history.named_value(op));
  }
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
      if (!op.appends()) continue;
      meet(op.key(), op.value());
      first_values_[op.value()] = op.value();
    }
    for (const OpId o : ids<OpId>(history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (!op.reads_list()) continue;
      for (const ValueId element : history_.elements(op.list())) meet(op.key(), element);
    }
  }

  const History& history_;
  IdVector<KeyId, KeyId> first_keys_;
  IdVector<KeyId, ValueId> initials_;
  IdVector<ValueId, ValueId> first_values_;
  std::unordered_map<std::string, ValueId> values_;
};

// The key of each element that some reads of its list have, and others lack or have elsewhere.
IdVector<ValueId, KeyId> disputed_elements(const History& history) {
  IdVector<KeyId, std::uint32_t> reads_of_key(history.key_count());
  // Those that return a list or an extension of it.
  struct Reads {
    std::uint32_t count = 0;
    KeyId key = kNone<KeyId>;
  };
  IdVector<ListId, Reads> reads(history.list_count());
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (!op.reads_list()) continue;
    ++reads_of_key[op.key()];
    reads[op.list()] = {reads[op.list()].count + 1, op.key()};
  }
  IdVector<ValueId, KeyId> disputed(history.value_count(), kNone<KeyId>);
  IdVector<ValueId, bool> is_met(history.value_count());
  for (std::size_t i = history.list_count() - 1; i > 0; --i) {
    const auto [count, key] = reads[id_at<ListId>(i)];
    if (count == 0) continue;
    const ListNode& node = history.node(id_at<ListId>(i));
    reads[node.prefix] = {reads[node.prefix].count + count, key};
    if (count < reads_of_key[key] || is_met[node.last]) disputed[node.last] = key;
    is_met[node.last] = true;
  }
  return disputed;
}

// A register starts with its value from before the history. Several such values count as one,
// since nothing tells their order. A list loses the elements from before that all its reads agree
// on. Each other one gets a transaction that appends it, of which nothing else is known.
class ExcerptCopier final : public HistoryCopier {
 public:
  explicit ExcerptCopier(const History& history)
      : HistoryCopier(history), history_(history), is_appended_(history.value_count()) {
    const IdVector<ValueId, bool> is_earlier = values_from_before(history);
    std::map<KeyId, std::vector<ValueId>> earlier;
    IdVector<ValueId, bool> is_listed(history.value_count());
    for (const OpId o : ids<OpId>(history.operation_count())) {
      const Operation& op = history.op(o);
      if (op.appends()) is_appended_[op.value()] = true;
      if (!returns_value(op) || !is_earlier[op.value()] || is_listed[op.value()]) continue;
      is_listed[op.value()] = true;
      earlier[op.key()].push_back(op.value());
    }
    for (const auto& [k, values] : earlier) {
      if (values.size() > 1 && history.has_scans()) {
        throw InputError(
            fmt::format("--excerpt: key {} has several values from before the history, so what its "
                        "scans must return is not known; give its initial value",
                        printable(to_json(history.datum(k)))));
      }
      const Datum start = values.size() == 1 ? history.datum(values[0]) : stand_in(values);
      initials_[k] = start;
      for (const ValueId v : values) values_[v] = start;
    }
    allow_for_negations();
    add_earlier_appends();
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

  // An r-not of the initial value may have met a value from before that nobody returned.
  void allow_for_negations() {
    for (const OpId o : ids<OpId>(history_.has_scans() ? 0 : history_.operation_count())) {
      const Operation& op = history_.op(o);
      if (op.is_negation() && !history_.accepts_initial(op))
        initials_.try_emplace(op.key(), Datum::of("earlier: not known"));
    }
  }

  void add_earlier_appends() {
    const IdVector<ValueId, KeyId> disputed = disputed_elements(history_);
    TransactionHeader header{.status = Status::unknown};
    // The level `mixed` needs one of every transaction.
    for (const TxnId t : history_.transactions()) {
      if (history_.level(t)) header.level = Level::read_uncommitted;
    }
    for (const ValueId element : ids<ValueId>(history_.value_count())) {
      if (disputed[element] == kNone<KeyId> || is_appended_[element]) continue;
      is_appended_[element] = true;
      const Datum list = history_.datum(disputed[element]);
      const std::string name =
          fmt::format("earlier({},{})", spell_atom(list), spell_atom(history_.datum(element)));
      header.name = name;
      builder().begin(header);
      builder().append(builder().key(list), history_.datum(element));
    }
  }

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
  if (skew.has_unit && !(unit && unit->digits_per_second)) {
    throw InputError(
        fmt::format("--clock-skew: the history's times are {}, so give a number without a unit",
                    unit ? "plain numbers" : "the places of its operations"));
  }
  const int digits = skew.has_unit ? *unit->digits_per_second : unit ? unit->decimals : 0;
  const double length = skew.amount * std::pow(10.0, digits);
  return length < 0x1p62 ? static_cast<Time>(std::llround(length)) : kEndOfTime;
}

// Where each write of a key follows a read of it, one of those reads must be of a value from
// before. If no other is known to be, it is taken to be the file's first.
template <typename ForEachOp>
void add_starts_of_chains(const History& history, const ForEachOp& for_each,
                          IdVector<ValueId, bool>& is_earlier) {
  struct Chain {
    ValueId first_read = kNone<ValueId>;
    TxnId last_reader = kNone<TxnId>;
    bool has_start = false;
  };
  IdVector<KeyId, Chain> chains(history.key_count());
  IdVector<ValueId, bool> is_committed(history.value_count());
  for_each([&](TxnId t, OpId o) {
    if (history.status(t) == Status::aborted) return;
    const Operation& op = history.op(o);
    Chain& chain = chains[op.key()];
    if (op.is_write()) {
      chain.has_start |= chain.last_reader != t;
      is_committed[op.value()] = true;
    }
    if (!returns_value(op)) return;
    chain.last_reader = t;
    chain.has_start |= is_earlier[op.value()] || op.value() == history.initial(op.key());
    if (chain.first_read == kNone<ValueId>) chain.first_read = op.value();
  });
  for (const Chain& chain : chains) {
    if (!chain.has_start && chain.first_read != kNone<ValueId> && is_committed[chain.first_read])
      is_earlier[chain.first_read] = true;
  }
}

// The line of a list in which an element that no one appended follows one that someone did.
std::optional<std::uint32_t> line_with_later_stranger(const History& history) {
  IdVector<ValueId, bool> is_appended(history.value_count());
  for (const OpId o : ids<OpId>(history.operation_count())) {
    if (history.op(o).appends()) is_appended[history.op(o).value()] = true;
  }
  enum class Holds : std::uint8_t { strangers, known, later_stranger };
  IdVector<ListId, Holds> lists(history.list_count(), Holds::strangers);
  for (const ListId list : ids<ListId>(history.list_count())) {
    if (list == kEmptyList) continue;
    const Holds before = lists[history.node(list).prefix];
    lists[list] = is_appended[history.node(list).last] ? std::max(before, Holds::known)
                  : before == Holds::strangers         ? before
                                                       : Holds::later_stranger;
  }
  for (const OpId o : ids<OpId>(history.operation_count())) {
    const Operation& op = history.op(o);
    if (op.reads_list() && lists[op.list()] == Holds::later_stranger)
      return history.line(history.transaction_of(o));
  }
  return std::nullopt;
}

}  // namespace

IdVector<ValueId, bool> values_from_before(const History& history) {
  return values_from_before(history, IdVector<KeyId, bool>(history.key_count(), true));
}

IdVector<ValueId, bool> values_from_before(const History& history,
                                           const IdVector<KeyId, bool>& keys) {
  const auto for_each = [&](const auto& visit) {
    for_each_op(
        history, history.transactions(), [&](TxnId, OpId o) { return keys[history.op(o).key()]; },
        visit);
  };
  struct Writes {
    Time first_start = kEndOfTime;
    OpId first = kNone<OpId>;
    // kNone if they are of several.
    SessionId session = kNone<SessionId>;
  };
  IdVector<ValueId, Writes> writes(history.value_count());
  for_each([&](TxnId t, OpId o) {
    if (!history.op(o).is_write()) return;
    Writes& known = writes[history.op(o).value()];
    if (known.first == kNone<OpId>) known = {kEndOfTime, o, history.session(t)};
    if (known.session != history.session(t)) known.session = kNone<SessionId>;
    known.first_start =
        std::min(known.first_start, history.start(t).value_or(std::numeric_limits<Time>::min()));
  });
  IdVector<ValueId, bool> is_earlier(history.value_count());
  for_each([&](TxnId t, OpId o) {
    if (history.status(t) == Status::aborted || !returns_value(history.op(o))) return;
    const Writes& known = writes[history.op(o).value()];
    if (history.end(t).value_or(kEndOfTime - 1) < known.first_start ||
        (known.session == history.session(t) && o < known.first)) {
      is_earlier[history.op(o).value()] = true;
    }
  });
  add_starts_of_chains(history, for_each, is_earlier);
  return is_earlier;
}

void apply_assumptions(LoadedHistory& loaded, const ReadOptions& options) {
  History& history = loaded.history;
  const Deadline& deadline = options.deadline;
  if (options.loose_values) history = LooseCopier(history).copy_whole(deadline);
  if (options.clock_skew && !history.has_times()) {
    loaded.warnings.emplace_back("--clock-skew has no effect on a history without times");
  } else if (options.clock_skew) {
    const Time skew = in_unit_of_history(*options.clock_skew, loaded.circumstances.time_unit);
    history = HistoryCopier(history).copy_whole(deadline, skew);
  }
  if (!options.excerpt) return;
  if (const std::optional<std::uint32_t> line = line_with_later_stranger(history)) {
    loaded.warnings.push_back(fmt::format(
        "line {}: --excerpt accepts an element that no one appended, although it follows one of "
        "the history's own and so is not from before it",
        *line));
  }
  ExcerptCopier copier(history);
  const std::size_t added = copier.builder().transaction_count();
  history = std::move(copier).copy_whole(deadline);
  for (DoubtfulAbort& abort : loaded.circumstances.doubtful_aborts)
    abort.transaction = id_at<TxnId>(index(abort.transaction) + added);
}

}  // namespace isoproof
