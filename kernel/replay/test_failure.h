// Why a transaction fails a test.
#pragma once

#include <string>
#include <vector>

#include "kernel/replay/timeline.h"

namespace isoproof::replaying {

// Why one transaction must come after another, or read from its state or a later one.
enum class Tie : std::uint8_t {
  parent,
  write_conflict,
  session,
  real_time,
  reads_from,
  depends_on,
};

struct TestFailure {
  enum class Kind : std::uint8_t {
    no_read_states,     // of `op`
    list_out_of_order,  // read by `op`
    comes_too_early,    // before `other`
    misses,             // last(op) < pos(other)
    incomplete,         // last(op) < first(other_op), where a complete state is needed
    goes_back,          // last(op) < first(other_op), which is the earlier operation
    writes_too_early,   // pos(transaction) <= first(other_op)
  };
  Kind kind;
  TxnId transaction = kNone<TxnId>;
  Level level{};
  OpId op = kNone<OpId>;
  OpId other_op = kNone<OpId>;
  TxnId other = kNone<TxnId>;
  Tie tie{};
  // Unless one of these reads takes an earlier write of its value, the fault stays, whichever other
  // reads do.
  std::vector<ReadLimit> remedies;
};

// A printable sentence. The timeline's choices must be those under which the fault was found.
std::string describe(const TestFailure& fault, Timeline& timeline);

std::string describe(const History& history, OpId op);

}  // namespace isoproof::replaying
