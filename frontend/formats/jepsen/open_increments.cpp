#include "frontend/formats/jepsen/open_increments.h"

#include <algorithm>

namespace isoproof::jepsen {

void OpenIncrements::note_values(const Steps& steps) {
  for (const Step& step : steps.steps) {
    if (step.value.kind != Datum::Kind::integer) continue;
    Counter& counter = counters_[to_json(step.key)];
    const auto value = static_cast<std::int64_t>(step.value.bits());
    counter.least = std::min(counter.least, value);
    counter.greatest = std::max(counter.greatest, value);
    if (step.is_write()) counter.returned.insert(value);
  }
}

std::vector<OpenIncrements::Open> OpenIncrements::settle(const Datum& initial, bool is_excerpt) && {
  std::ranges::stable_sort(open_, {}, [](const Open& open) { return open.start.value_or(0); });
  for (Open& open : open_) {
    const Datum key = open.steps.steps[0].key;
    open.steps.steps.clear();
    Counter& counter = counters_[to_json(key)];
    std::int64_t before = counter.last_given.value_or(
        is_excerpt ? counter.least : static_cast<std::int64_t>(initial.bits()));
    while (before < counter.greatest && counter.returned.contains(before + 1)) ++before;
    counter.last_given = before;
    if (before >= counter.greatest) continue;
    counter.last_given = before + 1;
    open.steps.steps = {{Step::Kind::expect, key, Datum::of(before)},
                        {Step::Kind::write, key, Datum::of(before + 1)}};
  }
  return std::move(open_);
}

}  // namespace isoproof::jepsen
