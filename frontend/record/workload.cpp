#include "frontend/record/workload.h"

#include <algorithm>

namespace isoproof {
namespace {

// A full list gives way to a new key, or reads would grow with the length of the run.
constexpr unsigned kLongestList = 32;

// Writes that lock their keys in one order cannot deadlock. PostgreSQL takes a second to notice a
// deadlock, so a run would otherwise spend nearly all of its time waiting.
void sort_writes_by_key(std::vector<Step>& steps) {
  std::vector<Step> writes;
  std::ranges::copy_if(steps, std::back_inserter(writes), &Step::writes);
  std::ranges::stable_sort(writes, {}, &Step::key);
  auto next = writes.begin();
  for (Step& step : steps) {
    if (step.writes()) step = *next++;
  }
}

}  // namespace

Workload::Workload(const WorkloadOptions& options) : options_(options), random_(options.seed) {
  if (options.model == Model::scans) return;
  while (keys_used_ < options.keys) slots_.push_back({keys_used_++});
}

// A range covers the latest rows and those to come, which other clients are about to insert. Keys
// and values start at 1.
Step Workload::next_scan() {
  const bool is_of_values = random_() % 2 == 0;
  const std::uint64_t width = options_.keys;
  const std::uint64_t latest = is_of_values           ? values_used_
                               : options_.reuses_keys ? width
                                                      : keys_used_;
  const std::uint64_t first = latest + 1 - std::min(latest, 1 + random_() % width);
  return {.action = is_of_values ? Action::scan_values : Action::scan_keys,
          .key = first,
          .last = first + width};
}

Step Workload::next_change_of_row() {
  if (options_.reuses_keys) keys_used_ = options_.keys;
  const bool inserts = keys_used_ == 0 || random_() % 2 == 0;
  if (inserts && !options_.reuses_keys) return {Action::insert, ++keys_used_, next_value()};
  const std::uint64_t key =
      keys_used_ - random_() % std::min<std::uint64_t>(options_.keys, keys_used_);
  if (inserts) return {Action::write, key, next_value()};
  return random_() % 2 == 0 ? Step{Action::update, key, next_value()} : Step{Action::remove, key};
}

Step Workload::next_step() {
  const auto reads = [&] { return std::bernoulli_distribution(options_.read_share)(random_); };
  if (options_.model == Model::scans) return reads() ? next_scan() : next_change_of_row();
  const bool is_list = options_.model == Model::lists;
  Slot& slot = slots_[random_() % slots_.size()];
  if (reads()) return {is_list ? Action::read_list : Action::read, slot.key};
  Step step{is_list ? Action::append : Action::write, slot.key, next_value()};
  if (is_list && ++slot.appends == kLongestList) slot = {keys_used_++};
  return step;
}

std::vector<Step> Workload::next_transaction() {
  const std::scoped_lock lock(mutex_);
  if (handed_out_ == options_.transactions) return {};
  ++handed_out_;
  const unsigned fewest = (options_.operations + 1) / 2;
  std::vector<Step> steps(fewest + random_() % (options_.operations - fewest + 1));
  for (Step& step : steps) {
    step = next_step();
    if (step.writes()) last_written_[step.key] = handed_out_;
  }
  sort_writes_by_key(steps);
  return steps;
}

bool Workload::exhausted() {
  const std::scoped_lock lock(mutex_);
  return handed_out_ == options_.transactions;
}

bool Workload::has_written() {
  const std::scoped_lock lock(mutex_);
  return !last_written_.empty();
}

std::vector<Step> Workload::audit(std::size_t most_keys) {
  const std::scoped_lock lock(mutex_);
  std::vector<std::pair<std::uint64_t, std::uint64_t>> latest_first;
  for (const auto& [key, transaction] : last_written_) latest_first.emplace_back(transaction, key);
  std::ranges::sort(latest_first, std::greater{});
  latest_first.resize(std::min(latest_first.size(), most_keys));
  std::vector<Step> reads;
  reads.reserve(latest_first.size());
  for (const auto& [transaction, key] : latest_first)
    reads.push_back({options_.model == Model::lists ? Action::read_list : Action::read, key});
  return reads;
}

}  // namespace isoproof
