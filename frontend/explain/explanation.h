// A counterexample, told so that a person can follow it. Ids are those of the whole history, and
// all text has been through printable().
#pragma once

#include <string>
#include <vector>

#include "checker/result.h"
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
};

// Never throws Stopped: out of time, it falls back to a general name and a short account.
Explanation explain(const History& history, const Guarantee& guarantee,
                    const Counterexample& counterexample, const Deadline& deadline = {});

}  // namespace isoproof
