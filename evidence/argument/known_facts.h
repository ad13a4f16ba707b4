// The orderings that a proof search has established, each with its reason.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "evidence/argument/proof.h"

namespace isoproof::proving {

// Counts work, and throws Stopped when there has been too much.
class Budget {
 public:
  explicit Budget(const Deadline& deadline) : deadline_(deadline) {}
  void spend(std::size_t work);

 private:
  Deadline deadline_;
  std::size_t spent_ = 0;
};

struct Fact {
  Precedence order;
  ClauseId clause = kNone<ClauseId>;
  // Roughly how much it takes to tell. Chains prefer light facts.
  std::uint32_t weight = 1;
  // How many facts were known when it was derived. Only those may support it.
  std::size_t basis = 0;
  // Set once the proof has it.
  StepId step = kNone<StepId>;
};

class KnownFacts {
 public:
  struct Mark {
    std::size_t facts;
    std::vector<std::uint64_t> closure;
  };

  KnownFacts(const Clauses& clauses, Proof& proof, Budget& budget);

  std::size_t size() const { return facts_.size(); }
  const Fact& operator[](std::size_t place) const { return facts_[place]; }
  // Whether the order follows from the facts.
  bool holds(Precedence order) const {
    const std::size_t bit = index(order.later);
    return (closure_[index(order.earlier) * words_ + bit / 64] >> bit % 64 & 1) != 0;
  }

  void add(std::span<const Fact> facts);
  void suppose(Precedence order) { add(std::array{Fact{order}}); }
  Mark mark() const;
  void undo(const Mark& mark);

  // These copy facts into the proof, with all that they rest on.

  // Supports each premise that holds.
  Inference infer(ClauseId clause);
  // The lightest cycle through a fact from `first` on. There must be one.
  Chain lightest_cycle(std::size_t first);

 private:
  struct Path {
    std::vector<std::size_t> facts;
    std::uint64_t weight = 0;
  };

  // Puts the later point, and all that follows it, after the earlier. Returns whether that is news.
  bool inherit(Precedence order);
  void close();
  bool close_from(PointId point, IdVector<PointId, bool>& visited);

  Path lightest_path(Precedence order, std::size_t basis) const;
  Chain record(const Path& path);
  StepId record(std::size_t place);

  const Clauses& clauses_;
  Proof& proof_;
  Budget& budget_;
  std::size_t words_;
  // A row of bits for each point: those that come after it.
  std::vector<std::uint64_t> closure_;
  std::vector<Fact> facts_;
  IdVector<PointId, std::vector<std::size_t>> leaving_;
};

}  // namespace isoproof::proving
