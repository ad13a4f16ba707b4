#pragma once

#include "model/datum_store.h"
#include "model/query.h"

namespace isoproof {

enum class QueryId : std::uint32_t {};

// Owns many queries. A range of integers takes 24 bytes.
class QueryStore {
 public:
  QueryId add(const Query& query);
  Query operator[](QueryId id) const;
  std::size_t size() const { return starts_.size() - 1; }

 private:
  // `keys` and `in` start a list, whose members follow.
  enum class Part : std::uint8_t {
    table,
    from,
    to,
    prefix,
    min,
    max,
    keys,
    in,
    member,
    modulus,
    remainder,
    limit,
    reverse
  };
  enum class TermId : std::uint32_t {};

  void add(Part part, const Datum& datum = {}) {
    parts_.push_back(part);
    data_.add(datum);
  }

  IdVector<TermId, Part> parts_;
  DatumStore<TermId> data_;
  std::vector<std::uint32_t> starts_{0};
};

}  // namespace isoproof
