#include "encodings/refine.h"

#include <algorithm>

#include "encodings/dependencies.h"
#include "encodings/visibility.h"

namespace isoproof {
namespace {

// The latest write of the read's value before `point`.
TxnId latest_candidate(const Encoding& encoding, const solver::Order& order,
                       const RepeatedRead& read, PointId point) {
  TxnId latest = kNone<TxnId>;
  encoding.sources.for_each_candidate(read.reader, read.read, [&](TxnId writer) {
    if (order.holds({encoding.commit(writer), point}) &&
        (latest == kNone<TxnId> ||
         order.holds({encoding.commit(latest), encoding.commit(writer)}))) {
      latest = writer;
    }
  });
  return latest;
}

// Each anchor of a read finds some write of its value. They must all find the chosen one.
void make_anchors_agree(Encoding& encoding, const solver::Order& order) {
  for (const RepeatedRead& read : encoding.repeated_reads) {
    const RepeatedRead::Option* option = chosen_option(read, order);
    if (option == nullptr || !order.has(encoding.commit(read.reader))) continue;
    for (const RepeatedRead::Anchor& anchor : read.anchors) {
      if (!anchor.latest) continue;
      const TxnId found = latest_candidate(encoding, order, read, anchor.point);
      if (found == option->writer) continue;
      encoding.problem.forbid({{option->point, solver::kEnd},
                               {encoding.commit(option->writer), encoding.commit(found)},
                               {encoding.commit(found), anchor.point},
                               {anchor.point, solver::kEnd}},
                              because(Rule::not_overwritten, read.read));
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
  for (const RepeatedRead& read : encoding.repeated_reads) {
    if (!order.has(encoding.commit(read.reader))) continue;
    if (read.options.empty()) {
      execution.choices.push_back(
          {read.read, latest_candidate(encoding, order, read, read.anchors.front().point)});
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
