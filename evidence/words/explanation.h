// A counterexample, told so that a person can follow it. Ids are those of the whole history, and
// all text has been through printable().
#pragma once

#include <string>
#include <vector>

#include "checker/result.h"
#include "evidence/shrinking/rivals.h"
#include "evidence/words/wording.h"
#include "support/deadline.h"

namespace isoproof {

// An arrow of the dependency graph.
struct Dependency {
  enum class Kind : std::uint8_t { write_read, write_write, read_write, session, real_time };
  // Either may be kInitialState.
  TxnId from;
  TxnId to;
  Kind kind;
  // kNone for session order and real time.
  KeyId key = kNone<KeyId>;
  // True if it holds in one case of the argument only.
  bool conditional = false;
};

struct Sentence {
  std::string text;
  // How many cases ("Suppose ...") enclose it.
  unsigned depth = 0;
  // What it speaks of, for highlighting.
  std::vector<TxnId> transactions;
  std::vector<OpId> operations;
  // Places in Explanation::dependencies.
  std::vector<std::size_t> dependencies;
};

struct Explanation {
  // As in "write-skew".
  std::string anomaly;
  // As in "G2-item". Empty where Adya has no code.
  std::string adya_code;
  // What this kind of anomaly is, in one sentence.
  std::string summary;
  // The last one states the contradiction.
  std::vector<Sentence> sentences;
  std::vector<Dependency> dependencies;
  // Ascending. The members that the argument names one by one. The others are in `rivals`.
  std::vector<TxnId> culprits;
  // None is empty, and none has a culprit. A writer may be the rival of several reads.
  std::vector<RivalGroup> rivals;
  // The read that the argument finds no explanation for, or its last one. kNone if it has no read.
  OpId failing_read = kNone<OpId>;
};

struct ExplainOptions {
  Deadline deadline;
  // Of arguments, routes, lists and names.
  Length length = Length::abridged;
};

// As in "aborted", or "overwritten before the read began".
std::string_view to_string(RivalGroup::Reason reason);

// Tells the argument that confirmed the counterexample. For one that has none yet, it looks for one
// until the deadline, and then falls back to a general name. It never throws Stopped.
Explanation explain(const SubHistories& parts, const Guarantee& guarantee,
                    const Counterexample& counterexample, const ExplainOptions& options = {});
inline Explanation explain(const History& history, const Guarantee& guarantee,
                           const Counterexample& counterexample,
                           const ExplainOptions& options = {}) {
  return explain(SubHistories(history), guarantee, counterexample, options);
}

}  // namespace isoproof
