// Chooses the counterexamples to show, each once however many levels it violates.
#pragma once

#include <string>
#include <vector>

#include "frontend/report/report.h"

namespace isoproof::picture {

// Of one counterexample, no more are drawn.
inline constexpr std::size_t kMostTransactions = 500;

struct Exhibit {
  const Counterexample* counterexample;
  const Explanation* explanation;
  // The levels that it violates, the weakest first.
  std::vector<const Finding*> findings;

  // As in "Write skew (G2-item)".
  std::string title() const;
  // As in "2 transactions violate serializable".
  std::string caption() const;
  // The members that are no culprits.
  std::size_t rival_count() const;
  // The culprit with the failing read, or else the last one.
  TxnId focus(const History& history) const;
  // The culprits' operations that matter or that a sentence speaks of, ascending.
  std::vector<OpId> telling_operations(const History& history) const;
};

// All of them, told apart by their sentences too. Every level's first comes before any level's
// second, and the weakest levels lead, so the list can be cut short anywhere. In a survey, the one
// with the fewest culprits comes before all.
std::vector<Exhibit> exhibits_for_page(const Report& report);

// What --dot and --svg hold.
struct Gallery {
  std::vector<Exhibit> exhibits;
  // Why there is none, or how many are left out. Usually empty.
  std::string remark;
};
Gallery gallery_of(const Report& report);

// As in "write skew" and "G-single".
std::string anomaly_in_words(const Explanation& explanation);

// The value or list that it read or wrote.
std::string value_of(const History& history, const Operation& operation);

// What ties a sentence to the things that it lights up, within one counterexample.
std::string mark(TxnId transaction);
std::string mark(OpId operation);
std::string dependency_mark(std::size_t place);

}  // namespace isoproof::picture
