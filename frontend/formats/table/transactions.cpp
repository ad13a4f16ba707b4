#include "frontend/formats/table/transactions.h"

#include <fmt/core.h>

#include <algorithm>

namespace isoproof {
namespace {

template <typename T>
bool differ(const std::optional<T>& a, const std::optional<T>& b) {
  return a && b && *a != *b;
}

}  // namespace

void TableTransactions::add(TxnId t, const RowFacts& row) {
  if (index(t) == known_.size()) known_.add({{.line = row.line, .lacks_claim = true}, row.time});
  RowFacts& known = known_[t].facts;
  const auto refuse = [&](std::string_view cause) {
    refuse_line(row.line,
                fmt::format("in the transaction that starts on line {}, {}", known.line, cause));
  };
  const auto agree = [&](auto& earlier, const auto& now, std::string_view what) {
    if (differ(earlier, now))
      refuse(fmt::format("this row gives another {} than those above", what));
    if (now) earlier = now;
  };
  const auto ascend = [&](auto& earlier, const auto& now, std::string_view what) {
    if (now && now < earlier) {
      refuse(fmt::format("this row's {} is before that of a row above it; sort the table", what));
    }
    if (now) earlier = now;
  };
  if (known.outcome) refuse("this row comes after the commit or abort");
  if (row.begins && known.is_operation) {
    source_.warn_once(row.line,
                      "this transaction begins after its first operation; all rows with one id "
                      "count as one transaction");
  }
  known.is_operation |= row.is_operation;
  known.outcome = row.outcome;
  has_commit_rows_ = has_commit_rows_ || row.outcome == Status::committed;
  known.lacks_claim = known.lacks_claim && row.lacks_claim;
  known_[t].has_failure |= row.succeeded == false && !row.outcome;
  known_[t].has_success |= row.succeeded == true && row.is_operation;
  // A row for a commit that failed says so in another column.
  const bool commit_failed = row.outcome == Status::committed && row.succeeded == false;
  agree(known.status,
        row.status      ? row.status
        : commit_failed ? Status::aborted
                        : row.outcome,
        "status");
  if (row.outcome != Status::committed) agree(known.status, row.outcome, "status");
  agree(known.level, row.level, "level");
  agree(known.commit_timestamp, row.commit_timestamp, "commit timestamp");
  ascend(known.time, row.time, "time");
  ascend(known.sequence, row.sequence, "sequence number");
  widen_times(known, row);
}

void TableTransactions::skip(std::optional<Status> outcome) {
  has_commit_rows_ = has_commit_rows_ || outcome == Status::committed;
}

void TableTransactions::widen_times(RowFacts& known, const RowFacts& row) {
  if ((differ(known.start, row.start) || differ(known.end, row.end)) && !warned_of_times_) {
    warned_of_times_ = true;
    source_.warn(
        fmt::format("line {}: the rows of one transaction differ in start or end; the "
                    "earliest start and the latest end count, and must span the commit",
                    row.line));
  }
  if (row.start && (!known.start || row.start < known.start)) known.start = row.start;
  known.end = std::max(known.end, row.end);
}

Status TableTransactions::status_of(const Known& known) {
  if (known.facts.status) return *known.facts.status;
  if (known.has_failure && !known.has_success) return Status::aborted;
  const std::string_view doubt = has_commit_rows_          ? "has no commit row"
                                 : known.has_failure       ? "succeeded only in part"
                                 : known.facts.lacks_claim ? "has nothing under 'committed'"
                                                           : "";
  if (doubt.empty()) return Status::committed;
  source_.warn(fmt::format("line {}: this transaction {}, so its outcome counts as unknown",
                           known.facts.line, doubt));
  return Status::unknown;
}

std::vector<TxnId> TableTransactions::settle(HistoryBuilder& builder) {
  std::vector<TxnId> outlived;
  for (const TxnId t : ids<TxnId>(known_.size())) {
    const RowFacts& facts = known_[t].facts;
    TransactionHeader header{.status = status_of(known_[t]),
                             .start = facts.start,
                             .end = facts.end,
                             .commit_timestamp = facts.commit_timestamp,
                             .level = facts.level};
    if (known_[t].has_failure && header.status != Status::aborted) {
      outlived.push_back(t);
      source_.warn(fmt::format("line {}: this transaction's operations that failed are left out",
                               facts.line));
    }
    if (facts.time && has_commit_rows_) {
      header.start = known_[t].first_time;
      if (facts.outcome) header.end = facts.time;
    } else if (facts.time && index(t) == 0) {
      source_.warn(
          fmt::format("line {}: the rows' times are ignored: without commit rows, they "
                      "do not tell when a transaction ended",
                      facts.line));
    }
    builder.revise(t, header);
  }
  return outlived;
}

}  // namespace isoproof
