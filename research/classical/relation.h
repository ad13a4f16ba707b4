#pragma once

#include <cstdint>
#include <vector>

#include "model/history.h"

namespace isoproof::classical {

// A relation between transactions, as a matrix of bits.
class Relation {
 public:
  explicit Relation(std::size_t transactions)
      : size_(transactions), width_((transactions + 63) / 64), words_(size_ * width_) {}

  IdRange<TxnId> domain() const { return ids<TxnId>(size_); }
  bool has(TxnId a, TxnId b) const { return (words_[word(a, b)] >> index(b) % 64 & 1) != 0; }
  void add(TxnId a, TxnId b) { words_[word(a, b)] |= std::uint64_t{1} << index(b) % 64; }
  // Keeps a transitive relation transitive.
  void add_transitively(TxnId a, TxnId b);

  Relation operator|(const Relation& other) const;
  // A step of this relation, and then one of `next`.
  Relation then(const Relation& next) const;
  Relation transitive_closure() const;
  // For a transitive relation: whether it has no cycle.
  bool is_irreflexive() const;
  // The transactions on a shortest path, both ends included. There must be one.
  std::vector<TxnId> path(TxnId from, TxnId to) const;

 private:
  std::size_t word(TxnId a, TxnId b) const { return index(a) * width_ + index(b) / 64; }
  void merge_row(TxnId into, const Relation& other, TxnId from);

  std::size_t size_;
  std::size_t width_;
  std::vector<std::uint64_t> words_;
};

}  // namespace isoproof::classical
