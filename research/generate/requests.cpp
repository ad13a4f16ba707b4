#include "research/generate/requests.h"

#include <algorithm>
#include <cmath>

namespace isoproof::generating {
namespace {

// With --model scan: of the reads, of the scans, and of the writes.
constexpr double kScanShare = 0.5;
constexpr double kConditionShare = 0.5;
constexpr double kDeleteShare = 0.25;

std::size_t key_count(const GenerateOptions& options) {
  const double root = std::sqrt(static_cast<double>(options.transactions));
  return options.keys.value_or(static_cast<std::size_t>(3 * root));
}

}  // namespace

Workload::Workload(const GenerateOptions& options, Random& random)
    : options_(options),
      random_(random),
      slots_(key_count(options)),
      next_key_(std::ssize(slots_)) {
  if (options.skew == 0) return;
  double total = 0;
  for (std::size_t rank = 1; rank <= slots_.size(); ++rank) {
    total += std::pow(static_cast<double>(rank), -options.skew);
    cumulative_weights_.push_back(total);
  }
}

std::size_t Workload::pick_slot() {
  if (cumulative_weights_.empty()) return random_.below(slots_.size());
  const double point = random_.fraction() * cumulative_weights_.back();
  return std::ranges::lower_bound(cumulative_weights_, point) - cumulative_weights_.begin();
}

Request Workload::read_of(std::size_t slot) {
  std::shared_ptr<Record>& record = slots_[slot];
  if (!record) record = std::make_shared<Record>(Record{.key = static_cast<std::int64_t>(slot)});
  Request request{.record = record};
  if (record->last_planner == planned_) request.own_write = record->last_planned_write;
  return request;
}

void Workload::add_scan(std::size_t slot, std::vector<Request>& requests) {
  const std::size_t end = std::min<std::size_t>(slots_.size(), slot + options_.scan_width);
  ScanPart scan;
  if (random_.chance(kConditionShare)) scan.parity = static_cast<std::uint8_t>(random_.below(2));
  for (; slot < end; ++slot) {
    scan.keys_left = static_cast<std::uint32_t>(end - slot);
    requests.emplace_back(read_of(slot)).scan = scan;
  }
}

void Workload::add_request(std::size_t slot, std::vector<Request>& requests) {
  const bool reads = random_.chance(options_.read_share);
  if (reads && options_.scans && random_.chance(kScanShare)) return add_scan(slot, requests);
  Request& request = requests.emplace_back(read_of(slot));
  if (reads) return;
  std::shared_ptr<Record>& record = slots_[slot];
  record->last_planner = planned_;
  record->last_planned_write = static_cast<std::uint32_t>(requests.size() - 1);
  if (options_.scans && random_.chance(kDeleteShare)) return void(request.value = kDeleted);
  request.value = options_.values == 0 ? ++record->writes_planned
                                       : static_cast<Value>(1 + random_.below(options_.values));
  if (options_.lists && request.value == static_cast<Value>(options_.list_length)) {
    record = std::make_shared<Record>(Record{.key = fresh_key()});
  }
}

void Workload::plan(std::vector<Request>& requests) {
  ++planned_;
  requests.clear();
  const std::uint64_t count = options_.operations;
  const std::uint64_t hot_place = options_.hot_key ? random_.below(count) : count;
  for (std::uint32_t place = 0; place < count; ++place) {
    add_request(place == hot_place ? 0 : pick_slot(), requests);
  }
}

}  // namespace isoproof::generating
