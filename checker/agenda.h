// The tasks of a survey, and which of them comes next. It is not safe for several threads.
#pragma once

#include <atomic>
#include <deque>
#include <span>
#include <vector>

#include "checker/result.h"
#include "encodings/sources.h"

namespace isoproof {

struct Task {
  enum class Purpose : std::uint8_t {
    asked,
    lends_witness,
    guesses_witness,
    lends_counterexample,
    // For whichever levels are still open.
    improves_order,
  };
  enum class Stage : std::uint8_t { waiting, running, settled, finishing };

  Task(const Guarantee& level, Purpose its_purpose, std::size_t its_place = 0)
      : guarantee(level), purpose(its_purpose), place(its_place), result{level} {}

  bool is_asked() const { return purpose == Purpose::asked; }

  const Guarantee guarantee;
  const Purpose purpose;
  // Among those that were asked for.
  const std::size_t place;
  // What its witness would show.
  Guarantee witnessed = guarantee;
  // It belongs to the thread that set the stage to `running` or `finishing`.
  Result result;
  Stage stage = Stage::waiting;
  // Known once it is settled.
  bool is_violated = false;
  std::atomic<bool> cancelled{false};
};

class Agenda {
 public:
  enum class Pick : std::uint8_t { strongest, weakest };

  explicit Agenda(std::span<const Guarantee> asked);

  // Only before the first take().
  void add_helpers(const Sources& sources);

  // Sets a task running, or returns null if none is left.
  Task* take(Pick pick);
  bool has_waiting() const { return !queue_.empty(); }
  // Whether all that were asked for are settled.
  bool is_over() const;
  void cancel_needless_helpers();
  // Of those that were asked for, the strongest first.
  std::vector<Task*> running();

  // Those that were asked for come first.
  std::deque<Task>& tasks() { return tasks_; }

 private:
  void line_up();
  bool is_needed(const Task& helper) const;
  bool is_running(const Guarantee& asked) const;

  std::deque<Task> tasks_;
  // The strongest first.
  std::vector<Task*> queue_;
};

}  // namespace isoproof
