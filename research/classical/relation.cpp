#include "research/classical/relation.h"

#include <algorithm>

namespace isoproof::classical {

void Relation::merge_row(TxnId into, const Relation& other, TxnId from) {
  for (std::size_t i = 0; i < width_; ++i) {
    words_[index(into) * width_ + i] |= other.words_[index(from) * width_ + i];
  }
}

void Relation::add_transitively(TxnId a, TxnId b) {
  if (has(a, b)) return;
  for (const TxnId t : domain()) {
    if (t != a && !has(t, a)) continue;
    add(t, b);
    merge_row(t, *this, b);
  }
}

Relation Relation::operator|(const Relation& other) const {
  Relation result = *this;
  for (const TxnId t : domain()) result.merge_row(t, other, t);
  return result;
}

Relation Relation::then(const Relation& next) const {
  Relation result(size_);
  for (const TxnId a : domain()) {
    for (const TxnId b : domain()) {
      if (has(a, b)) result.merge_row(a, next, b);
    }
  }
  return result;
}

Relation Relation::transitive_closure() const {
  Relation result = *this;
  for (const TxnId via : domain()) {
    for (const TxnId t : domain()) {
      if (result.has(t, via)) result.merge_row(t, result, via);
    }
  }
  return result;
}

bool Relation::is_irreflexive() const {
  for (const TxnId t : domain()) {
    if (has(t, t)) return false;
  }
  return true;
}

std::vector<TxnId> Relation::path(TxnId from, TxnId to) const {
  IdVector<TxnId, TxnId> next_step(size_, kNone<TxnId>);
  next_step[to] = to;
  std::vector<TxnId> queue{to};
  for (std::size_t head = 0; head < queue.size(); ++head) {
    for (const TxnId t : domain()) {
      if (next_step[t] != kNone<TxnId> || !has(t, queue[head])) continue;
      next_step[t] = queue[head];
      queue.push_back(t);
    }
  }
  std::vector<TxnId> result{from};
  while (result.back() != to) result.push_back(next_step[result.back()]);
  return result;
}

}  // namespace isoproof::classical
