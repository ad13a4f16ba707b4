#include "research/compare/separation.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <thread>

#include "evidence/check.h"
#include "research/brute_force/brute_force.h"
#include "research/classical/classical.h"
#include "research/compare/fillings.h"
#include "research/compare/pruning.h"
#include "support/thread_pool.h"

namespace isoproof::compare {
namespace {

// Up to here, trying every order is quicker than setting up the solver.
constexpr std::size_t kFewTransactions = 4;

bool allows(const Guarantee& guarantee, const History& history, const Deadline& deadline) {
  if (guarantee.is_classical()) {
    return find_classical_execution(history, guarantee.parts.front(), deadline).has_value();
  }
  if (history.transaction_count() <= kFewTransactions) {
    return search_by_brute_force(history, guarantee, deadline).has_value();
  }
  return holds(history, guarantee,
               {.deadline = deadline, .threads = 1, .definition = find_classical_execution});
}

// What all workers share while they search one size.
struct Plan {
  Plan(const Question& asked, const Size& size)
      : question(asked),
        allower(sensitivity_of(asked.allower)),
        forbidder(sensitivity_of(asked.forbidder)),
        shapes(size, asked.bounds.length, allower.read_order || forbidder.read_order),
        sessions(session_orders_for(size.transactions)),
        times(real_times_for(size.transactions)) {}

  bool is_timed() const { return allower.times || forbidder.times; }

  // Sessions only hinder the allower. So unless the forbidder looks at them, or there are too few
  // to go round, each transaction is best alone in its own.
  std::vector<Precedence> session_orders_for(std::size_t transactions) const {
    const Bounds& bounds = question.bounds;
    if (!forbidder.sessions && bounds.sessions >= transactions) return {{}};
    std::vector<Precedence> orders = session_orders(transactions, bounds.sessions);
    if (!forbidder.sessions && !allower.sessions && !is_timed()) orders.resize(1);
    return orders;
  }

  // Running the transactions one at a time can only hinder the forbidder. That costs the allower
  // nothing if it ignores times, or if it is strict and they run in the order of its execution.
  std::vector<Precedence> real_times_for(std::size_t transactions) const {
    const Guarantee& first = question.allower;
    if (!is_timed()) return {};
    const bool serial =
        !allower.times || (first.has(Level::strict_serializable) && !first.per_session());
    return serial ? session_orders(transactions, 1) : interval_orders(transactions);
  }

  const Question& question;
  Sensitivity allower, forbidder;
  Shapes shapes;
  std::vector<Precedence> sessions, times;
};

// One guarantee's verdicts on one sketch. A violation stays one in every stricter setting.
class Verdicts {
 public:
  Verdicts(const Guarantee& guarantee, const Sensitivity& sensitivity)
      : guarantee_(guarantee), sensitivity_(sensitivity) {}

  // The part of a setting that can matter.
  Setting seen(const Setting& setting) const {
    return {sensitivity_.sessions ? setting.session_order : Precedence{},
            sensitivity_.times ? setting.real_time : Precedence{}};
  }

  std::optional<bool> recall(const Setting& setting) const {
    const Setting part = seen(setting);
    if (std::ranges::any_of(failed_, [&](const Setting& s) { return part.includes(s); })) {
      return false;
    }
    return last_held_ && last_held_->includes(part) ? std::optional(true) : std::nullopt;
  }

  bool decide(const History& history, const Setting& setting, const Deadline& deadline) {
    const bool verdict = allows(guarantee_, history, deadline);
    if (verdict) last_held_ = seen(setting);
    if (!verdict) failed_.push_back(seen(setting));
    return verdict;
  }

 private:
  const Guarantee& guarantee_;
  Sensitivity sensitivity_;
  std::vector<Setting> failed_;
  std::optional<Setting> last_held_;
};

// Tries one sketch in every setting, the laxest first.
class Trial {
 public:
  Trial(const Plan& plan, const Sketch& sketch, std::span<const Symmetry> symmetries,
        std::uint64_t& examined)
      : plan_(plan),
        bounds_(plan.question.bounds),
        sketch_(sketch),
        symmetries_(symmetries),
        examined_(examined),
        conflicts_(possible_conflicts(sketch)),
        allower_(plan.question.allower, plan.allower),
        forbidder_(plan.question.forbidder, plan.forbidder) {}

  std::optional<Setting> run() {
    for (const Precedence session_order : plan_.sessions) {
      const Setting untimed{session_order};
      if (!plan_.forbidder.times && !may_be_minimal(untimed)) continue;
      if (!is_least(untimed)) continue;
      if (plan_.sessions.size() > 1 && !passes(allower_, {})) break;
      if (!passes(allower_, untimed)) continue;
      if (!plan_.forbidder.times && passes(forbidder_, untimed)) continue;
      if (!plan_.is_timed()) return untimed;
      if (const std::optional<Setting> found = try_times(session_order)) return found;
    }
    return std::nullopt;
  }

 private:
  std::optional<Setting> try_times(Precedence session_order) {
    if (!bounds_.overlapping_sessions && goes_on_unanswered(session_order)) return std::nullopt;
    for (const Precedence real_time : plan_.times) {
      const Setting setting{session_order, real_time};
      if (!bounds_.overlapping_sessions && !real_time.includes(session_order)) continue;
      if (!may_be_minimal(setting) || !is_least(setting)) continue;
      if (passes(allower_, setting) && !passes(forbidder_, setting)) return setting;
    }
    return std::nullopt;
  }

  // A transaction of unknown outcome has no end, so it overlaps whatever its session does next.
  bool goes_on_unanswered(Precedence session_order) const {
    for (std::size_t t = 0; t < sketch_.shape->size.transactions; ++t) {
      if (sketch_.outcomes[t] == Status::unknown && session_order.after(t) != 0) return true;
    }
    return false;
  }

  bool may_be_minimal(const Setting& setting) const {
    const Setting seen = forbidder_.seen(setting);
    const Precedence arrows = conflicts_ | seen.session_order | seen.real_time;
    return !bounds_.prune || arrows.is_strongly_connected(sketch_.shape->size.transactions);
  }

  // Where neither level looks at sessions, the plan has just one order, which must not be lost.
  bool is_least(const Setting& setting) const {
    return std::ranges::none_of(symmetries_, [&](const Symmetry& symmetry) {
      const Precedence sessions = setting.session_order.renamed(symmetry.transactions);
      if (sessions == setting.session_order) {
        return setting.real_time.renamed(symmetry.transactions) < setting.real_time;
      }
      return plan_.sessions.size() > 1 && sessions < setting.session_order;
    });
  }

  bool passes(Verdicts& verdicts, const Setting& setting) {
    if (const std::optional<bool> known = verdicts.recall(setting)) return *known;
    plan_.question.deadline.check();
    if (!history_ || built_for_ != setting) {
      history_ = sketch_.to_history(setting, plan_.is_timed());
      built_for_ = setting;
      ++examined_;
    }
    return verdicts.decide(*history_, setting, plan_.question.deadline);
  }

  const Plan& plan_;
  const Bounds& bounds_;
  const Sketch& sketch_;
  std::span<const Symmetry> symmetries_;
  std::uint64_t& examined_;
  Precedence conflicts_;
  Verdicts allower_, forbidder_;
  std::optional<History> history_;
  Setting built_for_;
};

// A bit for each step that may be an absent read. One can only help the allower, and only if that
// tells it from an item read.
unsigned scannable_steps(const Plan& plan, const Shape& shape) {
  const Question& question = plan.question;
  if (!plan.allower.scans || question.forbidder.is_classical() ||
      shape.steps.size() > question.bounds.scan_operations)
    return 0;
  unsigned steps = 0;
  for (std::size_t step = 0; step < shape.steps.size(); ++step) {
    if (shape.steps[step].kind == Step::Kind::outside_read && !shape.is_list(step))
      steps |= 1U << step;
  }
  return steps;
}

std::optional<History> search_shape(const Plan& plan, const Shape& shape, std::uint64_t& examined) {
  const Bounds& bounds = plan.question.bounds;
  // A transaction with nothing else to do can still link a session to real time, unless real time
  // already holds the session's order.
  const bool may_link = bounds.overlapping_sessions && plan.forbidder.sessions && plan.is_timed();
  if (bounds.prune && !may_link && has_idle_step(shape, plan.forbidder)) return std::nullopt;

  const unsigned scannable = scannable_steps(plan, shape);
  std::optional<History> found;
  Pacer pacer(plan.question.deadline);
  for_each_filling(shape, [&](const Sketch& sketch, std::span<const Symmetry> symmetries) {
    pacer.tick();
    if (bounds.prune && has_idle_part(sketch, plan.forbidder)) return true;
    Sketch variant = sketch;
    // Every subset, from the empty one up.
    do {
      // A symmetry may move the absent reads.
      const auto kept = variant.absent_reads == 0 ? symmetries : std::span<const Symmetry>();
      if (const std::optional<Setting> setting = Trial(plan, variant, kept, examined).run())
        found = variant.to_history(*setting, plan.is_timed());
      variant.absent_reads = (variant.absent_reads - scannable) & scannable;
    } while (!found && variant.absent_reads != 0);
    return !found;
  });
  return found;
}

// Every worker counts through all picks, and works on those whose number it draws. Once one
// succeeds no more are drawn, and the earlier ones are still finished.
struct Tickets {
  std::atomic<std::uint64_t> next = 0;
  std::atomic<bool> closed = false;
};

struct Share {
  Answer answer;
  std::uint64_t found_at = std::numeric_limits<std::uint64_t>::max();
};

Share work(const Plan& plan, Tickets& tickets) {
  Share share;
  std::uint64_t number = 0;
  std::uint64_t ticket = tickets.next++;
  Pacer pacer(plan.question.deadline);
  plan.shapes.for_each_pick([&](Shapes::Pick pick) {
    pacer.tick();
    if (number++ != ticket) return true;
    if (const std::optional<Shape> shape = plan.shapes.shape_of(pick)) {
      share.answer.history = search_shape(plan, *shape, share.answer.examined);
    }
    if (share.answer.history) {
      share.found_at = ticket;
      tickets.closed = true;
    }
    if (tickets.closed) return false;
    ticket = tickets.next++;
    return true;
  });
  return share;
}

void add_sizes(const Bounds& bounds, std::size_t transactions, std::size_t operations,
               std::vector<Size>& sizes) {
  for (const bool lists : {false, true}) {
    if (lists && operations > bounds.list_operations) break;
    for (const bool irregular : {false, true}) {
      if (irregular && operations > bounds.irregular_operations) break;
      for (std::size_t keys = 1; keys <= std::min(bounds.keys, operations); ++keys) {
        if (!lists) sizes.push_back({transactions, operations, keys, 0, irregular});
        for (std::size_t list_keys = keys; lists && list_keys > 0; --list_keys) {
          sizes.push_back({transactions, operations, keys, list_keys, irregular});
        }
      }
    }
  }
}

}  // namespace

std::vector<Size> sizes_within(const Bounds& bounds) {
  std::vector<Size> sizes;
  for (std::size_t transactions = 1; transactions <= bounds.transactions; ++transactions) {
    const std::size_t most = std::min(bounds.operations, transactions * bounds.length);
    for (std::size_t operations = transactions; operations <= most; ++operations) {
      add_sizes(bounds, transactions, operations, sizes);
    }
  }
  return sizes;
}

Answer separate(const Question& question, const Size& size) {
  const Plan plan(question, size);
  Tickets tickets;
  std::mutex mutex;
  Share best;
  for_each_until(ThreadPool::size(), ThreadPool::size(), [&](std::size_t) {
    Share share = work(plan, tickets);
    const std::scoped_lock lock(mutex);
    if (share.found_at < best.found_at) std::swap(best, share);
    best.answer.examined += share.answer.examined;
    return false;
  });
  return std::move(best.answer);
}

}  // namespace isoproof::compare
