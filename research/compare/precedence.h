// Relations between the few transactions of a sketch, and the lists of those that can be a
// history's session order or real-time order.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "research/compare/bounds.h"

namespace isoproof::compare {

// One bit for each transaction.
using TxnSet = unsigned;
// Where each transaction goes.
using Renaming = std::array<std::uint8_t, Bounds::kMaxTransactions>;

// A matrix of bits in one word.
class Precedence {
 public:
  void add(std::size_t a, std::size_t b) { bits_ |= std::uint64_t{1} << (a * 8 + b); }
  bool has(std::size_t a, std::size_t b) const { return (after(a) >> b & 1) != 0; }
  TxnSet after(std::size_t a) const { return bits_ >> a * 8 & 0xff; }
  TxnSet before(std::size_t b) const;

  bool empty() const { return bits_ == 0; }
  int pairs() const { return std::popcount(bits_); }
  bool includes(Precedence other) const { return (other.bits_ & ~bits_) == 0; }
  Precedence operator|(Precedence other) const {
    other.bits_ |= bits_;
    return other;
  }
  Precedence renamed(const Renaming& renaming) const;
  // Whether each of the transactions reaches every other.
  bool is_strongly_connected(std::size_t transactions) const;

  bool operator==(const Precedence&) const = default;
  bool operator<(Precedence other) const { return bits_ < other.bits_; }

 private:
  std::uint64_t bits_ = 0;
};

// Each list has the relations with fewer pairs first.

// Every way to deal the transactions into sequences, at most `sessions` of them.
std::vector<Precedence> session_orders(std::size_t transactions, std::size_t sessions);
// Every relation "ends before the other starts" that intervals can have.
std::vector<Precedence> interval_orders(std::size_t transactions);

}  // namespace isoproof::compare
