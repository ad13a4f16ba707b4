#include "checker/survey.h"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <future>
#include <list>
#include <system_error>
#include <thread>

#include "checker/agenda.h"
#include "checker/confirm.h"
#include "checker/hints/better_orders.h"
#include "checker/shared_evidence.h"
#include "support/stopwatch.h"

namespace isoproof {
namespace {

using Clock = std::chrono::steady_clock;

// An easy level takes about 0.3 microseconds for each operation.
constexpr std::chrono::nanoseconds kTurnPerOperation{500};
constexpr std::chrono::nanoseconds kTurnPerOperationWithScans{1500};
// Below this, the system's own time slices would decide the order of results.
constexpr std::chrono::milliseconds kShortestTurn{40};
// A survey of a clean run takes about this many turns.
constexpr int kTurnsBeforeBetterOrders = 4;
// A person who has waited less does not need a first report.
constexpr std::chrono::seconds kLull{1};
// With fewer operations no level is hard, and a thread would cost more than all of them.
constexpr std::size_t kWorthAThread = 32;
// A shorter history is decided at once without help.
constexpr std::size_t kWorthHelping = 100;
// With fewer operations, an encoding fits in the cache and is solved as quickly.
constexpr std::size_t kWorthASerialGuess = 30'000;
// With fewer operations, the weaker levels are tried in less time than a violation is confirmed.
constexpr std::size_t kWorthTryingWeakerBeside = 20'000;
// Of the time that a violation took, what may go into trying weaker levels. The least is enough for
// the weakest of them on the whole history.
constexpr double kShareForWeaker = 0.3;
constexpr double kLeastSecondsPerOperationForWeaker = 50e-9;
// After a timeout or Ctrl-C, what has been found is still confirmed, well within a second.
constexpr double kGraceToConfirm = 0.4;

constexpr std::string_view kOutOfMemory = "out of memory";

bool is_internal_error(std::string_view reason) { return reason.starts_with("internal error"); }

// Returns the reason of an "unknown" if the work is cut short, and otherwise nothing.
template <typename Work>
std::string why_unfinished(const Work& work) {
  try {
    work();
    return "";
  } catch (const Stopped& stopped) {
    return stopped.what();
  } catch (const std::bad_alloc&) {
    return std::string(kOutOfMemory);
  } catch (const std::system_error&) {
    // No room for a thread's stack.
    return std::string(kOutOfMemory);
  } catch (const std::exception& error) {
    return fmt::format("internal error: {}", error.what());
  }
}

class Survey {
 public:
  Survey(const SubHistories& parts, std::span<const Guarantee> guarantees,
         const CheckOptions& options)
      : parts_(parts),
        history_(parts.whole()),
        options_(options),
        evidence_(parts, guarantees, options),
        turn_(kShortestTurn +
              (history_.has_scans() ? kTurnPerOperationWithScans : kTurnPerOperation) *
                  history_.operation_count()),
        agenda_(guarantees) {}

  std::vector<Result> run() && {
    if (options_.engine == Engine::automatic && history_.transaction_count() >= kWorthHelping &&
        !tasks_.empty())
      why_unfinished([&] { find_help(); });
    latest_start_ = Clock::now();
    if (tasks_.size() > 1 && history_.operation_count() >= kWorthAThread) start_spare();
    work(Pick::strongest);
    wait_for_threads();
    for (Task& task : tasks_) {
      // It may fit now that it has the memory to itself.
      if (!task.is_asked() || task.result.reason != kOutOfMemory || !overlapped_) continue;
      attempt(task);
    }
    finish_settled(true);
    std::vector<Result> results;
    for (Task& task : tasks_) {
      if (task.is_asked()) results.push_back(std::move(task.result));
    }
    return results;
  }

 private:
  using Purpose = Task::Purpose;
  using Stage = Task::Stage;
  using Pick = Agenda::Pick;

  const Decider& whole(Task& task) { return evidence_.decider(task.result.statistics); }

  void find_help() {
    Task& first = tasks_.front();
    if (history_.operation_count() < kWorthASerialGuess ||
        !evidence_.guess_serial_witness(first.result.statistics))
      agenda_.add_helpers(whole(first).sources());
  }

  void start_spare_locked() {
    try {
      threads_.emplace_back([this] { stand_by(); });
    } catch (const std::exception&) {
      // Without room for a thread, the levels that are left wait their turn.
    }
  }

  void start_spare() {
    const std::scoped_lock lock(mutex_);
    start_spare_locked();
  }

  // Waits until the latest task has had its turn, and then starts another beside it.
  void stand_by() {
    std::unique_lock lock(mutex_);
    while (!agenda_.is_over() && Clock::now() < latest_start_ + turn_)
      changed_.wait_until(lock, latest_start_ + turn_);
    if (agenda_.is_over()) return;
    overlapped_ = true;
    if (agenda_.has_waiting()) {
      latest_start_ = Clock::now();
      start_spare_locked();
      // A weak level is often easy, and a strong one's witness settles many.
      latest_end_ = latest_end_ == Pick::weakest ? Pick::strongest : Pick::weakest;
      const Pick pick = latest_end_;
      lock.unlock();
      return work(pick);
    }
    lock.unlock();
    finish_settled(false);
    lock.lock();
    if (!options_.on_lull ||
        changed_.wait_until(lock, started_ + kLull, [&] { return agenda_.is_over(); }))
      return;
    lock.unlock();
    finish_settled(false);
    if (!options_.deadline.expired()) why_unfinished(options_.on_lull);
  }

  void work(Pick pick) {
    for (;;) {
      std::unique_lock lock(mutex_);
      Task* task = agenda_.take(pick);
      if (task != nullptr) latest_start_ = Clock::now();
      lock.unlock();
      if (task == nullptr) return finish_settled(false);
      attempt(*task);
      publish(*task);
    }
  }

  void attempt(Task& task) {
    Result& result = task.result;
    const Deadline deadline = options_.deadline.or_when(task.cancelled);
    do {
      result.reason = why_unfinished([&] { pursue(task, deadline); });
    } while (starts_over(task));
    if (result.verdict != Verdict::unknown) result.reason.clear();
  }

  void pursue(Task& task, const Deadline& deadline) {
    switch (task.purpose) {
      case Purpose::asked:
        return evidence_.settle(task.result, solver::Effort::unbounded, deadline);
      case Purpose::lends_counterexample:
        return evidence_.settle(task.result, solver::Effort::brief, deadline);
      case Purpose::lends_witness:
        if (evidence_.is_soon_refuted(task.guarantee, task.result.statistics, deadline)) return;
        return evidence_.find_witness(task.result, whole(task).likely_order(), deadline);
      case Purpose::guesses_witness:
        return evidence_.guess_witness(task.result, whole(task).likely_order(), deadline);
      case Purpose::improves_order:
        return try_better_orders(task, deadline);
    }
  }

  void try_better_orders(Task& helper, const Deadline& deadline) {
    {
      // Levels that are merely large finish sooner if they have the cores to themselves.
      std::unique_lock lock(mutex_);
      changed_.wait_until(lock, started_ + kTurnsBeforeBetterOrders * turn_,
                          [&] { return deadline.expired(); });
    }
    deadline.check();
    const Decider& decider = whole(helper);
    guessing::BetterOrders orders(decider.sources(), decider.likely_order());
    const Clock::time_point start = Clock::now();
    while (const std::optional<std::vector<TxnId>> order = orders.next(deadline)) {
      const std::chrono::duration<double> spent = Clock::now() - start;
      for (Task* task : running_tasks()) {
        Result found{task->guarantee};
        const Deadline soon = deadline.within(spent.count());
        why_unfinished([&] { evidence_.find_witness(found, *order, soon); });
        deadline.check();
        if (found.verdict == Verdict::unknown) continue;
        offer(found);
        break;
      }
    }
  }

  // A task that was stopped because there is evidence to borrow goes round again.
  bool starts_over(Task& task) const {
    if (!task.is_asked() || !task.cancelled.exchange(false) || options_.deadline.expired())
      return false;
    const Result& result = task.result;
    return result.verdict == Verdict::unknown ||
           (result.verdict == Verdict::violated && !result.counterexamples.front().minimal);
  }

  std::vector<Task*> running_tasks() {
    const std::scoped_lock lock(mutex_);
    return agenda_.running();
  }

  // Stops the searches that this result has made needless.
  void offer(const Result& result) {
    for (Task* task : running_tasks()) {
      if (&task->result == &result) continue;
      why_unfinished([&] {
        const Deadline deadline =
            options_.deadline.within(std::chrono::duration<double>(turn_).count());
        if (evidence_.would_settle(result, task->guarantee, deadline)) task->cancelled = true;
      });
    }
  }

  void publish(Task& done) {
    // What was itself borrowed has been offered before.
    if (!done.result.statistics.borrowed) offer(done.result);
    const std::scoped_lock lock(mutex_);
    done.stage = Stage::settled;
    done.is_violated = done.result.verdict == Verdict::violated;
    agenda_.cancel_needless_helpers();
    changed_.notify_all();
  }

  void wait_for_threads() {
    for (std::unique_lock lock(mutex_); !threads_.empty(); lock.lock()) {
      std::thread thread = std::move(threads_.front());
      threads_.pop_front();
      lock.unlock();
      thread.join();
    }
  }

  // The weakest first, since a search for a shorter counterexample there serves the stronger
  // levels.
  void finish_settled(bool even_if_unknown) {
    for (;;) {
      std::unique_lock lock(mutex_);
      Task* weakest = nullptr;
      for (Task& task : tasks_) {
        if (!task.is_asked() || task.stage != Stage::settled) continue;
        if (!even_if_unknown && task.result.verdict == Verdict::unknown) continue;
        if (weakest == nullptr || strength_of(task.guarantee) <= strength_of(weakest->guarantee))
          weakest = &task;
      }
      if (weakest == nullptr) return;
      weakest->stage = Stage::finishing;
      const bool is_strongest = !is_any_violated([&](const Guarantee& other) {
        return !serves(weakest->guarantee, other) && serves(other, weakest->guarantee);
      });
      const bool is_weakest = !is_any_violated([&](const Guarantee& other) {
        return serves(weakest->guarantee, other) && !serves(other, weakest->guarantee);
      });
      lock.unlock();
      finish(*weakest, is_strongest, is_weakest);
    }
  }

  template <typename Fits>
  bool is_any_violated(const Fits& fits) const {
    return std::ranges::any_of(tasks_, [&](const Task& task) {
      return task.is_asked() && task.is_violated && fits(task.guarantee);
    });
  }

  // Throws Stopped if none is left.
  void confirm_all(Result& result) const {
    const Stopwatch stopwatch(result.statistics.confirm_seconds);
    const Deadline deadline = options_.deadline.with_grace(kGraceToConfirm);
    std::vector<Counterexample> confirmed;
    for (Counterexample& found : result.counterexamples) {
      if (confirm(parts_, result.guarantee, found, deadline)) confirmed.push_back(std::move(found));
    }
    if (confirmed.empty()) throw Stopped(std::string(kUnconfirmed));
    result.counterexamples = std::move(confirmed);
  }

  double seconds_for_weaker() const {
    const std::chrono::duration<double> spent = Clock::now() - started_;
    return std::max(
        kShareForWeaker * spent.count(),
        kLeastSecondsPerOperationForWeaker * static_cast<double>(history_.operation_count()));
  }

  // Returns why the result cannot stand, if it cannot.
  std::string prove(Result& result, bool is_strongest, bool tries_weaker) {
    std::future<std::shared_ptr<Result>> beside;
    if (tries_weaker && history_.operation_count() >= kWorthTryingWeakerBeside) {
      why_unfinished([&] {
        beside = std::async([this, first = result, seconds = seconds_for_weaker()] {
          return evidence_.find_weaker_violation(first, seconds);
        });
      });
    }
    // Out of time or memory, what has been found stands.
    std::string reason =
        why_unfinished([&] { evidence_.complete_counterexamples(result, is_strongest); });
    const double seconds = beside.valid() ? 0 : seconds_for_weaker();
    if (!is_internal_error(reason)) reason = why_unfinished([&] { confirm_all(result); });
    if (!reason.empty() || !tries_weaker) return reason;
    reason = why_unfinished([&] {
      // A shorter counterexample may have taken the place of the first.
      std::shared_ptr<Result> found = evidence_.find_weaker_violation(result, seconds);
      const std::shared_ptr<Result> other = beside.valid() ? beside.get() : nullptr;
      if (!found || (other && strength_of(other->guarantee) < strength_of(found->guarantee)))
        found = other;
      if (!found) return;
      confirm_all(*found);
      result.statistics.confirm_seconds += found->statistics.confirm_seconds;
      result.weaker = found;
    });
    return is_internal_error(reason) ? reason : "";
  }

  void finish(Task& task, bool is_strongest, bool is_weakest) {
    Result& result = task.result;
    if (result.verdict == Verdict::violated) {
      const std::string reason =
          prove(result, is_strongest,
                options_.tries_weaker_levels && is_weakest && options_.engine == Engine::automatic);
      if (!reason.empty())
        result = {result.guarantee, Verdict::unknown, reason, nullptr, {}, result.statistics};
    }
    if (options_.on_result) why_unfinished([&] { options_.on_result(task.place, result); });
  }

  const SubHistories& parts_;
  const History& history_;
  const CheckOptions& options_;
  SharedEvidence evidence_;
  const Clock::duration turn_;
  const Clock::time_point started_ = Clock::now();

  // Guards all below, but for a task's result.
  std::mutex mutex_;
  std::condition_variable changed_;
  Agenda agenda_;
  std::deque<Task>& tasks_ = agenda_.tasks();
  Clock::time_point latest_start_ = Clock::now();
  Pick latest_end_ = Pick::strongest;
  bool overlapped_ = false;
  std::list<std::thread> threads_;
};

}  // namespace

std::vector<Result> survey(const SubHistories& parts, std::span<const Guarantee> guarantees,
                           const CheckOptions& options) {
  return Survey(parts, guarantees, options).run();
}

}  // namespace isoproof
