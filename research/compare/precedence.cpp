#include "research/compare/precedence.h"

#include <algorithm>

namespace isoproof::compare {
namespace {

TxnSet everyone(std::size_t transactions) { return (TxnSet{1} << transactions) - 1; }

void add_all(Precedence& order, TxnSet earlier, TxnSet later) {
  for (; earlier != 0; earlier &= earlier - 1) {
    for (TxnSet rest = later; rest != 0; rest &= rest - 1) {
      order.add(std::countr_zero(earlier), std::countr_zero(rest));
    }
  }
}

// The open session takes any transaction next, and may close once it has the lowest one that was
// left when it opened. That fixes the order of the sessions, so each deal comes up once.
void deal(Precedence order, TxnSet session, TxnSet left, std::size_t spare_sessions,
          std::vector<Precedence>& result) {
  if (left == 0) result.push_back(order);
  if (left != 0 && spare_sessions > 0 && std::countr_zero(session) < std::countr_zero(left)) {
    deal(order, 0, left, spare_sessions - 1, result);
  }
  for (TxnSet rest = left; rest != 0; rest &= rest - 1) {
    const TxnSet next = rest & -rest;
    Precedence longer = order;
    add_all(longer, session, next);
    deal(longer, session | next, left & ~next, spare_sessions, result);
  }
}

// Some transactions start, then some end, and so on. Each order has exactly one such schedule.
void schedule(Precedence order, TxnSet waiting, TxnSet running, TxnSet ended,
              std::vector<Precedence>& result) {
  for (TxnSet starting = waiting; starting != 0; starting = (starting - 1) & waiting) {
    Precedence longer = order;
    add_all(longer, ended, starting);
    if (starting == waiting) {
      result.push_back(longer);
      continue;
    }
    const TxnSet active = running | starting;
    for (TxnSet ending = active; ending != 0; ending = (ending - 1) & active) {
      schedule(longer, waiting & ~starting, active & ~ending, ended | ending, result);
    }
  }
}

void sort_by_size(std::vector<Precedence>& orders) {
  std::ranges::sort(orders, [](Precedence a, Precedence b) {
    return a.pairs() != b.pairs() ? a.pairs() < b.pairs() : a < b;
  });
}

}  // namespace

TxnSet Precedence::before(std::size_t b) const {
  TxnSet result = 0;
  for (std::size_t a = 0; a < Bounds::kMaxTransactions; ++a) result |= TxnSet{has(a, b)} << a;
  return result;
}

Precedence Precedence::renamed(const Renaming& renaming) const {
  Precedence result;
  for (std::uint64_t rest = bits_; rest != 0; rest &= rest - 1) {
    const int bit = std::countr_zero(rest);
    result.add(renaming[bit / 8], renaming[bit % 8]);
  }
  return result;
}

bool Precedence::is_strongly_connected(std::size_t transactions) const {
  constexpr std::uint64_t kFirstColumn = 0x0101010101010101;
  std::uint64_t reaches = bits_;
  for (std::size_t via = 0; via < transactions; ++via) {
    reaches |= (reaches >> via & kFirstColumn) * (reaches >> via * 8 & 0xff);
  }
  const std::uint64_t all = (kFirstColumn >> (8 - transactions) * 8) * everyone(transactions);
  return transactions == 1 || reaches == all;
}

std::vector<Precedence> session_orders(std::size_t transactions, std::size_t sessions) {
  std::vector<Precedence> result;
  deal({}, 0, everyone(transactions), sessions - 1, result);
  sort_by_size(result);
  return result;
}

std::vector<Precedence> interval_orders(std::size_t transactions) {
  std::vector<Precedence> result;
  schedule({}, everyone(transactions), 0, 0, result);
  sort_by_size(result);
  return result;
}

}  // namespace isoproof::compare
