// An ordering problem: put points in a line so that every constraint holds.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "support/id.h"
#include "support/invariant.h"

namespace isoproof::solver {

enum class PointId : std::uint32_t {};
// Something that points write.
enum class CellId : std::uint32_t {};

// Every order starts at the origin, which writes every cell, and stops at the end. An optional
// point may be left out, which counts as coming after the end.
inline constexpr PointId kOrigin = PointId{0};
inline constexpr PointId kEnd = PointId{1};

// Why a constraint exists. The solver hands `rule` and `subject` back in a core, unread.
struct Reason {
  std::uint16_t rule = 0;
  // Marks a link of a chain that means the same however many of its points are skipped. A core
  // prefers such links, since a long run of them says no more than a short one.
  bool chained = false;
  std::uint32_t subject = 0;
};

// `earlier` is in the order, and `later` follows it or is left out.
struct Precedence {
  PointId earlier;
  PointId later;
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 misreads the generated comparison.
  auto operator<=>(const Precedence&) const = default;
};

// A run of a shared array.
struct Slice {
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  template <typename T>
  static Slice append(std::vector<T>& pool, std::span<const T> items) {
    const Slice slice{static_cast<std::uint32_t>(pool.size()),
                      static_cast<std::uint32_t>(items.size())};
    pool.insert(pool.end(), items.begin(), items.end());
    return slice;
  }
  template <typename T>
  std::span<const T> of(const std::vector<T>& pool) const {
    return {pool.data() + first, count};
  }
};

// When a point takes place, on some clock.
struct Bounds {
  std::int64_t earliest = std::numeric_limits<std::int64_t>::min();
  std::int64_t latest = std::numeric_limits<std::int64_t>::max();

  bool precedes(const Bounds& other) const { return latest < other.earliest; }
};

struct Write {
  CellId cell;
  PointId writer;
};

// If `later` is in the order, `earlier` comes before it.
struct Before {
  PointId earlier;
  PointId later;
  Reason reason;
};

// No writer of the cell comes strictly between `from` and `to`.
struct Untouched {
  CellId cell;
  PointId from;
  PointId to;
  Reason reason;
};

// If `at` is in the order, the cell's last writer before it is one of the sources.
struct OneOf {
  CellId cell;
  PointId at;
  Slice sources;
  Reason reason;
};

// Not all of the precedences hold. With none, it is a contradiction.
struct Forbidden {
  Slice precedences;
  Reason reason;
};

class Problem {
 public:
  explicit Problem(std::size_t cells) : cells_(cells) {}

  // `when` guesses the point's place, on any common scale. Points are tried in the order added.
  PointId add_point(std::uint32_t when, bool optional) {
    optional_.push_back(optional ? 1 : 0);
    return when_.add(when);
  }
  void add_write(CellId cell, PointId writer) { writes_.push_back({cell, writer}); }
  // Many one_of() may share the result.
  Slice add_sources(std::span<const PointId> writers) {
    const Slice slice = Slice::append(sources_, writers);
    // They mostly come as two ascending runs, the second of which may be long.
    const auto first = sources_.begin() + slice.first;
    const auto second = std::is_sorted_until(first, sources_.end());
    if (!std::is_sorted(second, sources_.end())) std::sort(second, sources_.end());
    std::inplace_merge(first, second, sources_.end());
    return slice;
  }

  void before(PointId earlier, PointId later, Reason reason) {
    ISOPROOF_ASSERT(later != kOrigin && later != kNone<PointId> && earlier != kNone<PointId>);
    if (earlier != kOrigin) befores_.push_back({earlier, later, reason});
  }
  void untouched(CellId cell, PointId from, PointId to, Reason reason) {
    untoucheds_.push_back({cell, from, to, reason});
  }
  void one_of(CellId cell, Slice sources, PointId at, Reason reason) {
    one_ofs_.push_back({cell, at, sources, reason});
  }
  void forbid(std::span<const Precedence> all, Reason reason) {
    forbiddens_.push_back({Slice::append(precedences_, all), reason});
  }
  void forbid(std::initializer_list<Precedence> all, Reason reason) {
    forbid(std::span(all.begin(), all.size()), reason);
  }

  // No constraint, but a summary of the before()s: if one point's bounds precede another's, a path
  // of them must lead from the first to the second. An optional point has no latest time.
  void bound(PointId point, Bounds bounds) {
    ISOPROOF_ASSERT(!is_optional(point) || bounds.latest == Bounds{}.latest);
    if (bounds_.size() <= index(point)) bounds_.resize(point_count());
    bounds_[point] = bounds;
  }
  // A hint for the search, which no answer depends on.
  void prefer(PointId earlier, PointId later) { preferences_.push_back({earlier, later}); }
  void reserve(std::size_t writes, std::size_t befores, std::size_t untoucheds) {
    writes_.reserve(writes);
    befores_.reserve(befores);
    untoucheds_.reserve(untoucheds);
  }

  std::size_t point_count() const { return when_.size(); }
  std::size_t cell_count() const { return cells_; }
  std::size_t constraint_count() const {
    return befores_.size() + untoucheds_.size() + one_ofs_.size() + forbiddens_.size();
  }
  IdRange<PointId> points() const { return ids<PointId>(point_count()); }
  std::uint32_t when(PointId point) const { return when_[point]; }
  bool is_optional(PointId point) const { return optional_[point] != 0; }

  bool has_bounds() const { return !bounds_.empty(); }
  Bounds bounds(PointId point) const {
    return index(point) < bounds_.size() ? bounds_[point] : Bounds{};
  }

  // A precedence also says that its earlier point is in the order. This visits the plain
  // comparisons that say the same, where those that are left out are in some order after the end.
  template <typename Visit>
  void for_each_comparison(std::span<const Precedence> all, const Visit& visit) const {
    for (const Precedence p : all) {
      if (p.earlier == kOrigin || (p.later == kEnd && !is_optional(p.earlier))) continue;
      visit(p);
      if (is_optional(p.earlier) && is_optional(p.later)) visit(Precedence{p.earlier, kEnd});
    }
  }

  std::span<const Write> writes() const { return writes_; }
  std::span<const Before> befores() const { return befores_; }
  std::span<const Untouched> untoucheds() const { return untoucheds_; }
  std::span<const OneOf> one_ofs() const { return one_ofs_; }
  std::span<const Forbidden> forbiddens() const { return forbiddens_; }
  std::span<const Precedence> preferences() const { return preferences_; }
  // Ascending.
  std::span<const PointId> sources(const OneOf& constraint) const {
    return constraint.sources.of(sources_);
  }
  std::span<const PointId> sources(Slice slice) const { return slice.of(sources_); }
  std::span<const Precedence> precedences(const Forbidden& constraint) const {
    return constraint.precedences.of(precedences_);
  }

 private:
  std::size_t cells_;
  IdVector<PointId, std::uint32_t> when_{0, 0xffffffffU};
  IdVector<PointId, std::uint8_t> optional_{0, 0};
  IdVector<PointId, Bounds> bounds_;
  std::vector<Write> writes_;
  std::vector<Before> befores_;
  std::vector<Untouched> untoucheds_;
  std::vector<OneOf> one_ofs_;
  std::vector<PointId> sources_;
  std::vector<Forbidden> forbiddens_;
  std::vector<Precedence> precedences_;
  std::vector<Precedence> preferences_;
};

}  // namespace isoproof::solver
