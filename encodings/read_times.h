// A guess at when a read took place, on the scale of the likely order. The search looks for a
// point's place near its likely time, and a stale read's place can be far before its commit.
#pragma once

#include <optional>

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
  Span of(TxnId t, OpId o, std::uint32_t earliest);

 private:
  struct Version {
    std::uint32_t when;
    ValueId value;
  };

  template <typename Visit>
  void for_each_version(const Visit& visit) const;
  // From the write of a value that `read` accepts to the key's next write, for the first such
  // version that is there at `from` or later.
  std::optional<Span> search(const Operation& read, bool is_repeated, std::uint32_t from);

  const Encoding& encoding_;
  // Of each value's last version, which spares most reads a search.
  IdVector<ValueId, Span> lifetimes_;
  std::optional<Groups<KeyId, Version>> versions_;
};

}  // namespace isoproof
