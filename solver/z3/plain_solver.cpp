#include "solver/z3/z3_session.h"

namespace isoproof::solver {
namespace {

// A verdict may rest on its word alone. So it never goes on with a check that was interrupted, but
// starts afresh with more time.
class PlainSolver : public Solver {
 public:
  explicit PlainSolver(const Setting& setting) : setting_(setting) {}

  Resumable<Outcome> solve(Effort /*effort*/) override {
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
