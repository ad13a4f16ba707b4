#include "evidence/shrinking/rivals.h"

#include <algorithm>
#include <map>
#include <set>

#include "encodings/real_time_bounds.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::evidence;

class RivalFinder {
 public:
  RivalFinder(const SubHistories& parts, const Guarantee& guarantee,
              std::span<const TxnId> transactions, std::span<const OpId> operations)
      : parts_(parts),
        history_(parts.whole()),
        // In a session's own execution, real time does not bind the other sessions.
        demands_(guarantee.per_session() ? Demands{} : demands_of(guarantee)),
        transactions_(transactions),
        operations_(operations) {}

  Focus find(std::span<const TxnId> kept) && {
    needed_.insert(kept.begin(), kept.end());
    std::vector<std::pair<TxnId, OpId>> reads = reads_with_rivals();
    if (reads.size() > kMostReads) reads.clear();
    for (const auto& [reader, read] : reads)
      repeated_[history_.op(read).key()].insert(history_.op(read).value());
    for (const auto& [reader, read] : reads) rule_out(reader, read);

    const auto has_a_part = [&](OpId o) {
      const Operation& op = history_.op(o);
      const auto of_key = op.writes_register() ? repeated_.find(op.key()) : repeated_.end();
      return of_key == repeated_.end() || std::ranges::none_of(of_key->second, [&](ValueId read) {
               return history_.accepts(read, op.value());
             });
    };
    // A set may share writers with a read that has too few to have rivals.
    for (const OpId o : history_.has_sets() ? operations_ : std::span<const OpId>()) {
      if (!history_.op(o).reads_register()) continue;
      const std::span<const TxnId> writers = parts_.writers_of(history_.op(o).value());
      if (writers.size() < kFewestRivals) needed_.insert(writers.begin(), writers.end());
    }
    for_each_member([&](TxnId t, std::span<const OpId> own) {
      if (!own.empty() && std::ranges::none_of(own, has_a_part) && !needed_.contains(t)) return;
      focus_.transactions.push_back(t);
      focus_.operations.insert(focus_.operations.end(), own.begin(), own.end());
    });
    return std::move(focus_);
  }

 private:
  using Reason = RivalGroup::Reason;

  template <typename Visit>
  void for_each_member(const Visit& visit) const {
    auto next = operations_.begin();
    for (const TxnId t : transactions_) {
      const auto first = next;
      while (next != operations_.end() && index(*next) < history_.op_ids(t).last) ++next;
      visit(t, std::span(first, next));
    }
  }

  std::vector<std::pair<TxnId, OpId>> reads_with_rivals() const {
    std::vector<std::pair<TxnId, OpId>> reads;
    std::map<KeyId, TxnId> last_writer;
    for_each_member([&](TxnId t, std::span<const OpId> own) {
      if (history_.status(t) == Status::aborted) return;
      for (const OpId o : own) {
        const Operation& op = history_.op(o);
        if (op.is_write() && o != own.back()) last_writer[op.key()] = t;
        if (!op.reads_register() || parts_.writes_of(op.value()).size() < kFewestRivals) continue;
        const auto writer = last_writer.find(op.key());
        if (writer == last_writer.end() || writer->second != t) reads.emplace_back(t, o);
      }
    });
    return reads;
  }

  Lifetime lifetime(TxnId t) const { return Lifetime::of(history_, demands_, t); }

  const TimedWriters& writers_of(KeyId key) {
    if (const auto known = writers_.find(key); known != writers_.end()) return known->second;
    std::vector<Lifetime> writers;
    const auto writes_key = [&](OpId o) {
      return history_.op(o).is_write() && history_.op(o).key() == key;
    };
    for_each_member([&](TxnId t, std::span<const OpId> own) {
      if (history_.status(t) != Status::aborted && std::ranges::any_of(own, writes_key)) {
        writers.push_back(lifetime(t));
      }
    });
    return writers_.emplace(key, TimedWriters(std::move(writers))).first->second;
  }

  bool is_intermediate(TxnId writer, OpId write) const {
    const auto later =
        history_.ops(writer).subspan(index(write) + 1 - history_.op_ids(writer).first);
    return std::ranges::any_of(later, [&](const Operation& op) {
      return op.is_write() && op.key() == history_.op(write).key();
    });
  }

  void rule_out(TxnId reader, OpId read) {
    const Operation& op = history_.op(read);
    const Lifetime reading = lifetime(reader);
    const Lifetime* overwriter = demands_.has(Demand::state_after_real_time)
                                     ? writers_of(op.key()).overwriter(reading)
                                     : nullptr;
    RivalGroup aborted{read, Reason::aborted, {}};
    RivalGroup intermediate{read, Reason::intermediate, {}};
    RivalGroup overwritten{read, Reason::overwritten, {}};
    RivalGroup too_late{read, Reason::too_late, {}};
    const bool initial = history_.accepts_initial(op);
    bool has_source = initial && overwriter == nullptr;

    const std::span<const TxnId> writers = parts_.writers_of(op.value());
    for (std::size_t i = 0; i < writers.size(); ++i) {
      const TxnId t = writers[i];
      // Of a transaction's writes of the value, only the last can reach a state.
      if (t == reader || (i + 1 < writers.size() && writers[i + 1] == t)) continue;
      if (history_.status(t) == Status::aborted) {
        aborted.members.push_back(t);
      } else if (is_intermediate(t, parts_.writes_of(op.value())[i])) {
        intermediate.members.push_back(t);
      } else if (overwriter != nullptr && lifetime(t).precedes(*overwriter)) {
        overwritten.members.push_back(t);
      } else if (reading.precedes(lifetime(t))) {
        too_late.members.push_back(t);
      } else {
        needed_.insert(t);
        has_source = true;
      }
    }
    if (overwriter != nullptr && (initial || !overwritten.members.empty())) {
      overwritten.pivot = overwriter->transaction;
      needed_.insert(overwritten.pivot);
    }
    if (!has_source) {
      const bool by_the_clock = overwritten.pivot != kNone<TxnId> || !too_late.members.empty();
      if (by_the_clock && history_.status(reader) == Status::committed) focus_.sourceless = read;
      keep_nearest(reader, {&overwritten, &too_late, &intermediate, &aborted});
    }
    for (RivalGroup* group : {&aborted, &intermediate, &overwritten, &too_late}) {
      if (!group->members.empty() || group->pivot != kNone<TxnId>)
        focus_.groups.push_back(std::move(*group));
    }
  }

  // With no writer at all, the value would seem never to have existed.
  void keep_nearest(TxnId reader, std::initializer_list<const RivalGroup*> groups) {
    for (const RivalGroup* group : groups) {
      if (group->members.empty()) continue;
      const auto after = std::ranges::upper_bound(group->members, reader);
      needed_.insert(after == group->members.begin() ? *after : after[-1]);
      return;
    }
  }

  const SubHistories& parts_;
  const History& history_;
  Demands demands_;
  std::span<const TxnId> transactions_;
  std::span<const OpId> operations_;
  std::map<KeyId, std::set<ValueId>> repeated_;
  // Possible sources, and overwriters.
  std::set<TxnId> needed_;
  std::map<KeyId, TimedWriters> writers_;
  Focus focus_;
};

}  // namespace

Focus without_rivals(const SubHistories& parts, const Guarantee& guarantee,
                     std::span<const TxnId> transactions, std::span<const OpId> operations,
                     std::span<const TxnId> kept) {
  return RivalFinder(parts, guarantee, transactions, operations).find(kept);
}

}  // namespace isoproof
