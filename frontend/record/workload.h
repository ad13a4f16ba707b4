// The transactions that clients attempt.
#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <random>
#include <string>
#include <unordered_map>
#include <vector>

namespace isoproof {

enum class Model : std::uint8_t { registers, lists, scans };

enum class Action : std::uint8_t {
  read,
  read_list,
  scan_keys,
  scan_values,
  // Whether or not the key has a row.
  write,
  append,
  // Of a key that never had a row.
  insert,
  // Where these two find no row, they turn out to be reads.
  update,
  remove,
};

struct Step {
  Action action;
  // For a scan, the first key or value of its range.
  std::uint64_t key;
  // What is stored. For a read, what came back: nothing if there was no row.
  std::optional<std::string> value = std::nullopt;
  // Of a scan: the end of its range, and the rows that came back.
  std::uint64_t last = 0;
  std::vector<std::vector<std::string>> rows = {};

  bool writes() const { return action >= Action::write; }
  bool is_scan() const { return action == Action::scan_keys || action == Action::scan_values; }
};

struct WorkloadOptions {
  std::uint64_t transactions = 2000;
  Model model = Model::registers;
  // With scans: inserts go to the same few keys, and not each to a new one.
  bool reuses_keys = false;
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
  bool has_written();

  // Reads of the keys that were written last, to show what a fault has left of them.
  std::vector<Step> audit(std::size_t most_keys);

 private:
  struct Slot {
    std::uint64_t key;
    unsigned appends = 0;
  };

  Step next_step();
  Step next_scan();
  Step next_change_of_row();
  std::string next_value() { return std::to_string(++values_used_); }

  WorkloadOptions options_;
  std::mutex mutex_;
  std::mt19937_64 random_;
  std::vector<Slot> slots_;
  std::uint64_t keys_used_ = 0;
  std::uint64_t values_used_ = 0;
  std::uint64_t handed_out_ = 0;
  // The number of the last transaction to write each key.
  std::unordered_map<std::uint64_t, std::uint64_t> last_written_;
};

}  // namespace isoproof
