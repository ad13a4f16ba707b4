#include "checker/hints/serial_guess/commit_estimates.h"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

#include "checker/likely_order.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::guessing {
namespace {

using namespace tuning::serial_guess;

// In the order.
using Place = std::int32_t;
constexpr Place kNoPlace = std::numeric_limits<Place>::max();

double lifetime(const History& history, TxnId t) {
  if (!history.start(t) || !history.end(t) || history.commit_timestamp(t)) return 0;
  return static_cast<double>(*history.end(t)) - static_cast<double>(*history.start(t));
}

// Those that are known so far.
struct VersionPlaces {
  Place written = 0;
  Place first_read = kNoPlace;
  Place overwritten = kNoPlace;
};

// `leeway` is how far before the first sign of lateness a commit may lie.
IdVector<TxnId, Place> places(const History& history, std::span<const TxnId> order, double slow,
                              Place leeway) {
  IdVector<TxnId, Place> result(history.transaction_count());
  IdVector<ValueId, VersionPlaces> versions(history.value_count());
  IdVector<KeyId, ValueId> latest;
  for (const KeyId key : history.keys()) latest.push_back(history.initial(key));
  Place next_place = 0;
  for (const TxnId t : order) {
    Place place = next_place++;
    Place last_source = 0;
    Place first_reader = kNoPlace;
    Place first_overwriter = kNoPlace;
    for (const Operation& op : history.ops(t)) {
      const VersionPlaces& version = versions[op.value()];
      if (op.is_write()) {
        first_reader = std::min(first_reader, version.first_read);
      } else {
        last_source = std::max(last_source, version.written);
        first_overwriter = std::min(first_overwriter, version.overwritten);
      }
    }
    const Place bound = std::min(first_reader, first_overwriter);
    if (bound < place && lifetime(history, t) > slow)
      place = std::max(last_source, std::midpoint(std::max(last_source, bound - leeway), bound));
    result[t] = place = std::min(place, first_reader);

    for (const Operation& op : history.ops(t)) {
      VersionPlaces& version = versions[op.value()];
      if (op.is_read()) {
        version.first_read = std::min(version.first_read, place);
        continue;
      }
      version.written = place;
      if (place > versions[latest[op.key()]].written)
        versions[std::exchange(latest[op.key()], op.value())].overwritten = place;
    }
  }
  return result;
}

}  // namespace

std::vector<TxnId> allowing_for_slow_replies(const History& history, std::span<const TxnId> order) {
  if (order.empty()) return {};
  std::vector<double> sample;
  for (std::size_t i = 0; i < order.size(); i += order.size() / kSampleSize + 1)
    sample.push_back(lifetime(history, order[i]));
  std::ranges::sort(sample);
  const auto time_at = [&](TxnId t) {
    return static_cast<double>(last_heard(history, t).value_or(0));
  };
  const auto count = static_cast<double>(order.size());
  const double span = std::max(1.0, time_at(order.back()) - time_at(order.front()));
  const double clients = count * std::min(1.0, sample[sample.size() / 2] / span);
  if (clients < kManyClients) return {};

  const double slow = sample[sample.size() - 1 - sample.size() / kOneSlowIn];
  const IdVector<TxnId, Place> place =
      places(history, order, slow, static_cast<Place>(clients / 4));
  std::vector<TxnId> better(order.begin(), order.end());
  sort_by_key(better, [&](TxnId t) { return place[t]; });
  return better;
}

}  // namespace isoproof::guessing
