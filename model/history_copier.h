#pragma once

#include <vector>

#include "model/history_builder.h"

namespace isoproof {

TransactionHeader header_of(const History& history, TxnId t);

// Makes a history from pieces of another. A subclass says what changes on the way.
class HistoryCopier {
 public:
  explicit HistoryCopier(const History& original) : original_(original) {}
  virtual ~HistoryCopier() = default;

  void reserve(std::size_t transactions, std::size_t operations) {
    builder_.reserve(transactions, operations);
  }
  void begin(const TransactionHeader& header) { builder_.begin(header); }
  void copy(const Operation& op);
  History finish() && { return std::move(builder_).finish(); }

 protected:
  // Ids are the original's.
  virtual Datum key(KeyId k) const { return original_.datum(k); }
  virtual Datum value(ValueId v) const { return original_.datum(v); }
  virtual Datum initial(KeyId k) const { return value(original_.initial(k)); }
  // Whether the lists that were read still have the element.
  virtual bool keeps(ValueId /*element*/) const { return true; }

 private:
  KeyId copy(KeyId k);

  const History& original_;
  HistoryBuilder builder_;
  std::vector<Datum> elements_;
};

}  // namespace isoproof
