#include "model/history.h"

#include <algorithm>

#include "support/invariant.h"

namespace isoproof {

TxnId History::transaction_of(OpId o) const {
  return id_at<TxnId>(std::ranges::upper_bound(op_starts_, index(o)) - op_starts_.begin() - 1);
}

IdRange<OpId> History::rows_of_scan(OpId scan) const {
  const IdRange<OpId> reads = reads_of_scan(scan);
  const auto all = std::span(operations_).subspan(reads.first, reads.size());
  const auto rows = std::ranges::partition_point(all, &Operation::is_row) - all.begin();
  return {reads.first, reads.first + static_cast<std::uint32_t>(rows)};
}

Query History::standalone_query(OpId scan) const {
  Query own = query(scan);
  if (!scans_are_partial_) return own;
  std::vector<Datum> read;
  for (const OpId o : reads_of_scan(scan)) {
    if (!op(o).is_stray_row()) read.push_back(datum(op(o).key()));
  }
  own.keys = std::move(read);
  own.limit.reset();
  own.reverse = false;
  return own;
}

std::size_t History::place_in_file(OpId o) const {
  const OpId first{op_ids(transaction_of(o)).first};
  const OpId own = op(o).in_scan() ? scan_of(o) : o;
  std::size_t place = index(own) - index(first);
  for (auto scan = std::ranges::lower_bound(scans_, first); scan != scans_.end() && *scan < own;
       ++scan) {
    place -= scan_ends_[id_at<QueryId>(scan - scans_.begin())] - index(*scan) - 1;
  }
  return place;
}

History History::with_only(const IdVector<OpId, bool>& kept) const {
  History part = *this;
  part.scans_are_partial_ = true;
  part.omits_vacuous_reads_ = false;
  part.operations_.clear();
  part.scans_.clear();
  part.scan_ends_.clear();
  for (const TxnId t : transactions()) {
    for (const OpId o : op_ids(t)) {
      ISOPROOF_ASSERT(kept[o] || op(o).in_scan());
      if (kept[o]) part.note_scan(part.operations_.add(op(o)));
    }
    part.op_starts_[index(t) + 1] = static_cast<std::uint32_t>(part.operation_count());
  }
  part.operations_.shrink_to_fit();
  return part;
}

void History::note_scan(OpId o) {
  if (op(o).is_scan()) {
    scans_.push_back(o);
    scan_ends_.push_back(index(o) + 1);
  }
  if (op(o).in_scan()) ++scan_ends_.back();
}

std::vector<SessionId> History::live_sessions() const {
  const auto may_commit = [&](TxnId t) { return status(t) != Status::aborted; };
  std::vector<SessionId> live;
  for (const SessionId session : sessions()) {
    if (std::ranges::any_of(members(session), may_commit)) live.push_back(session);
  }
  return live;
}

std::vector<ValueId> History::elements(ListId list) const {
  std::vector<ValueId> result(node(list).length);
  for (; list != kEmptyList; list = node(list).prefix) {
    result[node(list).length - 1] = node(list).last;
  }
  return result;
}

}  // namespace isoproof
