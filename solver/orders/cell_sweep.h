// Orders the accesses to one cell, given only their bounds in time. It sweeps forward, and keeps
// every state that some order reaches: which of the accesses under way have taken place, and what
// the cell holds. Orders that meet in a state go on as one (Lowe, "Testing for linearizability",
// 2017).
//
// Learning from conflicts is weak at counting, and optional writers call for just that: each can
// serve once, at any time. Here a state also says how many of each kind it has spent, and one that
// has spent more than another, and is otherwise alike, is dropped.
//
// Invariant: after an access ends, every valid order of what has ended is matched, or bettered, by
// a state that is kept. Once states are dropped for lack of room, no refutation is claimed.
#pragma once

#include <span>
#include <vector>

#include "solver/problem.h"
#include "support/deadline.h"

namespace isoproof::solver {

// Writes that no reader tells apart leave the same content.
enum class ContentId : std::uint32_t {};

struct Access {
  PointId point;
  Bounds bounds;
  bool optional = false;
  // Each may be kNone.
  ContentId needs = kNone<ContentId>;
  ContentId gives = kNone<ContentId>;
  // Why it needs that content.
  Reason reason = {};
};

struct CellOutcome {
  enum class Kind : std::uint8_t { ordered, refuted, too_wide };
  Kind kind;
  // For `ordered`.
  std::vector<PointId> order = {};
  // For `refuted`: the places of the accesses at whose ends every order had to spend one more
  // optional writer, and last the one that no order could serve.
  std::vector<std::size_t> turning_points = {};
};

// `accesses` are in the order of their ends, and optional ones in that of their starts. It keeps at
// most `width` states. Throws Stopped.
CellOutcome order_accesses(std::span<const Access> accesses, ContentId initial, std::size_t width,
                           const Deadline& deadline);

}  // namespace isoproof::solver
