// Seeded histories from simulated stores. The same settings always give the same history.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/history.h"
#include "model/level.h"
#include "support/deadline.h"

namespace isoproof {

struct GenerateOptions {
  // The history satisfies this level, unless an anomaly is planted.
  Level level = Level::strict_serializable;
  // Aborted, unknown and planted ones included.
  std::uint64_t transactions = 1000;
  std::uint64_t seed = 1;

  bool lists = false;
  // Registers that are also scanned and deleted.
  bool scans = false;
  // The keys in a scan's range.
  std::uint64_t scan_width = 8;
  std::uint64_t sessions = 20;
  std::uint64_t operations = 8;
  // By default three times the square root of `transactions`, which keeps a weak store's anomalies
  // likely at every size.
  std::optional<std::uint64_t> keys;
  // Zipf's exponent. 0 is uniform.
  double skew = 0;
  // One operation of every transaction is on the first key.
  bool hot_key = false;
  double read_share = 0.5;
  // Registers take their values from 1 to this. With 0, no value repeats.
  std::uint64_t values = 0;
  // A list key gives way to a fresh one after this many appends.
  std::uint64_t list_length = 32;

  double abort_share = 0;
  double unknown_share = 0;
  // How many commits a read may fall behind, where the level allows it. By default none for the
  // serializable and snapshot isolation levels, and twice `sessions` for the others.
  std::optional<std::uint64_t> lag;
  // Empty, or one of plantable_anomalies().
  std::string anomaly;

  // Lists one session after another, instead of all by the time of completion.
  bool by_session = false;
  bool omit_sessions = false;
  bool omit_times = false;
  bool commit_timestamps = false;
};

std::vector<std::string_view> plantable_anomalies();

// Both throw Stopped, or an InputError for settings that make no sense.
History generate_history(const GenerateOptions& options, const Deadline& deadline = {});
// Streams the same history in the native format. It stops early if `out` fails.
void write_generated_history(const GenerateOptions& options, std::ostream& out,
                             const Deadline& deadline = {});

}  // namespace isoproof
