#include "checker/agenda.h"

#include <algorithm>

#include "checker/helper_levels.h"
#include "kernel/carry_over.h"
#include "support/thread_pool.h"

namespace isoproof {

Agenda::Agenda(std::span<const Guarantee> asked, Clock::duration turn) : turn_(turn) {
  for (const Guarantee& guarantee : asked) {
    Goal& goal = goals_.emplace_back(guarantee, Goal::Use::asked);
    goal.answer.place = queue_.size();
    queue_.push_back(&goal);
  }
  sort_queue();
}

void Agenda::add_helpers(const Sources& sources) {
  const auto add = [&](const Guarantee& guarantee, Goal::Use use) {
    if (std::ranges::count(goals_, guarantee, &Goal::guarantee) == 0)
      queue_.push_back(&goals_.emplace_back(guarantee, use));
  };
  // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile.
  for (std::size_t i = 0, asked = goals_.size(); i < asked; ++i) {
    if (goals_[i].is_over || goals_[i].guarantee.is_classical()) continue;
    for (const Guarantee& other : stronger_helpers(goals_[i].guarantee, sources))
      add(other, Goal::Use::witness);
    for (const Guarantee& other : weaker_helpers(goals_[i].guarantee))
      add(other, Goal::Use::refutation);
  }
  for (Goal& goal : goals_) goal.witnessed = as_witnessed(goal.guarantee, sources.history());
  sort_queue();
}

// A classical definition cannot pause, so it comes last.
void Agenda::sort_queue() {
  if (queue_.size() < 2) return;
  std::vector<std::pair<std::ptrdiff_t, Goal*>> ranked;
  for (Goal* goal : queue_)
    ranked.emplace_back(goal->guarantee.is_classical() ? 1 : -strength_of(goal->witnessed), goal);
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });
  std::ranges::transform(ranked, queue_.begin(), [](const auto& entry) { return entry.second; });
}

Goal* Agenda::open_next(Clock::time_point now) {
  std::erase_if(queue_, [](const Goal* goal) { return goal->is_over.load(); });
  const bool is_busy =
      latest_ != nullptr && !latest_->is_over && std::ranges::any_of(jobs_, [&](const Job& job) {
        return job.serves(*latest_) && job.earliest <= now;
      });
  const bool is_late = is_busy && now >= latest_opened_ + turn_;
  is_overdue_ |= is_late;
  const bool has_spare_thread = is_overdue_ && std::ranges::none_of(jobs_, [&](const Job& job) {
                                  return is_ready(job, now);
                                });
  if (is_busy && !is_late && !has_spare_thread) return nullptr;

  const auto is_free = [&](const Goal* goal) { return !is_held_up(*goal); };
  auto next = std::ranges::find_if(queue_, is_free);
  // One that is being probed keeps its place.
  if (next == queue_.end() || (next != queue_.begin() && !is_overdue_)) return nullptr;
  opens_weakest_ ^= is_late;
  if (opens_weakest_ && (is_late || !is_busy)) {
    const auto weakest = std::find_if(queue_.rbegin(), queue_.rend(), [&](const Goal* goal) {
      return goal->use == Goal::Use::asked && !goal->guarantee.is_classical() && is_free(goal);
    });
    if (weakest != queue_.rend()) next = std::prev(weakest.base());
  }
  latest_ = *next;
  latest_opened_ = now;
  latest_->is_opened = true;
  latest_->is_foremost = !is_overdue_;
  queue_.erase(next);
  return latest_;
}

double& Agenda::charge_of(const Job& job) {
  const bool helps = job.goals.front()->use != Goal::Use::asked;
  return charges_[static_cast<std::size_t>(job.method)][helps ? 1 : 0];
}

Job* Agenda::take(Clock::time_point now) {
  const bool is_kept_thread =
      ThreadPool::size() > 1 && std::ranges::none_of(jobs_, &Job::has_kept_thread);
  enum class Claim : std::uint8_t { urgent, foremost, leading, shared };
  const auto rank = [&](const Job& job) {
    if (job.is_urgent) return std::tuple(Claim::urgent, 0.0, 0.0);
    if (!is_kept_thread || !job.leads())
      return std::tuple(Claim::shared, charge_of(job), job.seconds_used);
    return std::tuple(job.goals.front()->is_foremost ? Claim::foremost : Claim::leading, 0.0,
                      job.seconds_used / job.share);
  };
  Job* best = nullptr;
  for (Job& job : jobs_) {
    if (!is_ready(job, now)) continue;
    charge_of(job) = std::max(charge_of(job), par_);
    if (best == nullptr || rank(job) < rank(*best)) best = &job;
  }
  // With nothing else to do, a job need not wait for its time.
  if (best == nullptr && std::ranges::none_of(jobs_, &Job::is_running) && has_jobs())
    best = &*std::ranges::min_element(jobs_, {}, &Job::earliest);
  if (best == nullptr) return nullptr;
  const Claim claim = std::get<Claim>(rank(*best));
  if (claim == Claim::shared) par_ = std::max(par_, charge_of(*best));
  best->has_kept_thread = claim == Claim::foremost || claim == Claim::leading;
  best->is_running = true;
  return best;
}

void Agenda::put_back(Job& job, double seconds) {
  // A method gets its share once for each of its jobs that leads.
  const auto leaders = std::ranges::count_if(
      jobs_, [&](const Job& each) { return each.method == job.method && each.leads(); });
  if (!std::exchange(job.has_kept_thread, false) && !job.is_urgent)
    charge_of(job) += seconds / job.share / (job.leads() ? static_cast<double>(leaders) : 1);
  job.seconds_used += seconds;
  job.is_running = false;
}

std::list<Job> Agenda::remove(const Job& job) {
  std::list<Job> removed;
  removed.splice(removed.end(), jobs_,
                 std::ranges::find(jobs_, &job, [](const Job& each) { return &each; }));
  return removed;
}

std::list<Job> Agenda::remove_needless() {
  for (Goal& goal : goals_) {
    if (goal.use != Goal::Use::asked && !goal.is_over && !is_needed(goal)) goal.is_over = true;
  }
  std::list<Job> removed;
  for (auto job = jobs_.begin(); job != jobs_.end();) {
    const auto next = std::next(job);
    if (!job->is_running && std::ranges::all_of(job->goals, [&](const Goal* goal) {
          return goal->is_over || (goal->lacks_memory && !job->is_urgent);
        }))
      removed.splice(removed.end(), jobs_, job);
    job = next;
  }
  return removed;
}

Agenda::Clock::time_point Agenda::next_due(Clock::time_point now) const {
  Clock::time_point due = now + turn_;
  if (latest_opened_ + turn_ > now) due = latest_opened_ + turn_;
  for (const Job& job : jobs_) {
    if (job.earliest > now) due = std::min(due, job.earliest);
  }
  return due;
}

bool Agenda::is_settled() const {
  return std::ranges::all_of(
      goals_, [](const Goal& goal) { return goal.use != Goal::Use::asked || goal.is_over; });
}

bool Agenda::is_needed(const Goal& helper) const {
  return std::ranges::any_of(goals_, [&](const Goal& goal) {
    if (goal.use != Goal::Use::asked || goal.is_over) return false;
    return helper.use == Goal::Use::refutation ? serves(goal.guarantee, helper.guarantee)
                                               : serves(helper.witnessed, goal.guarantee);
  });
}

bool Agenda::is_held_up(const Goal& goal) const {
  return std::ranges::any_of(jobs_, [&](const Job& job) {
    // A helper may be needless once the replay is over.
    return job.is_urgent && (job.serves(goal) || (job.witness && goal.use != Goal::Use::asked));
  });
}

bool Agenda::is_ready(const Job& job, Clock::time_point now) const {
  return !job.is_running && job.earliest <= now &&
         (job.is_urgent || !is_held_up(*job.goals.front()));
}

}  // namespace isoproof
