#include "solver/orders/single_cells.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace isoproof::solver {
namespace {

// About as many accesses as are under way at once, on each side.
constexpr std::size_t kFirstCoreMargin = 6;
// A cell that shares its points can only refute, and most do not. So beyond this many accesses in
// all, such cells get fewer states, and cost no more than the search does.
constexpr std::size_t kSharedAtFullWidth = 300;

// Finds the accesses to one cell after another.
class Projection {
 public:
  explicit Projection(const Problem& problem)
      : problem_(problem),
        writers_(problem.cell_count(),
                 [&](const auto& emit) {
                   for (const Write& write : problem.writes()) emit(write.cell, write.writer);
                 }),
        one_ofs_(problem.cell_count(),
                 [&](const auto& emit) {
                   for (const OneOf& one_of : problem.one_ofs()) emit(one_of.cell, &one_of);
                 }),
        untoucheds_(problem.cell_count(),
                    [&](const auto& emit) {
                      for (const Untouched& untouched : problem.untoucheds())
                        emit(untouched.cell, &untouched);
                    }),
        predecessors_(problem.point_count(),
                      [&](const auto& emit) {
                        for (const Before& edge : problem.befores()) {
                          if (!edge.reason.chained) emit(edge.later, edge.earlier);
                        }
                      }),
        leaders_(problem.point_count()),
        places_(problem.point_count(), kLeftOut) {
    for (const PointId point : problem.points()) std::ranges::sort(predecessors_[point]);
  }

  // Also gives the cell's initial content.
  std::vector<Access> accesses_to(CellId cell, ContentId& initial) {
    leaders_[kOrigin] = kOrigin;
    for (const PointId writer : writers_[cell]) leaders_[writer] = writer;
    std::unordered_set<std::uint32_t> long_lists;
    for (const OneOf* one_of : one_ofs_[cell]) {
      if (one_of->sources.count > kShared && !long_lists.insert(one_of->sources.first).second)
        continue;
      const std::span<const PointId> sources = problem_.sources(*one_of);
      for (const PointId source : sources) leaders_[leader(source)] = leader(sources.front());
    }

    for (const PointId writer : writers_[cell]) access_by(writer).gives = content_from(writer);
    for (const OneOf* one_of : one_ofs_[cell]) {
      if (one_of->sources.count > 0)
        read(one_of->at, problem_.sources(*one_of).front(), one_of->reason);
    }
    for (const Untouched* untouched : untoucheds_[cell]) {
      if (is_a_read(*untouched)) read(untouched->to, untouched->from, untouched->reason);
    }
    initial = content_from(kOrigin);
    for (const Access& access : accesses_) places_[access.point] = kLeftOut;
    return in_order_of_ends(std::exchange(accesses_, {}));
  }

 private:
  // A shorter list of sources is quicker to go through again than to remember.
  static constexpr std::uint32_t kShared = 32;

  // Writers that one read accepts alike are merged, as in union-find.
  PointId leader(PointId writer) {
    while (leaders_[writer] != writer) writer = leaders_[writer] = leaders_[leaders_[writer]];
    return writer;
  }
  ContentId content_from(PointId writer) { return ContentId{index(leader(writer))}; }

  Access& access_by(PointId point) {
    if (places_[point] == kLeftOut) {
      places_[point] = static_cast<std::uint32_t>(accesses_.size());
      accesses_.push_back({point, problem_.bounds(point), problem_.is_optional(point)});
    }
    return accesses_[places_[point]];
  }

  void read(PointId reader, PointId source, Reason reason) {
    Access& access = access_by(reader);
    access.needs = content_from(source);
    access.reason = reason;
  }

  // Whether it starts at a write of the cell that is sure to come before its end.
  bool is_a_read(const Untouched& untouched) const {
    const std::uint32_t place = places_[untouched.from];
    const bool writes = place != kLeftOut && accesses_[place].gives != kNone<ContentId>;
    return !problem_.is_optional(untouched.to) &&
           (untouched.from == kOrigin ||
            (writes && std::ranges::binary_search(predecessors_[untouched.to], untouched.from)));
  }

  static std::vector<Access> in_order_of_ends(std::vector<Access> accesses) {
    std::erase_if(accesses,
                  [](const Access& a) { return a.optional && a.gives == kNone<ContentId>; });
    std::ranges::sort(accesses, {}, [](const Access& a) {
      return std::tuple(a.optional, a.optional ? a.bounds.earliest : a.bounds.latest, a.point);
    });
    return accesses;
  }

  const Problem& problem_;
  Groups<CellId, PointId> writers_;
  Groups<CellId, const OneOf*> one_ofs_;
  Groups<CellId, const Untouched*> untoucheds_;
  Groups<PointId, PointId> predecessors_;
  IdVector<PointId, PointId> leaders_;
  // In `accesses_`.
  IdVector<PointId, std::uint32_t> places_;
  std::vector<Access> accesses_;
};

}  // namespace

SingleCells::SingleCells(const Problem& problem) : cells_(problem.cell_count()) {
  Projection projection(problem);
  IdVector<PointId, CellId> touched(problem.point_count(), kNone<CellId>);
  for (const CellId id : ids<CellId>(cells_.size())) {
    cells_[id].accesses = projection.accesses_to(id, cells_[id].initial);
    for (const Access& access : cells_[id].accesses) {
      const CellId other = std::exchange(touched[access.point], id);
      if (other != kNone<CellId>) cells_[id].stands_alone = cells_[other].stands_alone = false;
    }
  }
  for (const Cell& cell : cells_) shared_accesses_ += cell.stands_alone ? 0 : cell.accesses.size();
}

std::optional<Core> SingleCells::solve(std::size_t width, Phases& phases,
                                       const Deadline& deadline) {
  for (const CellId id : ids<CellId>(cells_.size())) {
    Cell& cell = cells_[id];
    if (cell.is_ordered || cell.accesses.empty()) continue;
    deadline.check();
    const std::size_t widest =
        cell.stands_alone ? width : std::min(width, width * kSharedAtFullWidth / shared_accesses_);
    for (; !cell.is_ordered && cell.width <= widest; cell.width *= 4) {
      const CellOutcome outcome = order_accesses(cell.accesses, cell.initial, cell.width, deadline);
      if (outcome.kind == CellOutcome::Kind::refuted) {
        Core core = core_of(cell, outcome.turning_points, 4 * cell.width, deadline);
        core.cell = id;
        return core;
      }
      cell.is_ordered = outcome.kind == CellOutcome::Kind::ordered;
      if (cell.is_ordered && cell.stands_alone) phases.follow(id, outcome.order);
    }
  }
  return std::nullopt;
}

// The reads around the turning points, with ever wider margins until they suffice. Those of
// optional points can take place at any time and so bring in far more, which is why they come last.
Core SingleCells::core_of(const Cell& cell, std::span<const std::size_t> turning_points,
                          std::size_t width, const Deadline& deadline) {
  const std::size_t count = cell.accesses.size();
  for (std::size_t margin = kFirstCoreMargin;; margin *= 4) {
    std::vector<bool> near(count, false);
    for (const std::size_t place : turning_points) {
      std::fill(near.begin() + (place - std::min(place, margin)),
                near.begin() + std::min(count, place + margin + 1), true);
    }
    for (const bool with_optional : {false, true}) {
      Core core;
      std::vector<Access> fewer;
      for (std::size_t i = 0; i < count; ++i) {
        Access access = cell.accesses[i];
        const bool is_kept = access.optional ? with_optional : near[i];
        if (is_kept) core.points.push_back(access.point);
        if (is_kept && access.needs != kNone<ContentId>) core.reasons.push_back(access.reason);
        if (!is_kept) access.needs = kNone<ContentId>;
        if (is_kept || access.gives != kNone<ContentId>) fewer.push_back(access);
      }
      const bool is_whole = margin >= count && with_optional;
      if (is_whole ||
          order_accesses(fewer, cell.initial, width, deadline).kind == CellOutcome::Kind::refuted) {
        return core;
      }
    }
  }
}

}  // namespace isoproof::solver
