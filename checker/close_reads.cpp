#include "checker/close_reads.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof {
namespace {

using namespace tuning::survey;

double first_margin(const History& history) {
  return std::clamp(static_cast<double>(history.key_count()) / kKeysPerMargin, kLeastMargin,
                    kMostMargin);
}

struct PlacedWrite {
  std::uint32_t place;
  // kNone where the writer's outcome is unknown, so that no read near it is left out.
  ValueId value;
};

}  // namespace

CloseReads::CloseReads(const Sources& sources, double patience)
    : sources_(sources),
      history_(sources.history()),
      fewest_left_out_(
          std::max(static_cast<std::size_t>(kFewestLeftOut * patience), std::size_t{1})),
      margin_(static_cast<std::uint64_t>(first_margin(history_) * patience) + 1),
      is_close_(history_.operation_count()) {
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    history_.op(o).in_scan() ? void(++left_out_) : void(is_close_[o] = true);
  }
}

bool CloseReads::is_worth_it() const {
  return left_out_ >= std::max(fewest_left_out_, history_.operation_count() / 4) &&
         margin_ <= 2 * history_.transaction_count();
}

void CloseReads::add(std::span<const TxnId> order, const Deadline& deadline) {
  const Groups<KeyId, PlacedWrite> writes(history_.key_count(), [&](const auto& emit) {
    for (const KeyId key : history_.keys()) emit(key, PlacedWrite{0, history_.initial(key)});
    for (std::uint32_t place = 1; place <= order.size(); ++place) {
      const TxnId t = order[place - 1];
      const bool is_sure = history_.status(t) == Status::committed;
      for (const OpId o : history_.op_ids(t)) {
        if (sources_.is_last_write(o))
          emit(history_.op(o).key(),
               PlacedWrite{place, is_sure ? history_.op(o).value() : kNone<ValueId>});
      }
    }
  });
  // Of each key's writes, the one that is in force where the margin starts.
  IdVector<KeyId, std::uint32_t> firsts(history_.key_count(), 0);
  Pacer pacer(deadline);
  for (std::uint64_t place = 1; place <= order.size(); ++place) {
    for (const OpId o : history_.op_ids(order[place - 1])) {
      pacer.tick();
      if (is_close_[o] || sources_.origin(o) == Origin::none) continue;
      const Operation& read = history_.op(o);
      const std::span<const PlacedWrite> all = writes[read.key()];
      std::uint32_t& first = firsts[read.key()];
      while (first + 1 < all.size() && all[first + 1].place + margin_ <= place) ++first;
      auto write = all.begin() + first;
      bool is_safe = sources_.origin(o) != Origin::impossible;
      for (; is_safe && write != all.end() && write->place <= place + margin_; ++write) {
        is_safe = write->value != kNone<ValueId> && history_.accepts(read.value(), write->value);
      }
      if (is_safe) continue;
      is_close_[o] = true;
      --left_out_;
    }
  }
}

SubHistory CloseReads::part() const {
  SubHistory part{.history = history_.with_only(is_close_)};
  for (const TxnId t : history_.transactions()) part.original_transaction.add(t);
  part.original_operation.reserve(part.history.operation_count());
  for (const OpId o : ids<OpId>(history_.operation_count())) {
    if (is_close_[o]) part.original_operation.add(o);
  }
  return part;
}

}  // namespace isoproof
