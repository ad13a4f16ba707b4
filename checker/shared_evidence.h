#pragma once

#include <optional>
#include <vector>

#include "checker/decider.h"
#include "checker/shrinker.h"

namespace isoproof {

// Settles guarantees on one history, one by one, and reuses earlier evidence where it can.
class SharedEvidence {
 public:
  SharedEvidence(const History& history, const CheckOptions& options)
      : history_(history), options_(options) {}

  // Leaves the verdict unknown if the effort is not enough, and gives a reason too if the time or
  // the memory is not.
  void settle(Result& result, solver::Effort effort);

  // Finishes a shrinking that was cut short, and looks for a shorter counterexample and as many
  // more as were asked for. The result's verdict stands even if the time or the memory runs out.
  void complete_counterexamples(Result& result);

 private:
  void report(const Result& result, std::string_view phase) const;
  const Decider& decider(Statistics& statistics);
  Shrinker shrinker(Result& result, const CheckOptions& options);

  void decide(Result& result, solver::Effort effort);
  void record_violation(Result& result, std::vector<TxnId> violating, Suspects suspects);
  void shorten(Result& result, const Shrinker& tool);
  bool borrow_witness(Result& result);
  bool borrow_counterexample(Result& result);
  bool try_stronger(Result& result);

  // An execution, or one for each session, that was found for some guarantee.
  struct Candidate {
    Guarantee guarantee;
    std::shared_ptr<const Witness> witness;
  };

  const History& history_;
  const CheckOptions& options_;
  std::optional<Decider> decider_;
  std::optional<SubHistories> parts_;
  std::vector<Candidate> candidates_;
  // Those found so far, at any level.
  std::vector<std::vector<TxnId>> counterexamples_;
  std::vector<Guarantee> tried_;
  std::vector<Guarantee> shortened_;
  bool others_wait_ = false;
};

// Whether every witness of the first is one of the second.
bool serves(const Guarantee& stronger, const Guarantee& weaker);

// Throws InternalError if the witness fails its replay.
void confirm(const History& history, const Guarantee& guarantee, const Witness& witness,
             const Deadline& deadline);

}  // namespace isoproof
