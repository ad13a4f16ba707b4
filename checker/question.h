// What every method is given, and what it answers.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "checker/check_options.h"
#include "checker/subject.h"
#include "checker/suspects.h"
#include "support/resumable.h"

namespace isoproof {

namespace guessing {
class BetterOrders;
}  // namespace guessing

// Does the guarantee hold on the subject? What it points to must outlive the answer.
struct Question {
  const Subject* subject;
  Guarantee guarantee;
  const CheckOptions* options;
  Statistics* statistics;
  Deadline deadline = options->deadline;
  solver::Effort effort = solver::Effort::unbounded;
  // If not, a refutation is not worth checking, and the answer is "unknown".
  bool wants_refutation = true;

  // These are for the methods that solve an encoding.
  solver::MakeSolver solver = solver_of(options->engine);
  // Where the search starts, if not from the likely order.
  std::span<const TxnId> order = {};
  bool shares_its_thread = true;
  // Null outside a survey.
  guessing::BetterOrders* better_orders = nullptr;

  const History& history() const { return subject->history(); }
  std::span<const TxnId> first_order() const {
    return order.empty() ? subject->likely_order() : order;
  }
};

struct Refutation {
  // What has checked it. None shares any logic with the searches.
  enum class Judge : std::uint8_t { kernel, plain_z3, definition };

  // Ascending. Their sub-history violates the guarantee. Empty for the whole history.
  std::vector<TxnId> transactions;
  Suspects suspects;
  Judge judge = Judge::kernel;

  // From the ids of a part to those of its whole.
  void take_to_whole(const SubHistory& part);
};

struct Decision {
  // "Violated" has been checked. "Holds" has yet to be replayed, unless `is_replayed`.
  Verdict verdict = Verdict::unknown;
  Method method = Method::orders;
  Witness witness = {};
  bool is_replayed = false;
  // Where the verdict is "unknown", it may still have suspects.
  Refutation refutation = {};

  static Decision holds(Method method, Execution execution,
                        std::span<const SessionId> sessions = {});
  static Decision violated(Method method, Suspects suspects,
                           Refutation::Judge judge = Refutation::Judge::kernel);
};

// A method at work. It throws Stopped.
using Deciding = Resumable<Decision>;
using Decide = std::function<Deciding(Question)>;

// Puts the question to a part of its subject, and answers with the ids of the whole.
Deciding decide_part(Question question, SubHistory part, Decide decide);

// Tries to refute the guarantee on the sub-history of these transactions, given in ascending order.
Deciding refute_part(Question question, std::vector<TxnId> transactions, Decide decide);

// Shares its time evenly among them, until one has a verdict or all have given up.
Deciding first_to_decide(std::vector<Deciding> rivals);

// Takes the kernel's word on a refutation.
bool is_accepted(const std::optional<std::string>& flaw, Statistics& statistics);

}  // namespace isoproof
