// The solvers against the definitions in solver/problem.h, on problems that no encoding shaped.
#include "solver/solver.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>

namespace isoproof::solver {
namespace {

using Positions = IdVector<PointId, std::uint32_t>;

PointId last_writer(const Problem& problem, const Positions& at, CellId cell, PointId point) {
  PointId last = kOrigin;
  for (const Write& write : problem.writes()) {
    if (write.cell == cell && at[write.writer] < at[point] && at[write.writer] > at[last])
      last = write.writer;
  }
  return last;
}

bool satisfies(const Problem& problem, const Positions& at) {
  for (const PointId point : problem.points()) {
    if (at[point] == kLeftOut && !problem.is_optional(point)) return false;
  }
  for (const Before& c : problem.befores()) {
    if (at[c.later] != kLeftOut && at[c.earlier] >= at[c.later]) return false;
  }
  for (const Untouched& c : problem.untoucheds()) {
    for (const Write& write : problem.writes()) {
      if (write.cell == c.cell && at[c.from] < at[write.writer] && at[write.writer] < at[c.to])
        return false;
    }
  }
  for (const OneOf& c : problem.one_ofs()) {
    if (at[c.at] != kLeftOut &&
        !std::ranges::binary_search(problem.sources(c), last_writer(problem, at, c.cell, c.at))) {
      return false;
    }
  }
  return std::ranges::none_of(problem.forbiddens(), [&](const Forbidden& c) {
    return std::ranges::all_of(problem.precedences(c),
                               [&](Precedence p) { return at[p.earlier] < at[p.later]; });
  });
}

// Every permutation that includes the end: what follows the end is left out.
bool has_solution(const Problem& problem) {
  std::vector<PointId> order;
  for (std::size_t i = 1; i < problem.point_count(); ++i) order.push_back(id_at<PointId>(i));
  Positions at(problem.point_count(), 0);
  do {
    bool ended = false;
    for (std::uint32_t i = 0; i < order.size(); ++i) {
      at[order[i]] = ended ? kLeftOut : i + 1;
      ended = ended || order[i] == kEnd;
    }
    if (satisfies(problem, at)) return true;
  } while (std::next_permutation(order.begin(), order.end()));
  return false;
}

// Its constraints describe a hidden order, of which `when` is a blurred picture. Each of the
// `faults` is one more constraint, drawn at random.
class RandomProblem {
 public:
  RandomProblem(unsigned seed, unsigned points, unsigned cells, unsigned blur, unsigned faults)
      : random_(seed), problem_(cells), writers_(cells, {kOrigin}) {
    std::vector<std::pair<unsigned, PointId>> timed;
    for (unsigned i = 1; i <= points; ++i) {
      timed.emplace_back(i + below(blur), problem_.add_point(i, below(6) == 0));
    }
    std::ranges::sort(timed);
    for (const auto& [time, point] : timed) place(point);
    for (unsigned i = 0; i < faults; ++i) add_fault();
  }

  const Problem& problem() const { return problem_; }

 private:
  unsigned below(std::size_t bound) { return static_cast<unsigned>(random_() % bound); }
  PointId any_point() { return hidden_[below(hidden_.size())]; }

  void read(CellId cell, PointId source, PointId reader) {
    if (below(2) == 0 && !problem_.is_optional(reader) && !problem_.is_optional(source)) {
      problem_.before(source, reader, {});
      problem_.untouched(cell, source, reader, {});
      return;
    }
    std::vector<PointId> sources{source};
    if (const PointId other = writers_[cell][below(writers_[cell].size())]; other != source)
      sources.push_back(other);
    problem_.one_of(cell, problem_.add_sources(sources), reader, {});
  }

  void place(PointId point) {
    if (!hidden_.empty() && below(2) == 0) {
      problem_.before(hidden_[hidden_.size() - 1 - below(std::min<std::size_t>(3, hidden_.size()))],
                      point, {0, true, 0});
    }
    for (unsigned reads = below(3); reads > 0; --reads) {
      const CellId cell{below(writers_.size())};
      read(cell, writers_[cell].back(), point);
    }
    if (below(4) != 0) {
      const CellId cell{below(writers_.size())};
      problem_.add_write(cell, point);
      writers_[cell].push_back(point);
    }
    hidden_.push_back(point);
  }

  void add_fault() {
    const CellId cell{below(writers_.size())};
    const PointId source = writers_[cell][below(writers_[cell].size())];
    const PointId point = any_point();
    if (below(2) == 0 && source != point) return read(cell, source, point);
    const PointId later = below(3) == 0 ? kEnd : any_point();
    problem_.forbid({{point, later}, {any_point(), any_point()}}, {});
  }

  std::mt19937 random_;
  Problem problem_;
  IdVector<CellId, std::vector<PointId>> writers_;
  std::vector<PointId> hidden_;
};

constexpr std::array<MakeSolver, 3> kSolvers{make_plain_solver, make_lazy_solver,
                                             make_order_solver};

Outcome solve(MakeSolver make, const Problem& problem, Counters& counters, double patience = 1,
              const Deadline& deadline = {}) {
  RefutationLog none;
  return make({problem, none, counters, deadline, patience})->solve(Effort::unbounded).finish();
}

// Whether the solver finds an order, which then has to be a true solution.
bool solves(MakeSolver make, const Problem& problem, Counters& counters, double patience = 1) {
  const Outcome outcome = solve(make, problem, counters, patience);
  EXPECT_FALSE(std::holds_alternative<GaveUp>(outcome));
  const auto* order = std::get_if<Order>(&outcome);
  EXPECT_TRUE(order == nullptr || satisfies(problem, order->position));
  return order != nullptr;
}

TEST(Solvers, AgreeWithEveryPermutation) {
  int solvable = 0;
  constexpr int kProblems = 600;
  for (int seed = 0; seed < kProblems; ++seed) {
    SCOPED_TRACE(seed);
    const RandomProblem random(seed, 5, 2, 5, 4);
    const bool expected = has_solution(random.problem());
    solvable += expected ? 1 : 0;
    Counters counters;
    for (const MakeSolver make : kSolvers)
      EXPECT_EQ(solves(make, random.problem(), counters), expected);
  }
  EXPECT_GT(solvable, kProblems / 5);
  EXPECT_LT(solvable, kProblems * 4 / 5);
}

TEST(Solvers, TheLazySolverAndEveryStepOfTheSearchAgreeWithPlainZ3) {
  int solvable = 0;
  constexpr int kProblems = 150;
  for (int seed = 0; seed < kProblems; ++seed) {
    SCOPED_TRACE(seed);
    const RandomProblem random(seed, 60, 8, 2 + seed % 30, seed % 4);
    Counters counters;
    const bool expected = solves(make_plain_solver, random.problem(), counters);
    EXPECT_EQ(solves(make_lazy_solver, random.problem(), counters), expected);
    solvable += expected ? 1 : 0;
    for (const double patience : {1.0, 0.1, 0.002, 0.0001, 0.0}) {
      EXPECT_EQ(solves(make_order_solver, random.problem(), counters, patience), expected)
          << "patience " << patience;
    }
  }
  EXPECT_GT(solvable, kProblems / 5);
  EXPECT_LT(solvable, kProblems * 9 / 10);
}

TEST(Solvers, AWindowNeverRefutesASolvableProblem) {
  Counters counters;
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const RandomProblem random(seed, 400, 60, 20 + 3 * seed, 0);
    EXPECT_TRUE(solves(make_order_solver, random.problem(), counters));
  }
  EXPECT_GT(counters.conflicts, 0U);
}

TEST(Solvers, ACoreSkipsTheInsideOfAChain) {
  Problem problem(0);
  std::vector<PointId> chain;
  for (std::uint32_t i = 1; i <= 50; ++i) chain.push_back(problem.add_point(i, false));
  for (std::size_t i = 1; i < chain.size(); ++i)
    problem.before(chain[i - 1], chain[i], {1, true, 0});
  problem.before(chain.back(), chain.front(), {2, false, 7});

  Counters counters;
  Core core = std::get<Core>(solve(make_order_solver, problem, counters));
  std::ranges::sort(core.points);
  core.points.erase(std::unique(core.points.begin(), core.points.end()), core.points.end());
  EXPECT_EQ(core.points, (std::vector{chain.front(), chain.back()}));
  ASSERT_EQ(core.reasons.size(), 1U);
  EXPECT_EQ(core.reasons.front().subject, 7U);
}

TEST(Solvers, AllStopAtTheDeadline) {
  const RandomProblem random(1, 20000, 100, 10, 0);
  Counters counters;
  for (const MakeSolver make : kSolvers)
    EXPECT_THROW(solve(make, random.problem(), counters, 1, Deadline::after(0)), Stopped);
}

}  // namespace
}  // namespace isoproof::solver
