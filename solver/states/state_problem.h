// A problem for the search by states: run every required action, each in a state that suits it.
#pragma once

#include <vector>

#include "solver/problem.h"

namespace isoproof::solver {

enum class ActionId : std::uint32_t {};
enum class ChainId : std::uint32_t {};

// What one cell may hold. No two cells share one.
enum class ValueId : std::uint32_t {};

struct StateProblem {
  struct Holding {
    CellId cell;
    ValueId value;

    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
    auto operator<=>(const Holding&) const = default;
  };

  struct Action {
    // What it needs the cells to hold or not to hold when it begins, and leaves when it ends.
    std::vector<Holding> needs, refuses, gives;
    bool is_optional = false;
    // It never begins.
    bool is_impossible = false;
    // Others may take steps between its beginning and its end.
    bool has_two_steps = false;
    Bounds bounds;
    // Those of a chain run one after another, in the order of their ids.
    ChainId chain;
    // The first that it is interchangeable with, but for their bounds.
    ActionId twin;
    // Of the actions that can go next, the search tries the lowest first.
    std::uint32_t when = 0;
  };

  IdVector<ActionId, Action> actions;
  IdVector<CellId, ValueId> initial;
  // Whether what the cell holds always matters, even if nobody needs it.
  IdVector<CellId, bool> is_watched;
  std::size_t value_count = 0;
  std::size_t chain_count = 0;
  // Whether an action keeps others from beginning, if they give to the same cell, until it ends.
  bool has_locks = false;
  // Whether the actions have bounds.
  bool is_timed = false;
};

}  // namespace isoproof::solver
