#include "encodings/lemmas/refine.h"

#include <algorithm>
#include <unordered_map>

#include "encodings/lemmas/dependency_graph.h"
#include "encodings/lemmas/visibility.h"
#include "encodings/read_states.h"

namespace isoproof {
namespace {

// Finds the latest write of a read's value before a point.
class LatestWrites {
 public:
  LatestWrites(const Encoding& encoding, const solver::Order& order)
      : encoding_(encoding), order_(order) {}

  TxnId before(const RepeatedRead& read, PointId point) {
    const auto [entry, is_new] = positions_.try_emplace(read.writers.first);
    std::vector<std::uint32_t>& positions = entry->second;
    if (is_new) {
      for (const PointId writer : encoding_.problem.sources(read.writers)) {
        positions.push_back(order_.position[writer]);
      }
      std::ranges::sort(positions);
    }
    const auto next = std::ranges::lower_bound(positions, order_.position[point]);
    return encoding_.writer_at(order_.points[*std::prev(next)]);
  }

 private:
  const Encoding& encoding_;
  const solver::Order& order_;
  // Of each value's writers, ascending.
  std::unordered_map<std::uint32_t, std::vector<std::uint32_t>> positions_;
};

// Each anchor of a read finds some write of its value. They must all find the chosen one.
void make_anchors_agree(Encoding& encoding, const solver::Order& order) {
  LatestWrites latest(encoding, order);
  for (const RepeatedRead& read : encoding.repeated_reads) {
    const RepeatedRead::Option* option = chosen_option(read, order);
    if (option == nullptr || !order.has(encoding.commit(read.reader))) continue;
    for (const RepeatedRead::Anchor& anchor : read.anchors) {
      if (!anchor.latest) continue;
      const TxnId found = latest.before(read, anchor.point);
      if (found != option->writer)
        forbid_hiding(encoding, read, *option, encoding.commit(found), anchor.point);
    }
  }
}

}  // namespace

Execution decode(const Encoding& encoding, const solver::Order& order) {
  Execution execution;
  execution.order.reserve(encoding.transactions.size());
  for (const PointId point : order.points) {
    const PointInfo& info = encoding.points[point];
    if (info.role == Role::commit) execution.order.push_back(info.transaction);
  }
  LatestWrites latest(encoding, order);
  for (const RepeatedRead& read : encoding.repeated_reads) {
    if (!order.has(encoding.commit(read.reader))) continue;
    if (read.options.empty()) {
      execution.choices.push_back({read.read, latest.before(read, read.anchors.front().point)});
    } else if (const RepeatedRead::Option* option = chosen_option(read, order)) {
      execution.choices.push_back({read.read, option->writer});
    }
  }
  return execution;
}

std::size_t refine(Encoding& encoding, const solver::Order& order, const Execution& execution,
                   const Deadline& deadline) {
  const std::size_t known = encoding.problem.constraint_count();
  make_anchors_agree(encoding, order);
  if (encoding.demands.anywhere().has_any(kVisibility)) {
    require_visibility(encoding, order, execution, deadline);
  }
  return encoding.problem.constraint_count() - known;
}

}  // namespace isoproof
