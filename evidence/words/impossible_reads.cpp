// A fault is found in the sub-history and told of the whole, whose lists may hold more elements. So
// nothing here says that an element is next to another, or the last, without looking at the whole.
#include "evidence/words/impossible_reads.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "encodings/list_orders.h"
#include "evidence/words/wording.h"
#include "support/errors.h"

namespace isoproof::telling {
namespace {

using enum Dependency::Kind;

class FaultFinder {
 public:
  FaultFinder(Script& script, OpId read)
      : s_(script),
        history_(script.history()),
        writes_(history_),
        read_(read),
        reader_(history_.transaction_of(read)) {
    for (const OpId o : writes_to_key(reader_)) {
      if (o < read) own_write_ = o;
    }
  }

  Fault in_register() {
    if (history_.op(read_).is_stray_row()) return stray_row();
    if (own_write_ != kNone<OpId>) return ignored_write("");
    std::vector<OpId> aborted;
    std::vector<OpId> overwritten;
    std::vector<OpId> own;
    const std::span<const OpId> all = writes_.writes_of(history_.op(read_).value());
    for (const OpId o : all) {
      (is_aborted(o) ? aborted : writer(o) == reader_ ? own : overwritten).push_back(o);
    }
    if (all.empty()) return is_indirect() ? unchanged() : garbage();
    if (all.size() == own.size()) return future(own.front());
    if (!aborted.empty()) tell_aborted(aborted);
    if (!overwritten.empty()) tell_overwritten(overwritten);
    if (!own.empty()) s_.say("{}, but only after its read.", s_.did(own.front()));
    for (const OpId o : all) s_.draw({writer(o), reader_, write_read, read_}, all.size() > 1);
    s_.say("{}, {}.", s_.did(read_),
           is_indirect() ? "which nothing else explains" : "a value that has no other source");
    if (all.size() == aborted.size()) return saw(Anomaly::aborted_read, "an aborted write");
    if (all.size() == overwritten.size())
      return saw(Anomaly::intermediate_read, "unfinished work, which no committed state holds");
    return saw(Anomaly::impossible_read, "a value that no other transaction committed");
  }

  Fault in_list(bool lenient) {
    std::vector<OpId> appends;
    for (const ValueId element : history_.elements(history_.op(read_).list())) {
      const std::span<const OpId> found = writes_.writes_of(element);
      if (lenient && (found.empty() || is_aborted(found[0]))) continue;
      if (found.empty()) return garbage_element(element);
      if (std::ranges::count(appends, found[0]) > 0) return duplicate(found[0]);
      appends.push_back(found[0]);
    }
    if (std::optional<Fault> fault = reordered(appends)) return *fault;
    if (lenient) return skipped(appends);
    for (const OpId append : appends) {
      if (is_aborted(append)) return aborted_element(append);
      if (writer(append) == reader_ && append > read_) return future(append);
    }
    if (own_write_ != kNone<OpId> && (appends.empty() || appends.back() != own_write_)) {
      return ignored_write(", which does not end in that element");
    }
    for (std::size_t i = 0; i < appends.size(); ++i) {
      if (std::optional<Fault> fault = torn(appends, i)) return *fault;
    }
    throw InternalError("an impossible read has no fault");
  }

 private:
  TxnId writer(OpId o) const { return history_.transaction_of(o); }
  bool is_aborted(OpId o) const { return history_.status(writer(o)) == Status::aborted; }

  std::vector<OpId> writes_to_key(TxnId t) const {
    std::vector<OpId> found;
    for (const OpId o : history_.op_ids(t)) {
      const Operation& op = history_.op(o);
      if (op.is_write() && op.key() == history_.op(read_).key()) found.push_back(o);
    }
    return found;
  }

  std::string writers(std::span<const OpId> writes) {
    std::vector<TxnId> found;
    for (const OpId o : writes) {
      s_.value(o);
      if (found.empty() || found.back() != writer(o)) found.push_back(writer(o));
    }
    return s_.names(found);
  }

  Fault saw(Anomaly anomaly, std::string_view what) {
    s_.value(read_);
    return {anomaly, fmt::format("So {} saw {}", s_.name(reader_), what)};
  }

  void tell_aborted(std::span<const OpId> writes) {
    if (writes.size() == 1) return s_.say("{}, but aborted.", s_.did(writes[0]));
    if (is_indirect()) return s_.say("{} wrote {}, but aborted.", writers(writes), s_.key(read_));
    s_.say("{} wrote {} = {}, but aborted.", writers(writes), s_.key(read_), s_.value(writes[0]));
  }

  void tell_overwritten(std::span<const OpId> writes) {
    if (writes.size() == 1) {
      s_.say("{}, but replaced it with {} before it finished.", s_.did(writes[0]),
             s_.value(s_.write_by(writer(writes[0]), read_)));
    } else if (is_indirect()) {
      s_.say("{} wrote {}, but replaced that before finishing.", writers(writes), s_.key(read_));
    } else {
      s_.say("{} wrote {} = {}, but replaced it before finishing.", writers(writes), s_.key(read_),
             s_.value(writes[0]));
    }
  }

  bool is_indirect() const { return history_.op(read_).is_indirect(); }

  Fault stray_row() {
    const Operation& row = s_.original(read_);
    const Query query = s_.whole().query(s_.original_id(read_));
    s_.say("{}.", s_.did(read_));
    s_.say("But {}.", query.covers(s_.whole().datum(row.key()))
                          ? "that value fails the scan's condition"
                          : "the scan does not cover that key");
    return saw(Anomaly::row_outside_query, "a row that no state gives for its query");
  }

  Fault unchanged() {
    const bool is_absent = history_.op(read_).is_absent();
    s_.say("{}.", s_.did(read_));
    s_.say("But {} started as {}, and no transaction in the history {}.", s_.key(read_),
           show(history_, history_.initial(history_.op(read_).key())),
           is_absent ? "deleted it, or gave it a value that the scan passes over"
                     : "wrote another value to it");
    return saw(is_absent ? Anomaly::missing_row : Anomaly::garbage_read,
               "a state that never existed");
  }

  Fault garbage() {
    s_.say("{}.", s_.did(read_));
    s_.say("No transaction in the history wrote that value to {}, which started as {}.",
           s_.key(read_), show(history_, history_.initial(history_.op(read_).key())));
    return saw(Anomaly::garbage_read, "a value that never existed");
  }

  Fault garbage_element(ValueId element) {
    const Datum datum = history_.datum(element);
    s_.say("{} read {} = {}.", s_.name(reader_), s_.key(read_), s_.list(read_, {&datum, 1}));
    s_.say("No transaction in the history appended {} to {}.", show(history_, element),
           s_.key(read_));
    return saw(Anomaly::garbage_read, "an element that never existed");
  }

  Fault future(OpId write) {
    s_.say("{}.", s_.did(read_, {&write, 1}));
    s_.say("The only {} is {}, which comes after that read.",
           is_indirect() ? "thing to explain that" : "source of " + s_.value(write),
           s_.noun(write));
    return saw(Anomaly::future_read, "its own write before making it");
  }

  Fault ignored_write(std::string_view remark) {
    s_.say("{}.", s_.did(own_write_));
    s_.say("Then, without writing {} again, {}{}.", s_.key(read_), s_.did(read_, {&own_write_, 1}),
           remark);
    return {Anomaly::ignores_own_write,
            fmt::format("A transaction must read its own latest write, and {} did not",
                        s_.name(reader_))};
  }

  Fault duplicate(OpId append) {
    s_.say("{}, and that is the only append of this element.", s_.did(append));
    s_.draw({writer(append), reader_, write_read, read_});
    s_.say("{}, which holds {} more than once.", s_.did(read_, {&append, 1}), s_.value(append));
    return saw(Anomaly::duplicate_element, "one append take effect twice");
  }

  Fault aborted_element(OpId append) {
    s_.say("{}, but aborted.", s_.did(append));
    s_.draw({writer(append), reader_, write_read, read_});
    s_.say("{}, which holds that {}.", s_.did(read_, {&append, 1}), s_.value(append));
    return saw(Anomaly::aborted_read, "an aborted append");
  }

  // Tells two appends of one transaction, and what the list did with them.
  template <typename Remark>
  void tell_pair(OpId earlier, OpId later, const Remark& remark, OpId intruder = kNone<OpId>) {
    s_.say("{}, and then {}.", s_.did(earlier), s_.value(later));
    std::vector<OpId> focus{earlier, later};
    if (intruder != kNone<OpId>) focus.push_back(intruder);
    s_.draw({writer(earlier), reader_, write_read, read_});
    s_.say("{}, which {}.", s_.did(read_, focus), remark(s_.value(earlier), s_.value(later)));
  }

  std::optional<Fault> reordered(std::span<const OpId> appends) {
    // Where an unknown outcome may be left out, a committed transaction is the better witness.
    for (const Status status : {Status::committed, Status::unknown}) {
      IdVector<TxnId, OpId> latest(history_.transaction_count(), OpId{0});
      for (const OpId append : appends) {
        const OpId previous = std::exchange(latest[writer(append)], append);
        if (previous <= append || history_.status(writer(append)) != status) continue;
        tell_pair(append, previous, [](const auto& a, const auto& b) {
          return fmt::format("has {} before {}", b, a);
        });
        return saw(Anomaly::torn_append, "one transaction's appends out of order");
      }
    }
    return std::nullopt;
  }

  // An append is in the list without the one that its transaction made just before.
  std::optional<Fault> lacks_previous(std::span<const OpId> appends, OpId append) {
    const std::vector<OpId> run = writes_to_key(writer(append));
    const auto at = std::ranges::find(run, append);
    if (at == run.begin() || std::ranges::count(appends, at[-1]) > 0) return std::nullopt;
    tell_pair(at[-1], append, [](const auto& a, const auto& b) {
      return fmt::format("holds {} but not {}", b, a);
    });
    return saw(Anomaly::torn_append, "only a part of one transaction's appends");
  }

  Fault skipped(std::span<const OpId> appends) {
    for (const Status status : {Status::committed, Status::unknown}) {
      for (const OpId append : appends) {
        if (history_.status(writer(append)) != status) continue;
        if (std::optional<Fault> fault = lacks_previous(appends, append)) return *fault;
      }
    }
    throw InternalError("a list that is no prefix has no fault");
  }

  // The appends next to this one in its transaction must be next to it in the list.
  std::optional<Fault> torn(std::span<const OpId> appends, std::size_t place) {
    const OpId append = appends[place];
    const std::vector<OpId> run = writes_to_key(writer(append));
    const auto at = std::ranges::find(run, append);
    const auto lacks = [&](OpId o) { return std::ranges::count(appends, o) == 0; };
    if (std::optional<Fault> fault = lacks_previous(appends, append)) return fault;
    if (at + 1 == run.end() || append == own_write_) return std::nullopt;
    if (lacks(at[1])) {
      tell_pair(append, at[1], [](const auto& a, const auto& b) {
        return fmt::format("holds {} but not {}", a, b);
      });
      const bool is_last =
          s_.whole().node(s_.original(read_).list()).last == s_.original(append).value();
      return saw(is_last ? Anomaly::intermediate_read : Anomaly::torn_append,
                 "only a part of one transaction's appends");
    }
    const OpId next = appends[place + 1];
    if (next == at[1]) return std::nullopt;
    const auto between = [&](const auto&, const auto&) {
      return fmt::format("has {}'s {} between the two", s_.name(writer(next)), s_.value(next));
    };
    if (writer(next) == writer(append)) return std::nullopt;
    tell_pair(append, at[1], between, next);
    return saw(Anomaly::torn_append, "two transactions' appends interleaved");
  }

  Script& s_;
  const History& history_;
  SubHistories writes_;
  OpId read_;
  TxnId reader_;
  // The reader's latest write to the key before the read.
  OpId own_write_ = kNone<OpId>;
};

}  // namespace

Fault tell_impossible_read(Script& script, OpId read, bool lenient) {
  FaultFinder finder(script, read);
  return script.original(read).reads_register() ? finder.in_register() : finder.in_list(lenient);
}

Fault tell_incompatible_lists(Script& script, const Encoding& encoding, OpId read) {
  const History& whole = script.whole();
  const OpId other = find_fork(encoding, read).value().other_read;
  // The whole lists part ways too, though perhaps at an element that the part lacks.
  const std::vector<ValueId> mine = whole.elements(script.original(read).list());
  const std::vector<ValueId> theirs = whole.elements(script.original(other).list());
  const auto fork = std::ranges::mismatch(mine, theirs).in1 - mine.begin();
  for (const auto& [one, element] : {std::pair(other, theirs[fork]), {read, mine[fork]}}) {
    const Datum datum = whole.datum(element);
    script.say("{} read {} = {}, which has {} in place {}.",
               script.name(encoding.history.transaction_of(one)), script.key(one),
               script.list(one, {&datum, 1}), show(whole, element), fork + 1);
  }
  script.value(other);
  script.value(read);
  return {Anomaly::incompatible_order,
          fmt::format("A list only grows at its end, so place {} of {} cannot have held both",
                      fork + 1, script.key(read))};
}

}  // namespace isoproof::telling
