// Turns an ordering problem into clauses for the search in cdcl.h, and its model into an order.
#include <algorithm>
#include <queue>

#include "solver/clauses/cdcl.h"
#include "solver/clauses/distance_limits.h"
#include "support/groups.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::clauses;

// An optional point that writes nothing mostly stands for a choice, and meets only three others.
// There are thousands, so they stay out of the closure. Instead there is a clause for each way
// through one (vertex elimination; Rankooh and Rintanen, 2022).
std::vector<PointId> points_of_closure(const Problem& problem) {
  IdVector<PointId, bool> is_busy(problem.point_count(), false);
  for (const Write& write : problem.writes()) is_busy[write.writer] = true;
  for (const Before& edge : problem.befores()) is_busy[edge.earlier] = true;
  for (const OneOf& constraint : problem.one_ofs()) is_busy[constraint.at] = true;
  for (const Forbidden& constraint : problem.forbiddens()) {
    for (const auto [earlier, later] : problem.precedences(constraint))
      is_busy[earlier] = is_busy[earlier] || later != kEnd;
  }
  std::vector<PointId> points;
  for (const PointId point : problem.points()) {
    if (point != kOrigin && (is_busy[point] || !problem.is_optional(point)))
      points.push_back(point);
  }
  return points;
}

class ClauseSolver : public Solver {
 public:
  ClauseSolver(const Setting& setting, bool keeps_near)
      : setting_(setting),
        problem_(setting.problem),
        keeps_near_(keeps_near),
        neighbours_(problem_.point_count()) {}

  Resumable<Outcome> solve(Effort /*effort*/) override {
    if (!search_) {
      std::vector<PointId> points = points_of_closure(problem_);
      if (points.size() > kMostRows) co_return GaveUp{};
      if (keeps_near_) leashes_.emplace(problem_, points);
      const std::span<const PointId> ticks =
          leashes_ ? leashes_->ticks() : std::span<const PointId>();
      points.insert(points.end(), ticks.begin(), ticks.end());
      point_count_ = problem_.point_count() + ticks.size();
      search_.emplace(points, point_count_, setting_.counters);
      for (std::size_t i = 1; i < ticks.size(); ++i)
        search_->add_axiom(literal({ticks[i - 1], ticks[i]}));
      add_all_but_forbiddens();
    }
    search_->restart();
    while (forbiddens_ < problem_.forbiddens().size()) {
      forbid(problem_.precedences(problem_.forbiddens()[forbiddens_]),
             {Kind::forbidden, forbiddens_});
      if (++forbiddens_ % kClausesBetweenPauses != 0) continue;
      co_await give_way();
      setting_.deadline.check();
    }
    if (leashes_) assume_leashes();
    for (;;) {
      const Cdcl::Result result = search_->run();
      if (result == Cdcl::Result::solved) co_return order();
      if (result == Cdcl::Result::refuted && leashes_) co_return GaveUp{};
      if (result == Cdcl::Result::assumptions_fail) {
        std::vector<Precedence> failed;
        for (const Literal each : search_->failed_assumptions())
          failed.push_back(search_->meanings()[each]);
        if (!leashes_->loosen(failed)) co_return GaveUp{};
        assume_leashes();
      }
      if (result == Cdcl::Result::refuted)
        co_return search_->proof().write(setting_, search_->meanings());
      if (search_->proof().size_in_words() > kLongestProof) co_return GaveUp{};
      co_await give_way();
      setting_.deadline.check();
    }
  }

 private:
  using Step = ResolutionProof::Step;
  using Kind = Step::Kind;

  void assume_leashes() {
    std::vector<Literal> assumptions;
    for (const Precedence leash : leashes_->all()) assumptions.push_back(literal(leash));
    search_->assume(std::move(assumptions));
  }

  std::uint32_t when(PointId point) const {
    return index(point) < problem_.point_count() ? problem_.when(point) : leashes_->when(point);
  }

  void add_all_but_forbiddens() {
    for (const PointId point : problem_.points()) {
      if (point != kOrigin && point != kEnd && !problem_.is_optional(point))
        search_->add_axiom(literal({point, kEnd}));
    }
    std::uint32_t place = 0;
    for (const auto& [earlier, later, reason] : problem_.befores())
      forbid({{{later, later == earlier ? kEnd : earlier}}}, {Kind::before, place++});
    const Groups<CellId, PointId> writers(problem_.cell_count(), [&](const auto& emit) {
      for (const Write& write : problem_.writes()) emit(write.cell, write.writer);
    });
    place = 0;
    for (const auto& [cell, from, to, reason] : problem_.untoucheds()) {
      for (const PointId writer : writers[cell])
        forbid({{{from, writer}, {writer, to}}}, {Kind::untouched, place, writer});
      ++place;
    }
    place = 0;
    for (const OneOf& constraint : problem_.one_ofs()) {
      ISOPROOF_ASSERT(constraint.sources.count == 1);
      for (const PointId writer : writers[constraint.cell])
        forbid(hiding(problem_, constraint, writer), {Kind::one_of, place, writer});
      ++place;
    }
  }

  void forbid(std::span<const Precedence> nogood, Step origin) {
    const auto cannot_hold = [](Precedence p) {
      return p.later == kOrigin || p.later == p.earlier;
    };
    if (std::ranges::any_of(nogood, cannot_hold)) return;
    clause_.clear();
    bool is_met = false;
    problem_.for_each_comparison(nogood, [&](Precedence p) {
      if (is_met) return;
      clause_.push_back(~literal(p));
      is_met = search_->is_true(clause_.back());
    });
    sort_unique(clause_);
    const auto are_opposite = [](Literal a, Literal b) { return a == ~b; };
    if (!is_met && std::ranges::adjacent_find(clause_, are_opposite) == clause_.end())
      search_->add_clause(clause_, search_->proof().add(origin));
  }

  Literal new_literal(Precedence p) {
    // Of two with one time, the later to be added is a step towards the other.
    const auto likely = [&](PointId point) { return std::pair(when(point), ~index(point)); };
    if (likely(p.earlier) < likely(p.later)) return search_->add_variable(p);
    return ~search_->add_variable({p.later, p.earlier});
  }

  Literal literal(Precedence p) {
    Closure& closure = search_->closure();
    if (closure.has(p.earlier) && closure.has(p.later))
      return closure.literal(p) != kNone<Literal> ? closure.literal(p) : new_literal(p);
    if (closure.has(p.later) || (!closure.has(p.earlier) && p.earlier > p.later))
      return ~literal({p.later, p.earlier});
    // The later point is the one to be eliminated first.
    std::vector<Literal>& known = neighbours_[p.later];
    for (const Literal into : known) {
      if (search_->meanings()[into].earlier == p.earlier) return into;
    }
    const Literal added = new_literal(p);
    for (const Literal other : known) {
      const Literal across = literal({p.earlier, search_->meanings()[other].earlier});
      for (std::vector clause : {std::vector{~added, other, across}, {added, ~other, ~across}})
        search_->add_clause(clause, search_->proof().add(clause));
    }
    known.push_back(added);
    return added;
  }

  // Sorts the points by the true literals, and otherwise by their likely times.
  Order order() const {
    const Meanings& meanings = search_->meanings();
    IdVector<PointId, std::uint32_t> waits(point_count_, 0);
    const Groups<PointId, PointId> successors(point_count_, [&](const auto& emit) {
      for (const Literal each : ids<Literal>(meanings.size())) {
        if (search_->is_true(each)) emit(meanings[each].earlier, meanings[each].later);
      }
    });
    for (const PointId point : ids<PointId>(point_count_)) {
      for (const PointId later : successors[point]) ++waits[later];
    }
    using Entry = std::pair<std::uint32_t, PointId>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> free;
    for (const PointId point : ids<PointId>(point_count_)) {
      if (waits[point] == 0) free.emplace(when(point), point);
    }
    Order result{{}, IdVector<PointId, std::uint32_t>(problem_.point_count(), kLeftOut)};
    while (!result.has(kEnd)) {
      const PointId point = free.top().second;
      free.pop();
      for (const PointId later : successors[point]) {
        if (--waits[later] == 0) free.emplace(when(later), later);
      }
      if (index(point) >= problem_.point_count()) continue;
      result.position[point] = static_cast<std::uint32_t>(result.points.size());
      result.points.push_back(point);
    }
    return result;
  }

  const Setting setting_;
  const Problem& problem_;
  const bool keeps_near_;
  std::optional<Leashes> leashes_;
  // With the ticks.
  std::size_t point_count_ = 0;
  std::optional<Cdcl> search_;
  // For a point outside the closure, the literals that put another before it.
  IdVector<PointId, std::vector<Literal>> neighbours_;
  std::uint32_t forbiddens_ = 0;
  std::vector<Literal> clause_;
};

}  // namespace

std::unique_ptr<Solver> make_clause_solver(const Setting& setting) {
  return std::make_unique<ClauseSolver>(setting, false);
}

std::unique_ptr<Solver> make_nearby_solver(const Setting& setting) {
  return std::make_unique<ClauseSolver>(setting, true);
}

}  // namespace isoproof::solver
