#include "checker/hints/annealing/smoothing.h"

#include <algorithm>

#include "support/tuning.h"

namespace isoproof::guessing {
namespace {

using namespace tuning::annealing;

// Some evidence of a moment: near that of `other`, or of the clock's zero, plus `offset`.
struct Spring {
  TxnId other;
  double offset;
  // The inverse of the variance.
  double weight;
};

Groups<TxnId, Spring> springs_of(const CommitTimes& moments) {
  const Sources& sources = moments.sources();
  const History& history = sources.history();
  IdVector<KeyId, double> versions(history.key_count(), 1);
  for (const OpId o : ids<OpId>(history.operation_count()))
    versions[history.op(o).key()] += sources.is_last_write(o) ? 1 : 0;
  const auto [first, last] = moments.span();
  return {history.transaction_count(), [&, first = first, last = last](const auto& emit) {
            for (const TxnId t : moments.transactions()) {
              // It is anywhere in its lifetime, with equal chance.
              // Far from the first time, a short one is lost in rounding.
              const double length =
                  std::max(1.0, moments.lifetime(t).last - moments.lifetime(t).first);
              emit(t, Spring{kNone<TxnId>, moments[t], 12 / (length * length)});
              for (const OpId o : history.op_ids(t)) {
                if (sources.origin(o) != Origin::unique) continue;
                // The age of the version that a read finds has an exponential distribution.
                const double age = (last - first) / versions[history.op(o).key()];
                const TxnId source = sources.source(o);
                if (source == kInitialState) {
                  emit(t, Spring{kNone<TxnId>, first + age, 1 / (age * age)});
                } else {
                  emit(t, Spring{source, age, 1 / (age * age)});
                  emit(source, Spring{t, -age, 1 / (age * age)});
                }
              }
            }
          }};
}

}  // namespace

void smooth(CommitTimes& moments, const Deadline& deadline) {
  const Groups<TxnId, Spring> springs = springs_of(moments);
  Pacer pacer(deadline);
  for (int round = 0; round < kSmoothingRounds; ++round) {
    for (const TxnId t : moments.transactions()) {
      pacer.tick(springs[t].size());
      double sum = 0;
      double weight = 0;
      for (const Spring& spring : springs[t]) {
        sum += spring.weight *
               (spring.offset + (spring.other == kNone<TxnId> ? 0 : moments[spring.other]));
        weight += spring.weight;
      }
      moments[t] = std::clamp(sum / weight, moments.lifetime(t).first, moments.lifetime(t).last);
    }
  }
}

}  // namespace isoproof::guessing
