#include "frontend/report/lost_writes.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "frontend/report/vocabulary.h"
#include "support/sorted.h"

namespace isoproof {
namespace {

constexpr Time kBeginning = std::numeric_limits<Time>::min();

// A write is lost if a server that takes writes lacked it after it was acknowledged, no such server
// showed it again, and meanwhile there was a fault or its own server went for good.
class LostWrites {
 public:
  explicit LostWrites(const SubHistories& parts) : parts_(parts), history_(parts.whole()) {
    for (const TxnId t : history_.transactions()) {
      if (is_acknowledged(t)) acknowledged_.push_back(t);
    }
    std::ranges::stable_sort(acknowledged_, {}, [&](TxnId t) { return start(t); });
    writes_ = {history_.key_count(), [&](const auto& emit) {
                 for_each_operation([&](TxnId t, const Operation& op) {
                   if (op.is_write()) emit(op.key(), Access{t, op});
                 });
               }};
    for_each_operation([&](TxnId t, const Operation& op) {
      last_start_[history_.server(t)] = start(t);
      if (!op.is_write()) return;
      writing_.emplace(history_.session(t), history_.server(t));
      last_writer_ = t;
    });
  }

  std::vector<TxnId> find() && {
    std::vector<Access> reads;
    for_each_operation([&](TxnId t, const Operation& op) {
      if (op.is_item_read() && !op.is_indirect() && takes_writes(t)) reads.push_back({t, op});
    });
    // From the last read back, so that `seen_` has what later ones returned.
    seen_.assign(history_.value_count(), false);
    IdVector<KeyId, bool> is_judged(history_.key_count(), false);
    for (auto read = reads.rbegin(); read != reads.rend(); ++read) {
      if (read->op.reads_register()) {
        judge_register(*read);
      } else if (!is_judged[read->op.key()]) {
        is_judged[read->op.key()] = true;
        for (const ValueId element : history_.elements(read->op.list())) seen_[element] = true;
        judge(*read, kBeginning);
      }
    }
    sort_unique(lost_);
    return std::move(lost_);
  }

 private:
  struct Access {
    TxnId transaction = kNone<TxnId>;
    Operation op{OpKind::read, {}, {}};
  };

  bool is_acknowledged(TxnId t) const {
    return history_.status(t) == Status::committed && history_.start(t) && history_.end(t);
  }
  Time start(TxnId t) const { return history_.start(t).value_or(kBeginning); }
  Time end(TxnId t) const { return history_.end(t).value_or(kBeginning); }

  template <typename Visit>
  void for_each_operation(const Visit& visit) const {
    for (const TxnId t : acknowledged_) {
      for (const Operation& op : history_.ops(t)) visit(t, op);
    }
  }

  // A replica may merely be late.
  bool takes_writes(TxnId reader) const {
    if (last_writer_ == kNone<TxnId>) return false;
    return !history_.has_servers() ||
           writing_.contains({history_.session(reader), history_.server(reader)}) ||
           (history_.server(reader) == history_.server(last_writer_) &&
            start(reader) > start(last_writer_));
  }

  bool is_disrupted(TxnId writer, TxnId reader) const {
    return last_start_.at(history_.server(writer)) < start(reader) ||
           std::ranges::any_of(history_.faults(), [&](const Fault& fault) {
             return fault.start <= end(reader) && (!fault.end || *fault.end >= start(writer));
           });
  }

  // Only where it is plain which write the read saw.
  void judge_register(const Access& read) {
    const ValueId value = read.op.value();
    seen_[value] = true;
    const std::span<const TxnId> writers = parts_.writers_of(value);
    if (history_.accepts_initial(read.op)) {
      if (writers.empty()) judge(read, kBeginning);
    } else if (writers.size() == 1 && is_acknowledged(writers[0])) {
      judge(read, end(writers[0]));
    }
  }

  // The read should have seen each write that lies wholly between `since` and itself, or a later
  // one.
  void judge(const Access& read, Time since) {
    const std::span<const Access> writes = writes_[read.op.key()];
    const auto start_of = [&](const Access& write) { return start(write.transaction); };
    for (auto write = std::ranges::upper_bound(writes, since, {}, start_of);
         write != writes.end() && start_of(*write) < start(read.transaction); ++write) {
      if (!seen_[write->op.value()] && end(write->transaction) < start(read.transaction) &&
          is_disrupted(write->transaction, read.transaction)) {
        lost_.push_back(write->transaction);
      }
    }
  }

  const SubHistories& parts_;
  const History& history_;
  // These two are in the order of their starts.
  std::vector<TxnId> acknowledged_;
  Groups<KeyId, Access> writes_;
  std::set<std::pair<SessionId, std::string_view>> writing_;
  std::map<std::string_view, Time> last_start_;
  TxnId last_writer_ = kNone<TxnId>;
  IdVector<ValueId, bool> seen_;
  std::vector<TxnId> lost_;
};

}  // namespace

std::optional<std::string> report_lost_writes(Report& report, const SubHistories& parts) {
  if (!report.history->has_servers() && report.history->faults().empty()) return std::nullopt;
  const std::vector<TxnId> writers = LostWrites(parts).find();
  if (writers.empty()) return std::nullopt;
  const auto rename = [&](Explanation& explanation) {
    if (explanation.anomaly != "stale-read" ||
        intersection_of(explanation.culprits, writers).empty())
      return;
    explanation.anomaly = "lost-write";
    explanation.summary = "A write was acknowledged, and then went missing for good.";
  };
  for (Finding& finding : report.findings) {
    std::ranges::for_each(finding.explanations, rename);
    if (finding.weaker) rename(*finding.weaker);
  }

  return fmt::format(
      "Acknowledged writes were lost, of {}: {}. After a fault or a change of server, a server "
      "that takes writes "
      "lacked them, and they never came back.",
      counted(writers.size(), "transaction"), show_some(*report.history, writers));
}

}  // namespace isoproof
