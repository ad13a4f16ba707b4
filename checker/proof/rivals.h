// Every writer of a repeated value belongs to a counterexample, though most are mere rivals, which
// real time rules out. Knowing which spares clauses whose number is quadratic and which no proof
// needs.
#pragma once

#include <vector>

#include "encodings/encoding.h"

namespace isoproof::proving {

class Rivals {
 public:
  explicit Rivals(const Encoding& encoding);

  // The source started after the reader ended.
  bool is_too_late(const RepeatedRead& read, TxnId source) const;
  // A writer of another value that ran wholly between the source and the reader, or kNone.
  TxnId overwriter(const RepeatedRead& read, TxnId source) const;

  // Whether both are rivals, and a third ran wholly between them and so orders them already.
  bool is_implied(TxnId earlier, TxnId later) const;

 private:
  // Whether real time obliges `later` to follow `earlier`.
  bool precedes(TxnId earlier, TxnId later) const;
  // Of the candidates that precede `t` and are bound by real time, the last to start, or kNone.
  TxnId latest_before(TxnId t, const std::vector<TxnId>& candidates) const;

  const Encoding& encoding_;
  // For each repeated read, the overwriter that rules out the most.
  IdVector<OpId, TxnId> overwriters_;
  // For each rival, the latest transaction that precedes it. For the others, kNone.
  IdVector<TxnId, TxnId> predecessors_;
  IdVector<TxnId, bool> is_rival_;
};

}  // namespace isoproof::proving
