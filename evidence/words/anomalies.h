// The anomalies that have names. docs/anomalies.md shows an example of each.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace isoproof::telling {

enum class Anomaly : std::uint8_t {
  // One read is wrong in any order.
  aborted_read,
  intermediate_read,
  garbage_read,
  future_read,
  ignores_own_write,
  duplicate_element,
  torn_append,
  impossible_read,
  row_outside_query,
  missing_row,
  // Cycles without a missed write.
  incompatible_order,
  write_cycle,
  circular_information_flow,
  reads_from_own_future,
  lost_append,
  // One missed write.
  non_repeatable_read,
  backward_read_in_transaction,
  phantom,
  fractured_read,
  lost_update,
  causality_violation,
  read_skew,
  // Two missed writes.
  write_skew,
  predicate_write_skew,
  long_fork,
  read_only_anomaly,
  // Sessions and real time.
  misses_own_write,
  non_monotonic_read,
  value_comes_back,
  writes_seen_out_of_order,
  reply_before_post,
  sessions_disagree,
  store_buffering,
  stale_read,
  lost_element,
  causal_reverse,
  // There is no proof to name. Other proofs are named by their cycles: see cycle.h.
  no_valid_order,
};

struct AnomalyInfo {
  std::string_view name;
  // It applies where the proof needs neither session order nor real time.
  std::string_view adya_code;
  std::string_view summary;
};

// In the order of the enum.
std::span<const AnomalyInfo> anomaly_table();
const AnomalyInfo& describe(Anomaly anomaly);

}  // namespace isoproof::telling
