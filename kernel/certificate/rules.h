#pragma once

#include "kernel/certificate/line.h"
#include "kernel/certificate/reads.h"

namespace isoproof::certifying {

// Whether the step's rule, applied as the step says, forbids every execution that has such a line.
// Throws Stopped.
bool breaks_rule(const History& history, const TestsAsked& asked, Reads& reads,
                 const Certificate::Step& step, const Line& line, const Deadline& deadline);

// The rules, as they apply to the execution that one proof supposes.
class RuleBook {
 public:
  // Only `steps` may be asked about.
  RuleBook(const History& history, const Guarantee& guarantee, TxnId session_of,
           std::span<const Certificate::Rivals> rivals, std::span<const Certificate::Step> steps,
           const Deadline& deadline);

  const History& history() const { return history_; }
  // What is wrong with the proof's execution or its rivals, if anything is.
  const std::optional<std::string>& flaw() const { return flaw_; }
  bool forbids(const Certificate::Step& step, const Line& line) {
    return breaks_rule(history_, asked_, reads_, step, line, deadline_);
  }

 private:
  const History& history_;
  const Deadline& deadline_;
  TestsAsked asked_;
  Reads reads_;
  std::optional<std::string> flaw_;
};

}  // namespace isoproof::certifying
