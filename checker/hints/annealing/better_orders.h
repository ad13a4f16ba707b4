// Ever better guesses at the order of commits, for histories whose file order and clocks say too
// little. The exact search is quick once it starts near an execution.
#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "checker/subject.h"
#include "support/resumable.h"

namespace isoproof::guessing {

// The levels of a survey share one, from any thread.
class BetterOrders {
 public:
  BetterOrders(const Subject& subject, const Deadline& deadline)
      : subject_(subject), deadline_(deadline) {}

  // Each takes longer than the last. Empty once the work is no longer in proportion to the history.
  Resumable<std::span<const TxnId>> get(std::size_t number);

 private:
  Resumable<bool> find_all();

  const Subject& subject_;
  const Deadline deadline_;
  std::mutex mutex_;
  std::deque<std::vector<TxnId>> found_;
  Resumable<bool> finding_ = find_all();
  bool is_done_ = false;
};

}  // namespace isoproof::guessing
