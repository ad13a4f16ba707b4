// The clause database. A nogood is a clause stated by what it forbids: precedences that cannot all
// hold. Some are the problem's own, and the rest are learnt from conflicts.
#pragma once

#include <vector>

#include "solver/problem.h"

namespace isoproof::solver {

enum class NogoodId : std::uint32_t {};

// One fact that a learnt nogood was derived from.
struct Premise {
  enum class Kind : std::uint8_t {
    // Its later end waits for its earlier one.
    path,
    // The same, but it makes one of the conflict's conditions hold in every order.
    certain,
    untouched,
    one_of,
    forbidden,
    nogood,
    // The end waits for a required point.
    unfinished,
  };
  Kind kind;
  // The constraint's place among those of its kind. Unused for a path.
  std::uint32_t place;
  // The path's ends. Otherwise the point that is blocked and, for a one_of(), the writer that hides
  // the sources placed so far.
  Precedence points;
};

// A precedence comes true when its earlier point is placed. So each nogood watches one point that
// is still to be placed, and is looked at only when that point's turn comes. This is the watched
// literal of Chaff (Moskewicz et al., 2001), and backtracking leaves the watches valid.
class Nogoods {
 public:
  explicit Nogoods(const Problem& problem)
      : problem_(problem), first_watcher_(problem.point_count(), kNone<NogoodId>) {}

  // Takes in the problem's new forbid()s. Nothing may be placed yet.
  void add_stated();
  // `watched` is the earlier point of one of the precedences, and is about to be taken back.
  NogoodId add(std::span<const Precedence> precedences, std::span<const Premise> premises,
               PointId watched, bool assumed = false);

  // Whether it rests on the window.
  bool is_assumed(NogoodId id) const { return nogoods_[id].assumed; }
  void forget_assumed() { forgotten_below_ = id_at<NogoodId>(nogoods_.size()); }

  // A nogood that placing `point` next would complete, or kNone. `passed` starts as kNone. Until
  // the next backtrack, it lets the caller go on behind the watchers that were found harmless.
  NogoodId blocking(PointId point, const IdVector<PointId, std::uint32_t>& position,
                    NogoodId& passed) {
    if (first_watcher_[point] == kNone<NogoodId>) return kNone<NogoodId>;
    const bool goes_on = passed != kNone<NogoodId>;
    const NogoodId found = find_blocking(point, position, passed);
    if (found != kNone<NogoodId> || !goes_on) return found;
    // Others may have come to watch it meanwhile.
    passed = kNone<NogoodId>;
    return find_blocking(point, position, passed);
  }

  // An empty nogood, or kNone.
  NogoodId contradiction() const { return contradiction_; }
  std::size_t size() const { return nogoods_.size(); }
  std::span<const Precedence> precedences(NogoodId id) const {
    return nogoods_[id].precedences.of(precedences_);
  }
  std::span<const Premise> premises(NogoodId id) const {
    return nogoods_[id].premises.of(premises_);
  }

 private:
  struct Nogood {
    Slice precedences;
    Slice premises;
    NogoodId next_watcher;
    bool assumed;
  };

  NogoodId find_blocking(PointId point, const IdVector<PointId, std::uint32_t>& position,
                         NogoodId& passed);

  const Problem& problem_;
  IdVector<NogoodId, Nogood> nogoods_;
  std::vector<Precedence> precedences_;
  std::vector<Premise> premises_;
  IdVector<PointId, NogoodId> first_watcher_;
  std::size_t stated_ = 0;
  NogoodId forgotten_below_{0};
  NogoodId contradiction_ = kNone<NogoodId>;
};

}  // namespace isoproof::solver
