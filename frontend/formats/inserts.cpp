#include "frontend/formats/inserts.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <tuple>

#include "model/for_each_op.h"

namespace isoproof {
namespace {

// Counts each key's rows through time, with every delete as early and every insert as late as it
// could have been. Without times, the order of the file stands for them.
class RowCount {
 public:
  RowCount(const History& history, std::span<const Insert> inserts)
      : history_(history), keys_(history.key_count()) {
    for (const auto [t, key] : inserts) {
      if (history.status(t) != Status::committed) continue;
      events_.push_back({end(t), true, t, key});
      TxnId& first = keys_[key].first_insert;
      if (first == kNone<TxnId> || start(t) < start(first)) first = t;
    }
    for_each_write(history, [&](TxnId t, OpId o) { note_write(t, history.op(o)); });
    std::ranges::sort(events_, {}, [](const Event& event) {
      return std::tuple(event.time, event.is_insert, event.transaction, event.key);
    });
  }

  // Empty if no key ever has two.
  std::string first_clash() {
    for (const Event& event : events_) {
      Key& key = keys_[event.key];
      const bool starts_full = history_.datum(history_.initial(event.key)) != Datum::null();
      if (!event.is_insert) {
        // It may have come before there was anything to delete.
        if (starts_full || key.first_fill <= end(event.transaction)) --key.rows;
        continue;
      }
      if (++key.rows + (starts_full || key.earlier_write != kNone<TxnId> ? 1 : 0) > 1)
        return clash(event, key.last_insert != kNone<TxnId> ? key.last_insert : key.earlier_write);
      key.last_insert = event.transaction;
    }
    return "";
  }

 private:
  static constexpr Time kLatest = std::numeric_limits<Time>::max();

  struct Event {
    Time time;
    // Or else a delete.
    bool is_insert;
    TxnId transaction;
    KeyId key;
  };
  struct Key {
    TxnId first_insert = kNone<TxnId>;
    TxnId last_insert = kNone<TxnId>;
    // One that is known to come before every insert.
    TxnId earlier_write = kNone<TxnId>;
    Time first_fill = kLatest;
    std::int64_t rows = 0;
  };

  Time start(TxnId t) const {
    return history_.has_times() ? history_.start(t).value_or(-kLatest) : Time{index(t)};
  }
  Time end(TxnId t) const {
    return history_.has_times() ? history_.end(t).value_or(kLatest) : Time{index(t)};
  }

  void note_write(TxnId t, const Operation& op) {
    Key& key = keys_[op.key()];
    if (key.first_insert == kNone<TxnId> || history_.status(t) == Status::aborted) return;
    if (history_.datum(op.value()) == Datum::null())
      return events_.push_back({start(t), false, t, op.key()});
    key.first_fill = std::min(key.first_fill, start(t));
    if (history_.status(t) == Status::committed && end(t) < start(key.first_insert) &&
        (history_.has_times() || history_.session(t) == history_.session(key.first_insert)))
      key.earlier_write = t;
  }

  std::string clash(const Event& insert, TxnId filler) const {
    return fmt::format(
        "line {}: transaction {} inserts key {}, which {} and was not deleted. An insert is "
        "checked as a plain write, so no verdict shows that it should have failed; a read of null "
        "before each insert has that checked",
        history_.line(insert.transaction), excerpt(history_.name(insert.transaction)),
        printable(to_json(history_.datum(insert.key))),
        filler == kNone<TxnId> ? "has an initial value"
                               : "has a row from transaction " + excerpt(history_.name(filler)));
  }

  const History& history_;
  IdVector<KeyId, Key> keys_;
  std::vector<Event> events_;
};

}  // namespace

void warn_of_inserts(const History& history, std::span<const Insert> inserts, Source& source) {
  if (inserts.empty()) return;
  if (std::string clash = RowCount(history, inserts).first_clash(); !clash.empty())
    source.warn(std::move(clash));
}

}  // namespace isoproof
