#include "research/compare/dependency_counts.h"

#include <algorithm>
#include <bitset>
#include <numeric>
#include <random>
#include <string>

#include "evidence/check.h"
#include "kernel/replay.h"
#include "model/history_builder.h"

namespace isoproof {
namespace {

// A transaction's place in the execution, from 0.
enum class Place : std::uint32_t {};
using Predecessors = Groups<Place, Place>;

// Counting is quadratic. Up to this many transactions it is exact, and beyond, a sample keeps the
// work the same.
constexpr std::size_t kExactTransactions = 100'000;
// How many transactions' dependants one pass follows.
constexpr std::size_t kBatch = 512;

// Each writer of a key needs an edge from the previous one only, and so does each site's
// transaction. `site_count` is 0 to leave the sites out.
Predecessors direct_dependencies(const History& history, const Execution& execution,
                                 const IdVector<OpId, ReadStates>& states, std::size_t site_count) {
  const auto produce = [&](const auto& emit) {
    IdVector<KeyId, Place> last_writer(history.key_count(), kNone<Place>);
    std::vector<Place> last_at_site(site_count, kNone<Place>);
    for (const Place place : ids<Place>(execution.order.size())) {
      const auto succeed = [&](Place& last) {
        if (last != kNone<Place> && last != place) emit(place, last);
        last = place;
      };
      const TxnId t = execution.order[index(place)];
      for (const OpId o : history.op_ids(t)) {
        if (history.op(o).is_write()) succeed(last_writer[history.op(o).key()]);
        if (!states[o].empty() && states[o].first > 0) emit(place, Place{states[o].first - 1});
      }
      if (site_count > 0) succeed(last_at_site[index(history.session(t)) % site_count]);
    }
  };
  return {execution.order.size(), produce};
}

std::vector<double> count_ancestors(const Predecessors& predecessors, std::size_t size,
                                    std::size_t stride, const Deadline& deadline) {
  std::vector<double> counts(size);
  std::vector<std::bitset<kBatch>> reached(size);
  Pacer pacer(deadline);
  for (std::size_t first = stride / 2; first < size; first += kBatch * stride) {
    for (std::size_t place = first; place < size; ++place) {
      pacer.tick();
      std::bitset<kBatch>& own = reached[place].reset();
      for (const Place earlier : predecessors[id_at<Place>(place)]) {
        if (index(earlier) >= first) own |= reached[index(earlier)];
      }
      counts[place] += static_cast<double>(own.count() * stride);
      const std::size_t offset = place - first;
      if (offset % stride == 0 && offset / stride < kBatch) own.set(offset / stride);
    }
  }
  return counts;
}

Execution in_file_order(const History& history) {
  Execution execution;
  for (const TxnId t : history.transactions()) {
    if (history.status(t) == Status::committed) execution.order.push_back(t);
  }
  return execution;
}

}  // namespace

DependencyCounts count_dependencies(const History& history, const Execution& execution,
                                    std::size_t sites, const Deadline& deadline) {
  const std::size_t size = execution.order.size();
  const std::size_t exact_work = kExactTransactions * kExactTransactions;
  const std::size_t stride = std::max<std::size_t>(1, (size * size + exact_work - 1) / exact_work);
  const IdVector<OpId, ReadStates> states = read_states(history, execution);
  const auto count = [&](std::size_t site_count) {
    return count_ancestors(direct_dependencies(history, execution, states, site_count), size,
                           stride, deadline);
  };
  const std::size_t sessions = history.session_count();
  return {count(0), count(sites == 0 ? sessions : std::min(sites, sessions)), stride};
}

OrderedHistory order_for_counting(const History& history, const Deadline& deadline) {
  for (const Level level : {Level::strong_session_snapshot_isolation,
                            Level::parallel_snapshot_isolation, Level::read_committed}) {
    const Result result = check(history, Guarantee{{level}}, {.deadline = deadline});
    if (result.verdict == Verdict::unknown) throw Stopped(result.reason);
    if (result.verdict == Verdict::holds) return {result.witness->parts.front().execution, level};
  }
  return {in_file_order(history)};
}

History simulate_sites(const SiteWorkload& workload, std::uint64_t seed, const Deadline& deadline) {
  // The engine's output is standard, and the distributions' is not.
  std::mt19937_64 random(seed);
  HistoryBuilder builder;
  IdVector<KeyId, Datum> store;
  std::uint64_t values = 0;
  const auto any_key = [&] {
    const KeyId key = builder.key(Datum::of_unsigned(random() % workload.keys));
    if (index(key) == store.size()) store.add(Datum::null());
    return key;
  };
  Pacer pacer(deadline);
  for (std::uint64_t t = 0; t < workload.transactions; ++t) {
    pacer.tick();
    const std::string site = "site" + std::to_string(random() % workload.sites + 1);
    builder.begin({.session = site});
    for (std::uint64_t i = 0; i < workload.reads + workload.writes; ++i) {
      const KeyId key = any_key();
      if (i < workload.reads) builder.read(key, store[key]);
      if (i >= workload.reads) builder.write(key, store[key] = Datum::of_unsigned(++values));
    }
  }
  return std::move(builder).finish();
}

DependencyCounts simulate_dependencies(const SiteWorkload& workload, std::uint64_t seed,
                                       std::uint64_t runs, const Deadline& deadline) {
  DependencyCounts mean{std::vector<double>(workload.transactions),
                        std::vector<double>(workload.transactions)};
  const auto add_share = [&](double sum, double count) {
    return sum + count / static_cast<double>(runs);
  };
  for (std::uint64_t run = 0; run < runs; ++run) {
    deadline.check();
    const History history = simulate_sites(workload, seed + run, deadline);
    const DependencyCounts counts =
        count_dependencies(history, in_file_order(history), 0, deadline);
    std::ranges::transform(mean.pl_2_plus, counts.pl_2_plus, mean.pl_2_plus.begin(), add_share);
    std::ranges::transform(mean.per_site_si, counts.per_site_si, mean.per_site_si.begin(),
                           add_share);
    mean.stride = counts.stride;
  }
  return mean;
}

std::optional<double> MeanCounts::ratio() const {
  return pl_2_plus > 0 ? std::optional(per_site_si / pl_2_plus) : std::nullopt;
}

MeanCounts mean_counts(const DependencyCounts& counts, std::size_t begin, std::size_t end) {
  const auto mean = [&](const std::vector<double>& series) {
    const double sum = std::accumulate(series.data() + begin, series.data() + end, 0.0);
    return begin == end ? 0.0 : sum / static_cast<double>(end - begin);
  };
  return {end, mean(counts.pl_2_plus), mean(counts.per_site_si)};
}

}  // namespace isoproof
