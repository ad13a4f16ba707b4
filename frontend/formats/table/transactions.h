// What a table's rows say about their transactions, put together.
#pragma once

#include <cstdint>
#include <optional>

#include "frontend/formats/reader.h"
#include "model/history_builder.h"

namespace isoproof {

struct RowFacts {
  std::uint32_t line = 0;
  // Set if the row is a commit or an abort rather than an operation.
  std::optional<Status> outcome;
  bool is_operation = false;
  bool begins = false;
  std::optional<Status> status;
  // Whether the row's own statement worked.
  std::optional<bool> succeeded;
  // The table has a `committed` column, and this row leaves it empty.
  bool lacks_claim = false;
  std::optional<Level> level;
  std::optional<Time> start, end, commit_timestamp;
  // The row's own time and number.
  std::optional<Time> time;
  std::optional<std::int64_t> sequence;
};

class TableTransactions {
 public:
  explicit TableTransactions(Source& source) : source_(source) {}

  // Refuses a row that contradicts the earlier ones of `t`, or should have come before them.
  void add(TxnId t, const RowFacts& row);
  // For a row that is left out. Its commit still shows that the table logs commits.
  void skip(std::optional<Status> outcome);
  // Gives each transaction its outcome, times and level. Returns those that did not abort although
  // an operation of theirs failed.
  std::vector<TxnId> settle(HistoryBuilder& builder);

 private:
  struct Known {
    // `line` is the first row's, and `time` and `sequence` are the last row's.
    RowFacts facts;
    std::optional<Time> first_time;
    bool has_failure = false;
    bool has_success = false;
  };

  Status status_of(const Known& known);
  void widen_times(RowFacts& known, const RowFacts& row);

  Source& source_;
  IdVector<TxnId, Known> known_;
  bool has_commit_rows_ = false;
  bool warned_of_times_ = false;
};

}  // namespace isoproof
