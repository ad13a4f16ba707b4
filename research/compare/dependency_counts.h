// The paper's scalability experiment: how many transactions each one depends on.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/execution.h"
#include "support/deadline.h"

namespace isoproof {

// For each transaction, in the order of the execution.
struct DependencyCounts {
  // All that it reaches through "reads from" and "an earlier writer of a key that I write".
  std::vector<double> pl_2_plus;
  // The same, and through "an earlier transaction at my site".
  std::vector<double> per_site_si;
  // Above 1, only every so-manyth transaction was followed, and the counts are estimates.
  std::size_t stride = 1;
};

// Sessions are dealt to the sites in turn. With no sites, each session is one. Throws Stopped.
DependencyCounts count_dependencies(const History& history, const Execution& execution,
                                    std::size_t sites, const Deadline& deadline = {});

struct OrderedHistory {
  Execution execution;
  // The level that it witnesses. Unset for the order of the file.
  std::optional<Level> level;
};

// The execution that fits a system with snapshots at each site as well as any. Throws Stopped.
OrderedHistory order_for_counting(const History& history, const Deadline& deadline = {});

// The defaults are the paper's.
struct SiteWorkload {
  std::uint64_t transactions = 10000;
  std::uint64_t sites = 3;
  std::uint64_t reads = 3;
  std::uint64_t writes = 3;
  std::uint64_t keys = 10000;
};

// Transactions run one at a time, each at a random site, whose name is its session. They draw their
// keys uniformly, and read the latest values.
History simulate_sites(const SiteWorkload& workload, std::uint64_t seed,
                       const Deadline& deadline = {});

// The mean counts of several simulated runs, with consecutive seeds. Throws Stopped.
DependencyCounts simulate_dependencies(const SiteWorkload& workload, std::uint64_t seed,
                                       std::uint64_t runs, const Deadline& deadline = {});

// The mean counts over a stretch of the run, up to but without `end`.
struct MeanCounts {
  std::size_t end;
  double pl_2_plus;
  double per_site_si;

  // How many times fewer PL-2+ has. Unset where it has none.
  std::optional<double> ratio() const;
};
MeanCounts mean_counts(const DependencyCounts& counts, std::size_t begin, std::size_t end);

}  // namespace isoproof
