// An open read starts at the latest write of its value, and only ever moves to earlier ones. So
// last(o) is as great as it can be, and a fault can only be mended by moving the read whose
// first(p) is too great, or one that leads to an unseen writer. Most faults name one such read, and
// then no guess is needed. Only a path of several reads makes the search branch.
#include "kernel/replay/choices.h"

#include <algorithm>

#include "kernel/replay/tests.h"

namespace isoproof::replaying {
namespace {

class Search {
 public:
  Search(Timeline& timeline, const AssignedTests& assigned, const Deadline& deadline)
      : timeline_(timeline), assigned_(assigned), deadline_(deadline) {}

  std::optional<TestFailure> run() {
    for (;; deadline_.check()) {
      std::vector<TestFailure> faults = run_tests(timeline_, assigned_, deadline_);
      if (faults.empty()) return std::nullopt;
      for (TestFailure& fault : faults) {
        std::erase_if(fault.remedies, [&](ReadLimit remedy) { return !timeline_.allows(remedy); });
      }
      if (!faults.back().remedies.empty()) {
        for (const TestFailure& fault : faults) mend(fault.remedies);
      } else if (!backtrack()) {
        return std::move(faults.back());
      }
    }
  }

 private:
  struct Alternative {
    std::size_t trail_size;
    ReadLimit remedy;
  };

  void mend(std::span<const ReadLimit> remedies) {
    for (std::size_t i = remedies.size() - 1; i > 0; --i) {
      untried_.push_back({trail_.size(), remedies[i]});
    }
    trail_.push_back(timeline_.lower(remedies.front()));
  }

  bool backtrack() {
    if (untried_.empty()) return false;
    const Alternative next = untried_.back();
    untried_.pop_back();
    for (; trail_.size() > next.trail_size; trail_.pop_back()) timeline_.restore(trail_.back());
    trail_.push_back(timeline_.lower(next.remedy));
    return true;
  }

  Timeline& timeline_;
  const AssignedTests& assigned_;
  const Deadline& deadline_;
  std::vector<ReadLimit> trail_;
  std::vector<Alternative> untried_;
};

}  // namespace

std::optional<TestFailure> pass_with_some_choice(Timeline& timeline, const AssignedTests& assigned,
                                                 const Deadline& deadline) {
  if (timeline.has_repeats()) {
    // A transaction that needs no read states does best to read from no one.
    for (const TxnId t : timeline.history().transactions()) {
      if (timeline.pos(t) != 0 && !assigned.preread(t)) timeline.choose_later_writers(t);
    }
  }
  return Search(timeline, assigned, deadline).run();
}

}  // namespace isoproof::replaying
