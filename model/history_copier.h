#pragma once

#include <vector>

#include "model/history_builder.h"
#include "support/deadline.h"

namespace isoproof {

TransactionHeader header_of(const History& history, TxnId t);

// Makes a history from pieces of another. A subclass says what changes on the way.
class HistoryCopier {
 public:
  explicit HistoryCopier(const History& original) : original_(original) {}
  virtual ~HistoryCopier() = default;

  HistoryBuilder& builder() { return builder_; }
  // An absent read is copied as it is, for a builder that takes them as given.
  void copy(OpId o);
  // Scans get their absent reads anew. Each end is moved by `later_ends`.
  History copy_whole(const Deadline& deadline, Time later_ends = 0) &&;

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
