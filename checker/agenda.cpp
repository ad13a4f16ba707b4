#include "checker/agenda.h"

#include <algorithm>

#include "checker/helper_levels.h"
#include "checker/hints/better_orders.h"
#include "checker/hints/repair_search.h"
#include "checker/shared_evidence.h"

namespace isoproof {

Agenda::Agenda(std::span<const Guarantee> asked) {
  for (const Guarantee& guarantee : asked)
    tasks_.emplace_back(guarantee, Task::Purpose::asked, tasks_.size());
  line_up();
}

void Agenda::add_helpers(const Sources& sources) {
  const auto add = [&](const Guarantee& guarantee, Task::Purpose purpose) {
    if (std::ranges::count(tasks_, guarantee, &Task::guarantee) == 0)
      tasks_.emplace_back(guarantee, purpose).witnessed =
          as_witnessed(guarantee, sources.history());
  };
  for (std::size_t i = 0, asked = tasks_.size(); i < asked; ++i) {
    const Guarantee& guarantee = tasks_[i].guarantee;
    tasks_[i].witnessed = as_witnessed(guarantee, sources.history());
    for (const Guarantee& other : stronger_helpers(guarantee, sources))
      add(other, Task::Purpose::lends_witness);
    for (const Guarantee& other : weaker_helpers(guarantee))
      add(other, Task::Purpose::lends_counterexample);
    if (guessing::can_repair(sources, guarantee))
      tasks_.emplace_back(guarantee, Task::Purpose::guesses_witness);
  }
  if (guessing::BetterOrders::can_help(sources))
    tasks_.emplace_back(Guarantee{}, Task::Purpose::improves_order);
  line_up();
}

void Agenda::line_up() {
  queue_.clear();
  for (Task& task : tasks_) queue_.push_back(&task);
  // A better order is only worth looking for once the search has had its turn.
  std::ranges::stable_sort(queue_, std::greater(), [](const Task* task) {
    return task->purpose == Task::Purpose::improves_order ? -1 : strength_of(task->witnessed);
  });
}

Task* Agenda::take(Pick pick) {
  std::erase_if(queue_, [&](const Task* task) { return !task->is_asked() && !is_needed(*task); });
  if (queue_.empty()) return nullptr;
  auto next = queue_.begin();
  if (pick == Pick::weakest) {
    // A level's local search comes right after it, since it is quick where it works at all.
    const auto asked = std::find_if(queue_.rbegin(), queue_.rend(), [&](const Task* task) {
      return task->is_asked() ||
             (task->purpose == Task::Purpose::guesses_witness && is_running(task->guarantee));
    });
    if (asked != queue_.rend()) next = std::prev(asked.base());
  }
  Task* task = *next;
  queue_.erase(next);
  task->stage = Task::Stage::running;
  return task;
}

bool Agenda::is_over() const {
  return std::ranges::all_of(tasks_, [](const Task& task) {
    return !task.is_asked() || task.stage >= Task::Stage::settled;
  });
}

void Agenda::cancel_needless_helpers() {
  for (Task& task : tasks_) {
    if (!task.is_asked() && !is_needed(task)) task.cancelled = true;
  }
}

std::vector<Task*> Agenda::running() {
  std::vector<Task*> running;
  for (Task& task : tasks_) {
    if (task.is_asked() && task.stage == Task::Stage::running) running.push_back(&task);
  }
  std::ranges::stable_sort(running, std::greater(),
                           [](const Task* task) { return strength_of(task->guarantee); });
  return running;
}

bool Agenda::is_needed(const Task& helper) const {
  return std::ranges::any_of(tasks_, [&](const Task& task) {
    if (!task.is_asked() || task.stage >= Task::Stage::settled) return false;
    if (helper.purpose == Task::Purpose::improves_order) return true;
    if (helper.purpose == Task::Purpose::guesses_witness) return task.guarantee == helper.guarantee;
    return helper.purpose == Task::Purpose::lends_counterexample
               ? serves(task.guarantee, helper.guarantee)
               : serves(helper.witnessed, task.guarantee);
  });
}

bool Agenda::is_running(const Guarantee& asked) const {
  return std::ranges::any_of(tasks_, [&](const Task& task) {
    return task.is_asked() && task.stage == Task::Stage::running && task.guarantee == asked;
  });
}

}  // namespace isoproof
