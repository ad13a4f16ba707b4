// Transactions that have been parsed but not yet given to a HistoryBuilder.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "frontend/formats/text/scanner.h"
#include "model/history_builder.h"

namespace isoproof {

struct DraftOp {
  OpKind kind = OpKind::read;
  // It then counts only in a transaction that aborted.
  bool has_failed = false;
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

// `elements` are the operation's own.
void add_operation(HistoryBuilder& builder, const DraftOp& op, std::span<const Datum> elements);

// Text is borrowed from the input or from `kept`.
struct Drafts {
  struct Transaction {
    TransactionHeader header;
    std::size_t ops_end;
  };
  std::vector<Transaction> transactions;
  std::vector<DraftOp> ops;
  std::vector<Datum> elements;
  KeptText kept;
  std::deque<Query> queries;
  // The share of the input that has been parsed, with these.
  double progress = 0;

  // Makes a transaction of the operations since the last one.
  void close(const TransactionHeader& header) { transactions.push_back({header, ops.size()}); }
  // Whether this is a good amount to hand from one core's cache to another's.
  bool is_full() const { return transactions.size() + ops.size() + elements.size() >= 2048; }
  // Leaves out operations that were never closed.
  void add_to(HistoryBuilder& builder, const Deadline& deadline) const;
  void clear();
};

// Calls `parse` on empty drafts until it returns false, and `build` on each in turn. A long input
// is parsed on a second thread meanwhile. The error thrown is the first in the order of the input.
void parse_and_build(const std::function<bool(Drafts&)>& parse,
                     const std::function<void(const Drafts&)>& build);

}  // namespace isoproof
