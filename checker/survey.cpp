#include "checker/survey.h"

#include <fmt/core.h>

#include <algorithm>

#include "checker/helper_levels.h"
#include "checker/hints/annealing/better_orders.h"
#include "checker/methods.h"
#include "kernel/carry_over.h"
#include "kernel/replay.h"
#include "support/errors.h"
#include "support/stopwatch.h"
#include "support/thread_pool.h"
#include "support/tuning.h"

namespace isoproof {
namespace {

using Clock = Agenda::Clock;
using Seconds = std::chrono::duration<double>;

using namespace tuning::survey;

Clock::duration duration_of(double seconds) {
  return std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
}

// A pass over the history costs more than most tests, so one serves all the guarantees.
Deciding by_replay(Question question, std::vector<Guarantee> guarantees, const Witness& witness,
                   bool must_pass) {
  const Stopwatch stopwatch(question.statistics->replay_seconds);
  Decision passed{Verdict::holds};
  if (guarantees.size() > 1) {
    if (passes_together(question.history(), guarantees, witness, question.deadline))
      co_return passed;
    co_return {};
  }
  const auto failure = replay(question.history(), guarantees.front(), witness, question.deadline);
  if (!failure) co_return passed;
  if (!must_pass) co_return {};
  throw InternalError("the execution that was found fails its replay: " + failure->message);
}

class Survey {
 public:
  Survey(const Subject& subject, std::span<const Guarantee> guarantees, const CheckOptions& options,
         const AnswerTaker& meanwhile)
      : subject_(subject),
        history_(subject.history()),
        options_(options),
        meanwhile_(meanwhile),
        asked_(guarantees),
        turn_(options.patience *
              (kShortestTurn +
               (history_.has_scans() ? kTurnPerOperationWithScans : kTurnPerOperation) *
                   static_cast<double>(history_.operation_count()))),
        better_orders_(subject, options.deadline.or_when(is_over_)),
        agenda_(guarantees, duration_of(turn_)) {}

  std::vector<Answer> run() && {
    guarded([&] { prepare(); });
    {
      std::deque<Offer> others;
      const Clock::time_point soon = Clock::now() + duration_of(turn_);
      guarded([&] {
        while (!is_over_ && others.size() + 1 < ThreadPool::size())
          others.emplace_back([this] { guarded([&] { work(); }); }, soon, Offer::Span::open_ended);
        work();
      });
    }
    std::vector<Answer> answers;
    for (Goal& goal : agenda_.goals()) {
      if (goal.use != Goal::Use::asked) break;
      Answer& answer = goal.answer;
      if (answer.result.verdict == Verdict::unknown) {
        if (ending_.kind > answer.why_unknown.kind) answer.why_unknown = ending_;
        answer.result.reason = answer.why_unknown.reason;
      }
      answers.push_back(std::move(goal.answer));
    }
    return answers;
  }

 private:
  bool lends() const { return options_.engine == Engine::automatic; }

  // What breaks outside a job ends the survey, with the verdicts that it has.
  template <typename Work>
  void guarded(const Work& work) {
    try {
      work();
    } catch (const std::exception&) {
      const std::scoped_lock lock(mutex_);
      if (!is_over_) ending_ = UnknownReason::current();
      end();
    }
  }

  void end() {
    is_over_ = true;
    for (Goal& goal : agenda_.goals()) goal.is_over = true;
    announce();
  }

  void announce() {
    ++news_;
    ThreadPool::notify();
  }

  void prepare() {
    if (!lends() || history_.transaction_count() < kWorthHelping || asked_.empty()) return;
    Statistics& statistics = agenda_.goals().front().answer.result.statistics;
    if (history_.operation_count() >= kWorthASerialGuess &&
        !options_.without.has(Method::serial_guess) && std::ranges::any_of(asked_, is_costly)) {
      const Stopwatch stopwatch(statistics.solve_seconds);
      Guarantee serial{{Level::strong_session_serializable}};
      if (std::ranges::any_of(asked_, &Guarantee::needs_real_time))
        serial.parts.push_back(Level::strict_serializable);
      Decision guess = by_serial_guess({&subject_, serial, &options_, &statistics}).finish();
      if (guess.verdict == Verdict::holds) {
        lend(as_witnessed(serial, history_), guess, nullptr);
        if (std::ranges::all_of(asked_, [&](const auto& each) { return serves(serial, each); }))
          return;
      } else if (!guess.refutation.suspects.transactions.empty()) {
        add_helpers();
        return probe(subject_.with_sources(guess.refutation.suspects.transactions), guess.method);
      }
    }
    const Stopwatch stopwatch(statistics.encode_seconds);
    add_helpers();
  }

  void add_helpers() {
    if (!std::exchange(has_helpers_, true)) agenda_.add_helpers(subject_.sources());
  }

  void work() {
    std::list<Job> dropped;
    for (std::unique_lock lock(mutex_); !is_over_; lock.lock()) {
      options_.deadline.check();
      const Clock::time_point now = Clock::now();
      dropped.splice(dropped.end(), agenda_.remove_needless());
      if (lends() && agenda_.is_overdue()) add_helpers();
      while (Goal* goal = agenda_.open_next(now)) open(*goal, now);
      if (agenda_.is_settled() || (!agenda_.has_jobs() && !retry_alone())) return end();

      if (!dropped.empty()) {
        lock.unlock();
        dropped.clear();
      } else if (is_time_to_report(now)) {
        report(lock);
      } else if (Job* job = agenda_.take(now)) {
        lock.unlock();
        dropped = advance(*job);
      } else {
        const auto due = agenda_.next_due(now);
        const std::uint64_t known = news_;
        lock.unlock();
        ThreadPool::help_until(due, [&] { return news_ != known; });
      }
    }
  }

  bool is_time_to_report(Clock::time_point now) const {
    return meanwhile_ && !is_reporting_ && now >= started_ + kLull &&
           (!has_reported_ || !unreported_.empty());
  }

  void report(std::unique_lock<std::mutex>& lock) {
    is_reporting_ = has_reported_ = true;
    const std::vector<Answer*> settled = std::exchange(unreported_, {});
    lock.unlock();
    meanwhile_(settled);
    const std::scoped_lock again(mutex_);
    is_reporting_ = false;
  }

  Question question_for(Job& job) {
    const Goal& goal = *job.goals.front();
    Question question{&subject_, goal.guarantee, &options_, &job.statistics};
    if (job.goals.size() == 1) question.deadline = options_.deadline.or_when(goal.is_over);
    const bool is_dear = goal.use != Goal::Use::asked && job.method == Method::orders;
    if (is_dear) question.effort = solver::Effort::brief;
    question.wants_refutation = goal.use != Goal::Use::witness;
    question.shares_its_thread = lends() || asked_.size() > 1;
    question.better_orders = &better_orders_;
    return question;
  }

  void start(Job job, const Decide& decide) {
    Job& added = agenda_.add(std::move(job));
    added.work = decide(question_for(added));
    announce();
  }

  void open(Goal& goal, Clock::time_point now) {
    if (options_.progress) {
      options_.progress(goal.use == Goal::Use::asked
                            ? fmt::format("{}: solving", goal.guarantee.name())
                            : "solving");
    }
    if (goal.guarantee.is_classical())
      return start({{&goal}, Method::definition, false}, by_definition);
    if (!lends()) return start({{&goal}, Method::z3, false}, by_encoding);
    for (const ScheduledMethod& each : schedule()) {
      if (options_.without.has(each.method)) continue;
      if (goal.use != Goal::Use::asked && !each.tries_helpers) continue;
      Job job{{&goal}, each.method, each.goes_first, now + duration_of(each.wait * turn_)};
      if (goal.use == Goal::Use::asked) {
        job.lead = each.lead * turn_;
        job.share = each.share;
      }
      start(std::move(job), each.decide);
    }
  }

  // A level may fit now that it has the memory to itself.
  bool retry_alone() {
    const auto goal = std::ranges::find_if(agenda_.goals(), [](const Goal& each) {
      return each.use == Goal::Use::asked && each.lacks_memory && !each.is_over;
    });
    if (goal == agenda_.goals().end()) return false;
    goal->lacks_memory = false;
    is_retrying_ = true;
    start({{&*goal}, lends() ? Method::orders : Method::z3, false}, by_encoding);
    return true;
  }

  // Gives the job a slice of time, and returns it if it is done.
  std::list<Job> advance(Job& job) {
    double seconds = 0;
    bool is_done = false;
    for (const Stopwatch stopwatch(seconds); !is_done;) {
      is_done = job.work->step();
      if (stopwatch.seconds() >= kSliceOfTurn * turn_) break;
    }
    Statistics& cost = job.statistics;
    cost.solve_seconds =
        std::max(0.0, seconds - cost.encode_seconds - cost.replay_seconds - cost.confirm_seconds);

    const std::scoped_lock lock(mutex_);
    if (Goal& goal = *job.goals.front(); !goal.is_over) goal.answer.result.statistics.take(cost);
    agenda_.put_back(job, seconds);
    if (!is_done) return {};
    std::list<Job> done = agenda_.remove(job);
    announce();
    try {
      conclude(job, job.work->result());
    } catch (const std::exception&) {
      note_why_unknown(job);
    }
    return done;
  }

  void note_why_unknown(const Job& job) {
    const UnknownReason why_unknown = UnknownReason::current();
    for (Goal* goal : job.goals) {
      if (goal->is_over) continue;
      if (why_unknown.kind > goal->answer.why_unknown.kind) goal->answer.why_unknown = why_unknown;
      if (why_unknown.kind == UnknownReason::Kind::internal) {
        ++goal->answer.result.statistics.faults;
        // Elsewhere another method takes over, and a test would never know.
        if (kAudits) throw;
        continue;
      }
      if (why_unknown.kind == UnknownReason::Kind::stopped) continue;
      const bool is_vital = job.method == Method::orders || job.witness || !lends();
      goal->lacks_memory |= is_vital && !is_retrying_ && !goal->guarantee.is_classical();
    }
  }

  void conclude(const Job& job, Decision decision) {
    Goal& goal = *job.goals.front();
    if (job.witness) {
      for (Goal* each : job.goals) {
        if (decision.verdict == Verdict::holds) {
          settle_as_holding(*each, job.witness, job.method, job.borrows || each != &goal);
        } else if (job.goals.size() > 1) {
          start_replay({each}, job.witness, job.method, job.borrows || each != &goal);
        }
      }
    } else if (decision.verdict == Verdict::holds) {
      lend(goal.witnessed, decision, &goal);
    } else if (decision.verdict == Verdict::violated) {
      if (job.borrows) decision.method = job.method;
      spread_violation(goal, decision, job.borrows);
    }
  }

  void settle(Goal& goal, Verdict verdict, Method method, bool is_borrowed) {
    Result& result = goal.answer.result;
    result.verdict = verdict;
    result.decided_by = method;
    result.statistics.borrowed = is_borrowed;
    goal.is_over = true;
    if (goal.use == Goal::Use::asked) unreported_.push_back(&goal.answer);
  }

  void settle_as_holding(Goal& goal, std::shared_ptr<const Witness> witness, Method method,
                         bool is_borrowed) {
    if (goal.is_over) return;
    goal.answer.result.witness = std::move(witness);
    settle(goal, Verdict::holds, method, is_borrowed);
  }

  // `owner` is the level that the witness was found for, if any.
  void lend(const Guarantee& shown, Decision& decision, Goal* owner) {
    const auto witness = std::make_shared<const Witness>(std::move(decision.witness));
    std::vector<Goal*> served;
    if (owner != nullptr && owner->use == Goal::Use::asked && !decision.is_replayed) {
      served.push_back(owner);
    } else if (owner != nullptr) {
      settle_as_holding(*owner, witness, decision.method, false);
    }
    const bool is_borrowed = served.empty();
    for (Goal& goal : agenda_.goals()) {
      if (&goal == owner || goal.is_over || goal.use != Goal::Use::asked || !lends() ||
          goal.guarantee.is_classical() || shown.is_classical() || !serves(shown, goal.guarantee))
        continue;
      // Where no read is tied to a point, one execution is quicker to find than many are to replay.
      if (witness->parts.size() == 1 || demands_of(goal.guarantee).has_any(kReadPoints) ||
          goal.is_opened)
        served.push_back(&goal);
    }
    if (!served.empty()) start_replay(std::move(served), witness, decision.method, is_borrowed);
  }

  void start_replay(std::vector<Goal*> goals, const std::shared_ptr<const Witness>& witness,
                    Method method, bool is_borrowed) {
    std::vector<Guarantee> guarantees;
    guarantees.reserve(goals.size());
    for (const Goal* goal : goals) guarantees.push_back(goal->guarantee);
    start({std::move(goals), method, true, {}, is_borrowed, witness}, [&](Question question) {
      return by_replay(std::move(question), std::move(guarantees), *witness, !is_borrowed);
    });
  }

  void spread_violation(Goal& found, const Decision& decision, bool is_borrowed) {
    const bool spreads = lends() && !found.guarantee.is_classical();
    for (Goal& goal : agenda_.goals()) {
      const bool is_implied =
          spreads && !goal.guarantee.is_classical() && serves(goal.guarantee, found.guarantee);
      if (goal.is_over || (&goal != &found && !is_implied)) continue;
      goal.answer.refutation = decision.refutation;
      settle(goal, Verdict::violated, decision.method, is_borrowed || &goal != &found);
    }
    if (spreads && !is_borrowed && !agenda_.is_settled())
      probe(with_writers(subject_.parts(), decision.refutation.suspects), decision.method);
  }

  // The weakest first, since a violation there settles the rest.
  void probe(const std::vector<TxnId>& part, Method finder) {
    if (part.empty() || 2 * part.size() > history_.transaction_count()) return;
    std::vector<Goal*> open;
    for (Goal& goal : agenda_.goals()) {
      if (!goal.is_over && !goal.guarantee.is_classical() && goal.use != Goal::Use::refutation)
        open.push_back(&goal);
    }
    std::ranges::stable_sort(open, {},
                             [](const Goal* goal) { return strength_of(goal->guarantee); });
    for (Goal* goal : open) {
      start({{goal}, finder, true, {}, true},
            [&](Question question) { return by_probing(std::move(question), part); });
    }
  }

  const Subject& subject_;
  const History& history_;
  const CheckOptions& options_;
  const AnswerTaker& meanwhile_;
  const std::span<const Guarantee> asked_;
  // In seconds.
  const double turn_;
  const Clock::time_point started_ = Clock::now();
  std::atomic<bool> is_over_{false};
  // Counts the changes that a waiting thread has to look at.
  std::atomic<std::uint64_t> news_{0};
  guessing::BetterOrders better_orders_;

  // Guards all below, but for the work of a job that is running.
  std::mutex mutex_;
  Agenda agenda_;
  bool has_helpers_ = false;
  bool is_retrying_ = false;
  std::vector<Answer*> unreported_;
  bool is_reporting_ = false;
  bool has_reported_ = false;
  // For the levels that are open at the end.
  UnknownReason ending_{UnknownReason::Kind::stopped,
                        "no method that is switched on can decide it"};
};

}  // namespace

std::vector<Answer> survey(const Subject& subject, std::span<const Guarantee> guarantees,
                           const CheckOptions& options, const AnswerTaker& meanwhile) {
  return Survey(subject, guarantees, options, meanwhile).run();
}

}  // namespace isoproof
