#pragma once

#include <unordered_map>

#include "encodings/encoding.h"
#include "encodings/real_time_bounds.h"

namespace isoproof {

// If the read takes the option, the writer does not come between its source and the anchor.
void forbid_hiding(Encoding& encoding, const RepeatedRead& read, RepeatedRead::Option option,
                   PointId writer, PointId anchor);

// What tests ask of reads, in terms that hide whether the value was written once or many times.
class ReadEncoder {
 public:
  ReadEncoder(Encoding& encoding, const Shortcuts& shortcuts)
      : encoding_(encoding), shortcuts_(shortcuts) {}

  // Whether the operation has an interval of read states that starts at a write and ends at the
  // next. Only such operations may be passed to the functions below.
  bool reads_outside(OpId o) const {
    return encoding_.sources.has_one_source(o) || encoding_.sources.origin(o) == Origin::ambiguous;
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
  static constexpr std::uint32_t kNoPlace = 0xffffffffU;

  RepeatedRead& repeated(TxnId t, OpId o);
  std::int64_t misfit(const RepeatedRead& read, PointId source) const;
  std::vector<PointId> candidates(RepeatedRead& read) const;
  solver::Slice writers_of_value(OpId o);
  solver::Slice possible_writers(RepeatedRead& read);
  Lifetime lifetime(TxnId t) const {
    return Lifetime::of(encoding_.history, encoding_.demands.of(t), t);
  }
  TimedWriters timed(std::span<const PointId> writers) const;
  void encode_anchor(RepeatedRead& read, RepeatedRead::Anchor anchor);
  void encode_options(RepeatedRead& read);

  Encoding& encoding_;
  Shortcuts shortcuts_;
  // Of each read in Encoding::repeated_reads.
  IdVector<OpId, std::uint32_t> places_;
  std::unordered_map<ValueId, solver::Slice> value_writers_;
  // Ascending, and so in their likely order.
  Groups<KeyId, PointId> key_writers_;
  std::unordered_map<KeyId, TimedWriters> timed_key_writers_;
  std::unordered_map<ValueId, TimedWriters> timed_value_writers_;
  std::vector<PointId> possible_;
};

}  // namespace isoproof
