// The transactions that clients attempt.
#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "model/history.h"

namespace isoproof {

struct Step {
  OpKind kind;
  std::uint64_t key;
  // What a write or an append stores. For a read, what came back: nothing if there was no row.
  std::optional<std::string> value;
};

struct WorkloadOptions {
  std::uint64_t transactions = 2000;
  bool lists = false;
  // How many are in use at a time. Few keys make many conflicts.
  unsigned keys = 8;
  // The most in one transaction.
  unsigned operations = 4;
  double read_share = 0.5;
  std::uint64_t seed = 1;
};

// No value is written twice. Any thread may use it.
class Workload {
 public:
  explicit Workload(const WorkloadOptions& options);

  // Empty once all have been handed out.
  std::vector<Step> next_transaction();
  bool exhausted();

 private:
  struct Slot {
    std::uint64_t key;
    unsigned appends = 0;
  };

  Step next_step();

  WorkloadOptions options_;
  std::mutex mutex_;
  std::mt19937_64 random_;
  std::vector<Slot> slots_;
  std::uint64_t keys_used_ = 0;
  std::uint64_t values_used_ = 0;
  std::uint64_t handed_out_ = 0;
};

}  // namespace isoproof
