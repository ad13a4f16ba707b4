#include "solver/z3/z3_session.h"
#include "support/tuning.h"

namespace isoproof::solver {
namespace {

using namespace tuning::smt;

double comparisons_in(const Problem& problem) {
  IdVector<CellId, double> writers(problem.cell_count(), 0);
  for (const Write& write : problem.writes()) ++writers[write.cell];
  auto count = static_cast<double>(problem.constraint_count());
  for (const Untouched& constraint : problem.untoucheds()) count += writers[constraint.cell];
  for (const OneOf& constraint : problem.one_ofs())
    count += writers[constraint.cell] * constraint.sources.count;
  return count;
}

// A verdict may rest on its word alone. So it never goes on with a check that was interrupted, but
// starts afresh with more time.
class PlainSolver : public Solver {
 public:
  explicit PlainSolver(const Setting& setting) : setting_(setting) {}

  Resumable<Outcome> solve(Effort /*effort*/) override {
    setting_.deadline.check();
    const std::optional<double> seconds = setting_.deadline.seconds_left();
    if (seconds && !session_ &&
        comparisons_in(setting_.problem) > kLeastSize + kSizePerSecond * *seconds)
      co_return GaveUp{};
    for (;; turn_ *= 3) {
      if (!session_) {
        session_.emplace(setting_.problem, setting_.deadline, setting_.counters);
        formulas_.emplace(setting_.problem, session_->sink(), setting_.deadline);
      }
      Outcome outcome = session_->solve([&] { formulas_->write_new(); }, {turn_, turn_});
      if (!std::holds_alternative<GaveUp>(outcome)) co_return outcome;
      formulas_.reset();
      session_.reset();
      co_await give_way();
    }
  }

 private:
  const Setting setting_;
  double turn_ = setting_.shares_its_thread ? kFirstZ3Turn : kForever;
  std::optional<Z3Session> session_;
  std::optional<Formulas> formulas_;
};

}  // namespace

std::unique_ptr<Solver> make_plain_solver(const Setting& setting) {
  return std::make_unique<PlainSolver>(setting);
}

}  // namespace isoproof::solver
