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
  // The levels that it violates.
  std::vector<const Finding*> findings;

  // As in "Write skew (G2-item)".
  std::string title() const;
  // As in "2 transactions violate serializable".
  std::string caption() const;
  // The operations that matter or that a sentence speaks of, ascending.
  std::vector<OpId> telling_operations() const;
};

// All of them, told apart by their sentences too. Every level's first comes before any level's
// second, and the weakest levels lead, so the list can be cut short anywhere.
std::vector<Exhibit> exhibits_for_page(const Report& report);

// What --dot and --svg hold.
struct Gallery {
  std::vector<Exhibit> exhibits;
  // Why there is none, or how many are left out. Usually empty.
  std::string remark;
};
Gallery gallery_of(const Report& report);

// As in "write skew".
std::string anomaly_in_words(const Explanation& explanation);

// What ties a sentence to the things that it lights up, within one counterexample.
std::string mark(TxnId transaction);
std::string mark(OpId operation);
std::string dependency_mark(std::size_t place);

}  // namespace isoproof::picture
