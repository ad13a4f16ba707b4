// A guess at when a read took place, on the scale of the likely order. The search looks for a
// point's place near its likely time, and a stale read's place can be far before its commit.
#pragma once

#include "encodings/encoding.h"

namespace isoproof {

class ReadTimes {
 public:
  struct Span {
    std::uint32_t first;
    std::uint32_t last;
  };

  // The commit points must all be there.
  explicit ReadTimes(const Encoding& encoding);

  // When the key first holds the value that `o` read, from `earliest` on and up to t's commit.
  // If it does not, all of that time.
  Span of(TxnId t, OpId o, std::uint32_t earliest) const;

 private:
  struct Version {
    std::uint32_t when;
    // Only where values repeat.
    ValueId value;
  };

  const Encoding& encoding_;
  Groups<KeyId, Version> versions_;
};

}  // namespace isoproof
