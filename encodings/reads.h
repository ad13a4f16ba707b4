#pragma once

#include <unordered_map>

#include "encodings/encoding.h"

namespace isoproof {

// What tests ask of reads, in terms that hide whether the value was written once or many times.
class ReadEncoder {
 public:
  explicit ReadEncoder(Encoding& encoding) : encoding_(encoding) {}

  // Whether the operation has an interval of read states that starts at a write and ends at the
  // next. Only such operations may be passed to the functions below.
  bool reads_outside(OpId o) const {
    const Origin origin = encoding_.sources.origin(o);
    return origin == Origin::unique || origin == Origin::ambiguous;
  }

  // first(o) is no later than the parent of t.
  void has_source(TxnId t, OpId o);

  // The state at `point`, which is no later than the commit of t, is a read state of o.
  void reads_at(TxnId t, OpId o, PointId point, Rule rule = Rule::not_overwritten);

  // A point at or after first(o), and otherwise free.
  PointId source_point(TxnId t, OpId o);

  // Encodes the reads of repeated values, now that all that is asked of each is known.
  void finish(const Deadline& deadline);

 private:
  RepeatedRead& repeated(TxnId t, OpId o);
  std::vector<TxnId> candidates(const RepeatedRead& read) const;
  solver::Slice writers_of_value(OpId o);
  void encode_anchor(const RepeatedRead& read, RepeatedRead::Anchor anchor);
  void encode_options(RepeatedRead& read);

  Encoding& encoding_;
  std::unordered_map<OpId, std::size_t> places_;
  std::unordered_map<ValueId, solver::Slice> value_writers_;
};

}  // namespace isoproof
