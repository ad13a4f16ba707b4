#include "checker/hints/repair/repair_search.h"

#include "checker/hints/repair/repairs.h"
#include "support/tuning.h"

namespace isoproof::guessing {
namespace {

using namespace tuning::repair;

class RepairSearch {
 public:
  RepairSearch(const Sources& sources, std::span<const TxnId> order, Demands demands)
      : sources_(sources),
        history_(sources.history()),
        demands_(demands),
        line_(sources, order),
        included_(history_.transaction_count()),
        views_(sources, demands, line_, included_),
        repairs_(sources, demands, line_, included_, views_) {
    include_committed(0);
  }

  Resumable<std::optional<Execution>> run(const Deadline& deadline) {
    Pacer pacer(deadline);
    while (views_.next() < line_.size()) {
      pacer.tick(history_.ops(line_[views_.next()]).size() + 1);
      const std::optional<LeastViews::Obstacle> obstacle = views_.run_next();
      if (views_.next() > furthest_) {
        furthest_ = views_.next();
        failures_ = restarts_ = 0;
      }
      if (!obstacle) continue;
      co_await give_way();
      deadline.check();
      if (is_behind_schedule()) co_return std::nullopt;
      if (++failures_ > kRepairsBeforeRestart * (4 + restarts_) / 4) {
        restart();
      } else if (!get_around(*obstacle)) {
        co_return std::nullopt;
      }
    }
    co_return views_.execution();
  }

 private:
  // A search that will fail mostly stalls at once, and should not keep a core from the others.
  bool is_behind_schedule() const {
    const double share =
        kShareInAdvance + static_cast<double>(furthest_) / static_cast<double>(line_.size());
    return static_cast<double>(views_.work() + repairs_.work() + work_) >
           share * kWorkPerOperation * static_cast<double>(history_.operation_count());
  }

  // False if no order can help.
  bool get_around(const LeastViews::Obstacle& obstacle) {
    const TxnId t = line_[views_.next()];
    if (obstacle.read == kNone<OpId>) return fetch(line_.previous_in_session(t), t);
    if (sources_.origin(obstacle.read) == Origin::impossible) return set_included(t, false);
    if (sources_.origin(obstacle.read) == Origin::unique &&
        sources_.source(obstacle.read) != kInitialState) {
      const TxnId source = sources_.source(obstacle.read);
      if (!included_[source]) return set_included(source, true);
      if (line_.position(source) > views_.next()) return fetch(source, t);
    }
    if (obstacle.missed != kInitialState && !views_.has_prefix_views() &&
        !views_.pasts().is_in_band(line_.position(obstacle.missed), views_.next())) {
      return views_.widen_band();
    }
    if (const std::optional<Repair> repair = repairs_.draw(obstacle)) {
      apply(*repair);
    } else {
      restart();
    }
    return true;
  }

  // `needed` must go before `t`, whatever the clocks say.
  bool fetch(TxnId needed, TxnId t) {
    const CandidateOrder::Ties ties{.sessions = demands_.has(Demand::commit_after_session),
                                    .real_time = false};
    return swap(t, needed) || line_.pull(needed, t, ties) || set_included(t, false);
  }

  void apply(const Repair& repair) {
    switch (repair.kind) {
      case Repair::Kind::swap:
        swap(repair.first, repair.second);
        break;
      case Repair::Kind::avoid:
        views_.rewind(line_.position(repair.first));
        views_.avoid(repair.read, repair.second);
        if (repair.instead == kNone<TxnId>) break;
        set_included(repair.instead, true);
        if (line_.position(repair.instead) > line_.position(repair.first))
          swap(repair.first, repair.instead);
        break;
      case Repair::Kind::include:
      case Repair::Kind::exclude:
        set_included(repair.first, repair.kind == Repair::Kind::include);
        break;
    }
  }

  bool swap(TxnId earlier, TxnId later) {
    views_.rewind(line_.position(earlier));
    work_ += kWorkPerPlace * (line_.position(later) - line_.position(earlier));
    const bool is_plausible = line_.may_swap(earlier, later);
    const CandidateOrder::Ties ties{
        .sessions = is_plausible || demands_.has(Demand::commit_after_session),
        .real_time = is_plausible};
    return random_() % 2 == 0 ? line_.pull(later, earlier, ties) : line_.push(earlier, later, ties);
  }

  bool set_included(TxnId t, bool included) {
    if (history_.status(t) != Status::unknown) return false;
    views_.rewind(line_.position(t));
    included_[t] = included;
    return true;
  }

  void restart() {
    failures_ = 0;
    const Position undone = kPlacesUndone
                            << random_() % (1 + std::min(++restarts_, kMostDoublings));
    const Position first = std::min(views_.next(), furthest_ - std::min(furthest_, undone));
    views_.rewind(first);
    line_.restore(first);
    views_.forget_avoided(first);
    repairs_.forget_tries();
    include_committed(first);
    work_ += kWorkPerPlace * (line_.size() - first);
  }

  void include_committed(Position first) {
    for (Position p = first; p < line_.size(); ++p)
      included_[line_[p]] = history_.status(line_[p]) == Status::committed;
  }

  const Sources& sources_;
  const History& history_;
  Demands demands_;
  CandidateOrder line_;
  IdVector<TxnId, bool> included_;
  LeastViews views_;
  Repairs repairs_;
  std::minstd_rand random_;
  std::uint64_t work_ = 0;

  Position furthest_ = 0;
  // Since it last got further.
  std::size_t failures_ = 0;
  std::size_t restarts_ = 0;
};

}  // namespace

bool can_repair(const Sources& sources, const Guarantee& guarantee) {
  using enum Demand;
  constexpr Demands kKnown{preread, commit_after_session, sees_sources, sees_dependencies,
                           sees_causal_past};
  const Demands demands = demands_of(guarantee);
  return !sources.has_lists() && !guarantee.has(Level::mixed) &&
         ((demands.has_any(kVisibility) && kKnown.has_all(demands)) ||
          guarantee.parts == std::vector{Level::sequential} ||
          guarantee.parts == std::vector{Level::prefix});
}

Resumable<std::optional<Execution>> repair(const Sources& sources, std::span<const TxnId> order,
                                           const Guarantee& guarantee, Deadline deadline) {
  Demands demands = demands_of(guarantee);
  if (demands.has(Demand::state_after_session)) demands |= {Demand::commit_after_session};
  RepairSearch search(sources, order, demands);
  auto searching = search.run(deadline);
  co_return co_await searching;
}

}  // namespace isoproof::guessing
