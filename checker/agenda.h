// The levels of a survey and the jobs that work on them, and which job comes next. It is not safe
// for several threads.
//
// The strongest level goes first, since its witness serves the rest, and then the next. Whenever
// the latest has been open for longer than an easy level takes, another is opened beside it: the
// weakest and the strongest in turn.
//
// Each method has its share of the time, which goes to whichever of its jobs has had the least. So
// no level and no method can starve another. Most levels are decided by a job that is still in its
// lead, so one thread is kept for those.
#pragma once

#include <atomic>
#include <chrono>
#include <deque>
#include <list>

#include "checker/question.h"
#include "support/unknown_reason.h"

namespace isoproof {

struct Answer {
  // A violation has no counterexamples yet.
  Result result;
  Refutation refutation = {};
  // For "unknown".
  UnknownReason why_unknown = {};
  // Among the guarantees that were asked for.
  std::size_t place = 0;
};

struct Goal {
  // A helper is of use for only one of its verdicts.
  enum class Use : std::uint8_t { asked, witness, refutation };

  Goal(const Guarantee& level, Use its_use) : guarantee(level), use(its_use), answer{{level}} {}

  const Guarantee guarantee;
  const Use use;
  // What its witness would show.
  Guarantee witnessed = guarantee;
  Answer answer;
  bool is_opened = false;
  // Every level that was opened before it has been quick.
  bool is_foremost = false;
  // Its jobs have been dropped, and it will be tried again with the memory to itself.
  bool lacks_memory = false;
  // It is settled, or needless. This stops its jobs, and the answer is no longer the agenda's.
  std::atomic<bool> is_over{false};
};

struct Job {
  using Clock = std::chrono::steady_clock;

  // Only a replay has several.
  std::vector<Goal*> goals;
  Method method;
  // It goes before all that are not, and its goals' other jobs wait for it.
  bool is_urgent;
  Clock::time_point earliest = {};
  // It tries what was found for another level.
  bool borrows = false;
  // For a replay.
  std::shared_ptr<const Witness> witness = nullptr;
  std::optional<Deciding> work = std::nullopt;
  Statistics statistics = {};
  bool is_running = false;
  bool has_kept_thread = false;
  // As in ScheduledMethod, with the lead in seconds.
  double share = 1;
  double lead = 0;
  double seconds_used = 0;

  bool leads() const { return seconds_used < lead; }
  bool serves(const Goal& goal) const { return std::ranges::count(goals, &goal) > 0; }
};

class Agenda {
 public:
  using Clock = Job::Clock;

  // `turn` is what an easy level takes.
  Agenda(std::span<const Guarantee> asked, Clock::duration turn);

  void add_helpers(const Sources& sources);
  Job& add(Job job) { return jobs_.emplace_back(std::move(job)); }

  // A level whose jobs are to be added now, or null.
  Goal* open_next(Clock::time_point now);
  // Sets a job running, or returns null if none is ready.
  Job* take(Clock::time_point now);
  void put_back(Job& job, double seconds);
  // These hand the jobs over, since they may be slow to destroy.
  std::list<Job> remove(const Job& job);
  std::list<Job> remove_needless();

  // When one of the first two may next have something, if nothing else happens.
  Clock::time_point next_due(Clock::time_point now) const;
  bool has_jobs() const { return !jobs_.empty(); }
  bool is_overdue() const { return is_overdue_; }
  bool is_settled() const;
  // Those that were asked for come first.
  std::deque<Goal>& goals() { return goals_; }

 private:
  void sort_queue();
  double& charge_of(const Job& job);
  bool is_needed(const Goal& helper) const;
  bool is_held_up(const Goal& goal) const;
  bool is_ready(const Job& job, Clock::time_point now) const;

  const Clock::duration turn_;
  std::deque<Goal> goals_;
  // Those that have not been opened, the strongest first.
  std::vector<Goal*> queue_;
  std::list<Job> jobs_;
  Goal* latest_ = nullptr;
  Clock::time_point latest_opened_;
  bool opens_weakest_ = false;
  // Some level has taken more than its turn.
  bool is_overdue_ = false;
  // For each method, on the levels asked for and on helpers: the seconds used, over its share.
  std::array<std::array<double, 2>, kMethodNames.size()> charges_{};
  // The charge of the method that was last taken. One that has had no job starts from here.
  double par_ = 0;
};

}  // namespace isoproof
