#include "solver/orders/nogoods.h"

#include <algorithm>

#include "solver/solver.h"

namespace isoproof::solver {

void Nogoods::add_stated() {
  std::vector<Precedence> open;
  for (; stated_ < problem_.forbiddens().size(); ++stated_) {
    open.clear();
    bool can_hold = true;
    for (const Precedence p : problem_.precedences(problem_.forbiddens()[stated_])) {
      can_hold = can_hold && p.later != kOrigin && p.later != p.earlier;
      const bool certain =
          p.earlier == kOrigin || (p.later == kEnd && !problem_.is_optional(p.earlier));
      if (!certain) open.push_back(p);
    }
    if (!can_hold) continue;
    const Premise premise{Premise::Kind::forbidden, static_cast<std::uint32_t>(stated_), {}};
    const auto last =
        std::ranges::max_element(open, {}, [&](Precedence p) { return problem_.when(p.earlier); });
    add(open, {&premise, 1}, open.empty() ? kOrigin : last->earlier);
  }
}

NogoodId Nogoods::add(std::span<const Precedence> precedences, std::span<const Premise> premises,
                      PointId watched, bool assumed) {
  // Only a refutation that assumes nothing may end the search.
  ISOPROOF_ASSERT(!assumed || !precedences.empty());
  if (assumed) premises = {};
  const NogoodId id =
      nogoods_.add({Slice::append(precedences_, precedences), Slice::append(premises_, premises),
                    first_watcher_[watched], assumed});
  first_watcher_[watched] = id;
  if (precedences.empty() && contradiction_ == kNone<NogoodId>) contradiction_ = id;
  return id;
}

NogoodId Nogoods::find_blocking(PointId point, const IdVector<PointId, std::uint32_t>& position,
                                NogoodId& passed) {
  NogoodId* link =
      passed == kNone<NogoodId> ? &first_watcher_[point] : &nogoods_[passed].next_watcher;
  while (*link != kNone<NogoodId>) {
    const NogoodId id = *link;
    if (id < forgotten_below_ && is_assumed(id)) {
      *link = nogoods_[id].next_watcher;
      continue;
    }
    bool broken = false;
    PointId still_open = kNone<PointId>;
    for (const auto& [earlier, later] : precedences(id)) {
      broken = position[later] < position[earlier];
      if (broken) break;
      if (earlier != point && position[earlier] == kLeftOut) still_open = earlier;
    }
    NogoodId& next = nogoods_[id].next_watcher;
    if (broken) {
      passed = id;
      link = &next;
    } else if (still_open == kNone<PointId>) {
      return id;
    } else {
      *link = next;
      next = first_watcher_[still_open];
      first_watcher_[still_open] = id;
    }
  }
  return kNone<NogoodId>;
}

}  // namespace isoproof::solver
