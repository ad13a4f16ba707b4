// Where a search writes down its refutation, for whoever knows what the constraints stand for. Each
// call adds a nogood, and returns the line that later ones cite it by. This base class keeps none.
//
// A nogood of one precedence makes its opposite known, and known precedences are left unsaid.
#pragma once

#include "solver/problem.h"

namespace isoproof::solver {

enum class LineId : std::uint32_t {};

class RefutationLog {
 public:
  // A source that a one_of() does not take, since `hider` comes between it and the point. Where
  // that is kNone, it comes after the point.
  struct Miss {
    PointId source;
    PointId hider;
  };

  // Going first would complete the line's nogood. Without a line, the point follows another by one
  // of the precedences that are being refuted, or it is the end.
  struct Blocked {
    PointId point;
    LineId line = kNone<LineId>;
  };

  virtual ~RefutationLog() = default;

  // These two forbid the opposite order: by a before(), and by the points' bounds.
  virtual LineId before(const Before& /*edge*/) { return {}; }
  virtual LineId in_time(Precedence /*order*/) { return {}; }
  virtual LineId untouched(const Untouched& /*constraint*/, PointId /*writer*/) { return {}; }
  virtual LineId forbidden(Reason /*reason*/, std::span<const Precedence> /*nogood*/) { return {}; }
  // Under the nogood, the one_of() at that point misses all of its sources.
  virtual LineId one_of(Reason /*reason*/, PointId /*at*/, std::span<const Precedence> /*nogood*/,
                        std::span<const Miss> /*misses*/) {
    return {};
  }
  // Under the nogood, one of the points is in the order, and none can be the first of them.
  virtual LineId none_first(std::span<const Precedence> /*nogood*/,
                            std::span<const Blocked> /*points*/) {
    return {};
  }

  // These two take plain comparisons, as Problem::for_each_comparison() gives them.
  virtual LineId cycle(std::span<const Precedence> /*comparisons*/) { return {}; }
  // Given those, each line but the last forces one more, and the last is broken.
  virtual LineId resolvent(std::span<const Precedence> /*comparisons*/,
                           std::span<const LineId> /*lines*/) {
    return {};
  }
};

}  // namespace isoproof::solver
