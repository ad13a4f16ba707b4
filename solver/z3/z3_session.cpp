#include "solver/z3/z3_session.h"

#include <z3++.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <limits>
#include <mutex>
#include <thread>
#include <unordered_map>
#include <utility>

#include "solver/formula.h"
#include "support/errors.h"
#include "support/stopwatch.h"
#include "support/tuning.h"

namespace isoproof::solver {
namespace {

// A context starts with two tables of this size. Three more are ample for the rest.
constexpr std::size_t kTableBytes = std::size_t{8} << 20;
constexpr std::size_t kStartUpTables = 5;
using namespace tuning::smt;

// A context takes milliseconds to make, which would dwarf the solving of a small problem. So a
// session borrows a spare one, and has it to itself.
class BorrowedContext {
 public:
  BorrowedContext() {
    if (const std::scoped_lock lock(spares().mutex); !spares().contexts.empty()) {
      context_ = std::move(spares().contexts.back());
      spares().contexts.pop_back();
      return;
    }
    // Z3 crashes if it runs out of memory while it starts, so the room is tried first. In blocks
    // like its own, that also has the program's heap ready with huge pages.
    {
      std::array<std::vector<char>, kStartUpTables> room;
      for (std::vector<char>& block : room) block.reserve(kTableBytes);
    }
    context_ = std::make_unique<z3::context>();
  }

  ~BorrowedContext() {
    const std::scoped_lock lock(spares().mutex);
    if (is_sound && spares().contexts.size() < kMostSpareContexts)
      spares().contexts.push_back(std::move(context_));
  }

  z3::context& operator*() { return *context_; }

  // Until Z3 has failed in it.
  bool is_sound = true;

 private:
  struct Spares {
    Spares() { contexts.reserve(kMostSpareContexts); }

    std::mutex mutex;
    std::vector<std::unique_ptr<z3::context>> contexts;
  };

  // Never destroyed, since Z3's own globals may be gone by then.
  static Spares& spares() {
    static auto* const spares = new Spares;
    return *spares;
  }

  std::unique_ptr<z3::context> context_;
};

// Stops a solver's check once the deadline has passed. Its thread only sleeps. Unlike Z3_interrupt,
// Z3_solver_interrupt does nothing between checks, so ringing late cannot stop the next one.
class Alarm {
 public:
  Alarm(z3::solver& solver, const Deadline& deadline)
      : thread_([&solver, deadline](const std::stop_token& stop) {
          std::mutex mutex;
          std::condition_variable_any never;
          for (std::unique_lock lock(mutex); !stop.stop_requested();) {
            never.wait_for(lock, stop, kPollInterval, [] { return false; });
            if (deadline.expired()) Z3_solver_interrupt(solver.ctx(), solver);
          }
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace

class Z3Session::State : public FormulaSink {
 public:
  State(const Problem& problem, const Deadline& deadline, Counters& counters)
      : problem_(problem), deadline_(deadline), counters_(counters) {
    z3::params params(context_);
    params.set("arith.solver", 1U);  // difference logic
    params.set("auto_config", false);
    params.set("relevancy", 0U);
    params.set("ctrl_c", false);
    solver_.set(params);
  }

  Outcome solve(const std::function<void()>& write, Allowance allowance) {
    const Stopwatch stopwatch(counters_.z3_seconds);
    ++counters_.z3_calls;
    patience_ = deadline_.within(allowance.writing);
    try {
      write();
      put_before_end();
      patience_ = deadline_.within(allowance.solving);
      switch (check()) {
        case z3::sat:
          return order();
        case z3::unsat:
          return core();
        case z3::unknown:
          return explain_failure(solver_.reason_unknown());
      }
    } catch (const OutOfPatience&) {
      return GaveUp{};
    } catch (const z3::exception& error) {
      borrowed_.is_sound = false;
      return explain_failure(error.msg());
    }
    return GaveUp{};
  }

  void set_tracking(bool is_tracking) { is_tracking_ = is_tracking; }
  void begin_constraint(Reason reason) override {
    // A hot key makes quadratically many, so writing them counts against the time too.
    if (++counters_.z3_constraints % 256 == 0 && patience_.expired()) {
      deadline_.check();
      throw OutOfPatience();
    }
    open(Connective::any);
    if (!is_tracking_) return;
    const z3::expr tracker =
        context_.constant(symbol(trackers_.size(), true), context_.bool_sort());
    constraint_of_.emplace(tracker.id(), constraints_.size());
    trackers_.push_back(tracker);
    constraints_.push_back({reason, {static_cast<std::uint32_t>(mentioned_.size()), 0}});
    open_.back().second.push_back(!tracker);
  }
  void end_constraint() override { solver_.add(pop()); }
  void open(Connective connective) override {
    open_.emplace_back(connective, z3::expr_vector(context_));
  }
  void close() override {
    const z3::expr term = pop();
    open_.back().second.push_back(term);
  }
  void less(PointId a, PointId b) override {
    // A nested formula names every writer of its cell, which would swamp a core.
    if (is_tracking_ && open_.size() == 1) {
      mentioned_.insert(mentioned_.end(), {a, b});
      constraints_.back().points.count += 2;
    }
    open_.back().second.push_back(place(a) < place(b));
  }

 private:
  struct OutOfPatience : std::exception {};

  struct Constraint {
    Reason reason;
    Slice points;
  };

  z3::symbol symbol(std::size_t number, bool tracker) {
    return context_.int_symbol(static_cast<int>(2 * number + (tracker ? 1 : 0)));
  }

  z3::expr place(PointId point) {
    if (const auto known = places_.find(point); known != places_.end()) return known->second;
    z3::expr variable = context_.constant(symbol(index(point), false), context_.int_sort());
    places_.emplace(point, variable);
    if (point != kEnd) placed_.push_back(point);
    return variable;
  }

  // Many problems never speak of the end, and are solved a good deal faster without it.
  void put_before_end() {
    if (!places_.contains(kEnd)) return;
    for (; before_end_ < placed_.size(); ++before_end_) {
      const PointId point = placed_[before_end_];
      if (!problem_.is_optional(point)) solver_.add(place(point) < place(kEnd));
    }
  }

  z3::expr pop() {
    const auto [connective, terms] = open_.back();
    open_.pop_back();
    const bool all = connective == Connective::all;
    if (terms.empty()) return context_.bool_val(all);
    if (terms.size() == 1) return terms[0];
    return all ? z3::mk_and(terms) : z3::mk_or(terms);
  }

  z3::check_result check() {
    deadline_.check();
    const Alarm alarm(solver_, patience_);
    return solver_.check(trackers_);
  }

  Outcome explain_failure(const std::string& message) const {
    deadline_.check();
    if (patience_.expired()) return GaveUp{};
    if (message.find("mem") != std::string::npos) throw std::bad_alloc();
    throw InternalError("Z3 gave no answer: " + message);
  }

  Order order() {
    const z3::model model = solver_.get_model();
    const auto value = [&](const z3::expr& variable) {
      return model.eval(variable, true).get_numeral_int64();
    };
    const std::int64_t end =
        places_.contains(kEnd) ? value(place(kEnd)) : std::numeric_limits<std::int64_t>::max();
    std::vector<std::pair<std::int64_t, PointId>> placed;
    for (const PointId point : problem_.points()) {
      if (point == kOrigin || point == kEnd) continue;
      const auto known = places_.find(point);
      if (known == places_.end()) {
        if (!problem_.is_optional(point)) placed.emplace_back(end, point);
      } else if (const std::int64_t at = value(known->second); at <= end) {
        placed.emplace_back(at, point);
      }
    }
    std::ranges::sort(placed);

    Order result{{kOrigin}, IdVector<PointId, std::uint32_t>(problem_.point_count(), kLeftOut)};
    for (const auto& [at, point] : placed) result.points.push_back(point);
    result.points.push_back(kEnd);
    for (std::uint32_t i = 0; i < result.points.size(); ++i) result.position[result.points[i]] = i;
    return result;
  }

  Core core() const {
    Core result;
    for (const z3::expr& tracker : solver_.unsat_core()) {
      const Constraint& constraint = constraints_[constraint_of_.at(tracker.id())];
      result.reasons.push_back(constraint.reason);
      for (const PointId point : constraint.points.of(mentioned_)) result.points.push_back(point);
    }
    return result;
  }

  const Problem& problem_;
  Deadline deadline_;
  Deadline patience_;
  Counters& counters_;
  bool is_tracking_ = true;
  BorrowedContext borrowed_;
  z3::context& context_ = *borrowed_;
  z3::solver solver_{context_, z3::solver::simple()};
  std::unordered_map<PointId, z3::expr> places_;
  // Those that have a variable, but for the end, and how many of them have been put before it.
  std::vector<PointId> placed_;
  std::size_t before_end_ = 0;
  std::vector<std::pair<Connective, z3::expr_vector>> open_;
  // One assumption for each constraint, so that Z3's core names constraints.
  z3::expr_vector trackers_{context_};
  std::unordered_map<unsigned, std::size_t> constraint_of_;
  std::vector<Constraint> constraints_;
  std::vector<PointId> mentioned_;
};

Z3Session::Z3Session(const Problem& problem, const Deadline& deadline, Counters& counters)
    : state_(std::make_unique<State>(problem, deadline, counters)) {}

Z3Session::~Z3Session() = default;

FormulaSink& Z3Session::sink() { return *state_; }

void Z3Session::set_tracking(bool is_tracking) { state_->set_tracking(is_tracking); }

Outcome Z3Session::solve(const std::function<void()>& write, Allowance allowance) {
  return state_->solve(write, allowance);
}

}  // namespace isoproof::solver
