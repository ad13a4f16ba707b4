// Which tests each transaction must pass in one execution.
#pragma once

#include <bit>
#include <span>

#include "model/history.h"
#include "model/level.h"

namespace isoproof::replaying {

class LevelSet {
 public:
  void add(Level level) { bits_ |= bit(level); }
  void remove(Level level) { bits_ &= ~bit(level); }
  bool has(Level level) const { return (bits_ & bit(level)) != 0; }
  bool empty() const { return bits_ == 0; }
  // The first in the table of levels.
  Level front() const { return static_cast<Level>(std::countr_zero(bits_)); }

 private:
  static std::uint64_t bit(Level level) { return std::uint64_t{1} << static_cast<unsigned>(level); }
  std::uint64_t bits_ = 0;
};

class AssignedTests {
 public:
  // Tests the transactions of `sessions`, or of all sessions if there are none.
  AssignedTests(const History& history, const Guarantee& guarantee,
                std::span<const SessionId> sessions);

  // The guarantee's parts, without `mixed`. Their rules about everyone bind untested sessions too.
  LevelSet parts() const { return parts_; }

  // Empty for a transaction of an untested session.
  LevelSet tests(TxnId t) const {
    if (!tested_.empty() && !tested_[history_.session(t)]) return {};
    LevelSet tests = parts_;
    if (const std::optional<Level> own = history_.level(t); mixed_ && own) tests.add(*own);
    return tests;
  }

  // A level that asks for preread(t), if any does.
  std::optional<Level> preread(TxnId t) const {
    LevelSet asking = tests(t);
    asking.remove(Level::read_uncommitted);
    asking.remove(Level::strong_session_read_uncommitted);
    asking.remove(Level::strong_read_uncommitted);
    return asking.empty() ? preread_for_everyone_ : asking.front();
  }

 private:
  const History& history_;
  LevelSet parts_;
  bool mixed_;
  std::optional<Level> preread_for_everyone_;
  IdVector<SessionId, bool> tested_;
};

}  // namespace isoproof::replaying
