// Conflict-driven clause learning as in MiniSat (Eén and Sörensson, 2003), with transitivity as its
// theory. Unlike the search by orders, it may decide any pair of points at any time, and so finds
// the hard core of a problem wherever that lies. It pays with a bit for every pair.
#pragma once

#include "solver/clauses/activity.h"
#include "solver/clauses/closure.h"
#include "solver/clauses/resolution_proof.h"

namespace isoproof::solver {

class Cdcl {
 public:
  using StepId = ResolutionProof::StepId;
  enum class Result : std::uint8_t { solved, refuted, assumptions_fail, paused };

  // Transitivity is kept among `points`. For others, it takes clauses.
  Cdcl(std::span<const PointId> points, std::size_t point_count, Counters& counters)
      : counters_(counters), closure_(points, point_count, meanings_) {}

  // These three only after a restart. The search first tries the order that is given.
  Literal add_variable(Precedence likely);
  // For what needs no proof.
  void add_axiom(Literal literal);
  void add_clause(std::vector<Literal>& clause, StepId origin);

  // They hold on the first decision level, until others take their place.
  void assume(std::vector<Literal> assumptions) { assumptions_ = std::move(assumptions); }
  // Once they have failed: some that cannot all hold.
  std::span<const Literal> failed_assumptions() const { return lesson_; }

  void restart() { backtrack(0); }
  // Goes on for about a millisecond.
  Result run();

  bool is_true(Literal literal) const { return values_[literal] > 0; }
  const Meanings& meanings() const { return meanings_; }
  Closure& closure() { return closure_; }
  ResolutionProof& proof() { return proof_; }

 private:
  // A clause's place in `arena_`.
  enum class ClauseId : std::uint32_t {};
  static constexpr ClauseId kDecided = kNone<ClauseId>;
  static constexpr ClauseId kByClosure = ClauseId{0xfffffffeU};

  // Its literals follow it in the arena, and the first two are watched.
  struct Header {
    std::uint32_t size;
    StepId origin;
    // Over how many decision levels it reached when it was learnt, or 0.
    std::uint32_t glue;
  };
  static constexpr std::size_t kHeaderWords = sizeof(Header) / sizeof(Literal);

  struct Watch {
    ClauseId clause;
    // While this one is true, the clause need not be looked at.
    Literal blocker;
  };

  struct Assignment {
    ClauseId reason;
    std::uint32_t level;
    std::uint32_t trail_place;
    // On level 0, what proves it.
    StepId unit = kNone<StepId>;
  };

  struct LevelStart {
    std::size_t trail, closure;
  };

  enum class Mark : std::uint8_t { none, in_clause, implied, not_implied };

  bool is_false(Literal literal) const { return values_[literal] < 0; }
  std::uint32_t level_of(Literal literal) const { return assignments_[variable_of(literal)].level; }
  Header header(ClauseId id) const;
  std::span<Literal> literals(ClauseId id) {
    return {&arena_[index(id) + kHeaderWords], index(arena_[index(id)])};
  }
  ClauseId attach(std::span<const Literal> clause, StepId origin, std::uint32_t glue);

  void assign(Literal literal, ClauseId reason);
  bool decide();
  bool decide_assumptions();
  // False at a conflict, which is then in `conflict_`.
  bool propagate();
  bool propagate_clauses(Literal falsified);
  bool propagate_order(Literal literal);
  void backtrack(std::size_t level);
  void forget_half();

  // analyze.cpp
  void learn();
  void find_first_uip();
  void blame_assumptions();
  bool is_implied(Literal literal, int depth);
  StepId prove(std::span<const Literal> clause);
  // Adds the false literals that made this one true.
  void add_reason(Literal literal, std::vector<Literal>& found);
  void mark(Variable variable, Mark how);
  void clear_marks();

  Counters& counters_;
  Meanings meanings_;
  Closure closure_;
  ResolutionProof proof_;
  Activity activity_;
  std::vector<Literal> arena_;
  std::vector<ClauseId> learnt_;
  IdVector<Literal, std::vector<Watch>> watches_;

  IdVector<Literal, std::int8_t> values_;
  IdVector<Variable, Assignment> assignments_;
  // What each variable was last.
  IdVector<Variable, Literal> phases_;
  std::vector<Literal> assumptions_;
  std::vector<Literal> trail_;
  std::vector<LevelStart> levels_;
  // How much of the trail the clauses and the closure have seen.
  std::size_t seen_by_clauses_ = 0, seen_by_closure_ = 0;
  bool is_refuted_ = false;

  // A clause that is false, and kNone if it forbids a cycle.
  std::vector<Literal> conflict_;
  StepId conflict_origin_ = kNone<StepId>;
  std::vector<Literal> lesson_, stack_;
  IdVector<Variable, Mark> marks_;
  std::vector<Variable> marked_;

  std::int64_t work_ = 0;
  std::uint64_t restarts_ = 0, conflicts_since_restart_ = 0;
  std::size_t most_learnt_ = 0;
};

}  // namespace isoproof::solver
