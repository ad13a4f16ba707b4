// What clients ask for.
#pragma once

#include <memory>
#include <vector>

#include "research/generate/generate.h"
#include "research/generate/store.h"

namespace isoproof::generating {

class Workload {
 public:
  Workload(const GenerateOptions& options, Random& random);

  // Replaces `requests` with those of a new transaction.
  void plan(std::vector<Request>& requests);
  // A key that no planned transaction touches.
  std::int64_t fresh_key() { return next_key_++; }

 private:
  std::size_t pick_slot();
  Request read_of(std::size_t slot);
  void add_scan(std::size_t slot, std::vector<Request>& requests);
  void add_request(std::size_t slot, std::vector<Request>& requests);

  const GenerateOptions& options_;
  Random& random_;
  // The keys in use, the most popular first. A record is made when it is first picked.
  std::vector<std::shared_ptr<Record>> slots_;
  // Empty for uniform keys.
  std::vector<double> cumulative_weights_;
  std::int64_t next_key_;
  std::uint64_t planned_ = 0;
};

}  // namespace isoproof::generating
