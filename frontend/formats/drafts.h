// Transactions that have been parsed but not yet given to a HistoryBuilder.
#pragma once

#include <span>
#include <vector>

#include "frontend/formats/inserts.h"
#include "frontend/formats/text/scanner.h"
#include "model/history_builder.h"

namespace isoproof {

struct DraftOp {
  OpKind kind = OpKind::read;
  // It then counts only in a transaction that aborted.
  bool has_failed = false;
  bool is_insert = false;
  // Its elements follow those of the operations before it: a list's, or a scan's keys and values.
  std::uint32_t length = 0;
  Datum key;
  Datum value;
  // A scan has this in place of a key.
  Query* query = nullptr;
};

class JsonScanner;
// Gives `op`, whose kind is set, the value here. The items of an array that is read, or a scan's
// rows, go to `elements`.
void parse_value(JsonScanner& json, DraftOp& op, std::vector<Datum>& elements);

// Takes drafts to a builder, and warns of what the history would pass off as something else.
class DraftBuilder : public HistoryBuilder {
 public:
  // `t` is the builder's current transaction, and `elements` are the operation's own.
  void add_draft(TxnId t, const DraftOp& op, std::span<const Datum> elements);
  History finish(const Datum& other_initial, Source& source) &&;

 private:
  std::vector<Insert> inserts_;
};

// Text is borrowed from the input or from `kept`.
struct Drafts {
  struct Transaction {
    TransactionHeader header;
    std::size_t ops_end = 0;
  };
  std::vector<Transaction> transactions;
  // All of them, or all but the last.
  std::size_t closed = 0;
  std::vector<DraftOp> ops;
  std::vector<Datum> elements;
  KeptText kept;
  std::deque<Query> queries;

  // Makes a transaction of the operations since the last one.
  void close(const TransactionHeader& header) {
    open() = header;
    close();
  }
  // The same in two steps, for a header that is filled in where it stays.
  TransactionHeader& open() {
    transactions.resize(closed);
    return transactions.emplace_back().header;
  }
  void close() { transactions[closed++].ops_end = ops.size(); }
  // Whether this is about what the cache holds.
  bool is_full() const { return transactions.size() + ops.size() + elements.size() >= 2048; }
  // Leaves out operations that were never closed. Their lines count from `first_line`.
  void add_to(DraftBuilder& builder, const Deadline& deadline, std::uint32_t first_line = 0) const;
  void clear();
};

}  // namespace isoproof
