#include "frontend/record/workload.h"

#include <algorithm>

namespace isoproof {
namespace {

// A full list gives way to a new key, or reads would grow with the length of the run.
constexpr unsigned kLongestList = 32;

bool is_write(const Step& step) { return step.value.has_value(); }

// Writes that lock their keys in one order cannot deadlock. PostgreSQL takes a second to notice a
// deadlock, so a run would otherwise spend nearly all of its time waiting.
void sort_writes_by_key(std::vector<Step>& steps) {
  std::vector<Step> writes;
  std::ranges::copy_if(steps, std::back_inserter(writes), is_write);
  std::ranges::stable_sort(writes, {}, &Step::key);
  auto next = writes.begin();
  for (Step& step : steps) {
    if (is_write(step)) step = *next++;
  }
}

}  // namespace

Workload::Workload(const WorkloadOptions& options) : options_(options), random_(options.seed) {
  while (keys_used_ < options.keys) slots_.push_back({keys_used_++});
}

Step Workload::next_step() {
  Slot& slot = slots_[random_() % slots_.size()];
  if (std::bernoulli_distribution(options_.read_share)(random_)) {
    return {options_.lists ? OpKind::read_list : OpKind::read, slot.key};
  }
  Step step{options_.lists ? OpKind::append : OpKind::write, slot.key,
            std::to_string(++values_used_)};
  if (options_.lists && ++slot.appends == kLongestList) slot = {keys_used_++};
  return step;
}

std::vector<Step> Workload::next_transaction() {
  const std::scoped_lock lock(mutex_);
  if (handed_out_ == options_.transactions) return {};
  ++handed_out_;
  const unsigned fewest = (options_.operations + 1) / 2;
  std::vector<Step> steps(fewest + random_() % (options_.operations - fewest + 1));
  for (Step& step : steps) step = next_step();
  sort_writes_by_key(steps);
  return steps;
}

bool Workload::exhausted() {
  const std::scoped_lock lock(mutex_);
  return handed_out_ == options_.transactions;
}

}  // namespace isoproof
