// Lazy SMT, with nothing guessed. Propagation draws the edges that every solution keeps, and Z3
// gets those. Each of its models is then held against the problem, and Z3 is told what the model
// breaks, one writer at a time. So it never sees the many pairs of writers that are far apart.
// Whatever Z3 is told follows from the problem, and a model that breaks nothing solves it.
#include <algorithm>
#include <utility>

#include "solver/orders/derivation.h"
#include "solver/z3/z3_session.h"
#include "support/sorted.h"
#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::smt;

class LazySolver : public Solver {
 public:
  explicit LazySolver(const Setting& setting)
      : setting_(setting),
        problem_(setting.problem),
        deadline_(setting.deadline),
        deductions_(problem_) {}

  Resumable<Outcome> solve(Effort /*effort*/) override {
    if (!graph_) {
      co_await give_way();
      co_await deductions_.propagate(kMostRounds, deadline_);
      graph_.emplace(problem_, deductions_.forced(), deadline_);
    }
    if (const PointId point = graph_->point_on_cycle();
        point != kNone<PointId> && !problem_.is_optional(point)) {
      const Premise cycle{Premise::Kind::path, 0, {point, point}};
      Core core = derive(problem_, deductions_, {&cycle, 1}, setting_.log, deadline_);
      core.is_logged = true;
      co_return core;
    }
    for (;;) {
      co_await give_way();
      if (!session_) {
        session_.emplace(problem_, deadline_, setting_.counters);
        formulas_.emplace(problem_, session_->sink(), deadline_);
      }
      Outcome outcome = session_->solve([&] { write_new(); }, {writing_turn(), turn_});
      if (const auto* core = std::get_if<Core>(&outcome)) co_return with_paths(*core);
      if (std::holds_alternative<GaveUp>(outcome)) {
        start_afresh();
        continue;
      }
      find_broken(std::get<Order>(outcome));
      if (written_ == told_.size()) co_return outcome;
    }
  }

 private:
  using Kind = Premise::Kind;

  double writing_turn() const {
    if (!setting_.shares_its_thread) return kForever;
    return std::min(turn_, deadline_.seconds_left().value_or(kForever) / kIntakePerWriting);
  }

  // Z3 gives wrong answers if it goes on with a check that was interrupted.
  void start_afresh() {
    turn_ = std::min(3 * turn_, kForever);
    formulas_.reset();
    session_.reset();
    has_edges_ = false;
    written_ = 0;
  }

  void write_new() {
    if (!std::exchange(has_edges_, true)) write_edges();
    while (forbiddens_told_ < problem_.forbiddens().size())
      told_.push_back({Kind::forbidden, forbiddens_told_++, {}});
    for (; written_ < told_.size(); ++written_) write(written_);
  }

  // They are most of what Z3 gets, and would slow it down as assumptions.
  void write_edges() {
    session_->set_tracking(false);
    std::vector<const Before*> edges;
    // Z3 lowers all that comes before each new edge, so front to back would be quadratic.
    for (std::size_t rank = problem_.point_count(); rank-- > 0;) {
      const PointId point = graph_->sorted()[rank];
      edges.clear();
      for (const EdgeId id : graph_->edges_into(point)) edges.push_back(&graph_->edge(id));
      std::ranges::sort(edges, std::greater(),
                        [&](const Before* edge) { return graph_->rank(edge->earlier); });
      for (std::size_t i = 0; i < edges.size(); ++i) {
        const auto implies = [&](const Before* other) {
          return other->earlier == edges[i]->earlier ||
                 deductions_.reach().leads(edges[i]->earlier, other->earlier);
        };
        if (graph_->has_cycle() ||
            std::ranges::none_of(std::span(edges).first(std::min(i, kEdgesCompared)), implies))
          formulas_->write(*edges[i]);
      }
    }
    session_->set_tracking(true);
  }

  // Z3's core hands the place in `told_` back as the reason.
  void write(std::size_t place) {
    const auto marked = [&](auto constraint) {
      constraint.reason = {.subject = static_cast<std::uint32_t>(place)};
      return constraint;
    };
    const auto [kind, which, points] = told_[place];
    if (kind == Kind::forbidden) {
      formulas_->write(marked(problem_.forbiddens()[which]));
    } else if (kind == Kind::untouched) {
      formulas_->write(marked(problem_.untoucheds()[which]), points.earlier);
    } else {
      formulas_->write(marked(problem_.one_ofs()[which]), deductions_.sources(which),
                       points.earlier);
    }
  }

  void find_broken(const Order& order) {
    const auto position = [&](PointId point) { return order.position[point]; };
    Groups<CellId, PointId> writers(problem_.cell_count(), [&](const auto& emit) {
      for (const CellId cell : ids<CellId>(problem_.cell_count())) emit(cell, kOrigin);
      for (const Write& write : problem_.writes()) emit(write.cell, write.writer);
    });
    for (const CellId cell : ids<CellId>(problem_.cell_count()))
      std::ranges::sort(writers[cell], {}, position);
    const auto last_writer = [&](CellId cell, PointId before) {
      return std::ranges::lower_bound(writers[cell], position(before), {}, position)[-1];
    };
    for (std::uint32_t i = 0; i < problem_.untoucheds().size(); ++i) {
      const Untouched& constraint = problem_.untoucheds()[i];
      const PointId writer = last_writer(constraint.cell, constraint.to);
      if (order.holds({constraint.from, writer}))
        told_.push_back({Kind::untouched, i, {writer, constraint.to}});
    }
    for (std::uint32_t i = 0; i < problem_.one_ofs().size(); ++i) {
      const OneOf& constraint = problem_.one_ofs()[i];
      const PointId writer = last_writer(constraint.cell, constraint.at);
      if (order.has(constraint.at) &&
          !std::ranges::binary_search(problem_.sources(constraint), writer))
        told_.push_back({Kind::one_of, i, {writer, constraint.at}});
    }
  }

  // Z3's core lacks the edges. They are among the paths between its points.
  Core with_paths(const Core& core) const {
    std::vector<Premise> premises;
    for (const Reason reason : core.reasons) premises.push_back(told_[reason.subject]);
    std::vector<PointId> points = core.points;
    sort_unique(points);
    if (graph_->has_cycle()) {
      premises.push_back({Kind::path, 0, {graph_->point_on_cycle(), graph_->point_on_cycle()}});
    }
    points.resize(std::min(points.size(), kMostPointsLinked));
    for (const PointId a : points) {
      for (const PointId b : points) {
        if (deductions_.reach().leads(a, b)) premises.push_back({Kind::path, 0, {a, b}});
      }
    }
    RefutationLog none;
    return derive(problem_, deductions_, premises, none, deadline_);
  }

  const Setting setting_;
  const Problem& problem_;
  Deadline deadline_;
  Deductions deductions_;
  std::optional<PrecedenceGraph> graph_;
  std::optional<Z3Session> session_;
  std::optional<Formulas> formulas_;
  double turn_ = setting_.shares_its_thread ? kFirstZ3Turn : kForever;
  bool has_edges_ = false;
  // All but the edges.
  std::vector<Premise> told_;
  std::size_t written_ = 0;
  std::uint32_t forbiddens_told_ = 0;
};

}  // namespace

std::unique_ptr<Solver> make_lazy_solver(const Setting& setting) {
  return std::make_unique<LazySolver>(setting);
}

}  // namespace isoproof::solver
