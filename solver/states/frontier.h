// The moves that the search by states has yet to try, and which comes next. That bears on how soon
// a run is found, and not on whether one is.
#pragma once

#include <memory>
#include <span>

#include "solver/states/run.h"

namespace isoproof::solver {

enum class StateId : std::uint32_t {};

// The next step of one action, in some state. The harmless steps that follow belong to it.
struct Move {
  StateId from;
  ActionId action;
};

class Frontier {
 public:
  virtual ~Frontier() = default;
  // The run is in that state, `depth` moves from the start. The move that was taken last led there.
  virtual void add(StateId state, std::size_t depth, std::span<Run::Choice> choices) = 0;
  virtual bool is_empty() const = 0;
  // Whether the search had better start again, with the next attempt's frontier.
  virtual bool is_stuck() const { return false; }
  virtual Move take() = 0;
};

using MakeFrontier = std::unique_ptr<Frontier> (*)(const StateProblem&, const Run&, int attempt);

// The latest state first. It seldom has to rewind far, so it is the quicker to meet every state.
std::unique_ptr<Frontier> make_depth_first(const StateProblem& problem, const Run& run,
                                           int attempt);

// At each depth in turn, the move that strays least from the likely order (cyclic best-first
// search; Kao, Sewell and Jacobson, 2009). It is a beam that widens for as long as it takes, so an
// early mistake costs no more than a late one.
std::unique_ptr<Frontier> make_beam(const StateProblem& problem, const Run& run, int attempt);

}  // namespace isoproof::solver
